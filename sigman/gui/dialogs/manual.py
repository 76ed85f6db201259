"""The manual, read from the package."""

from PyQt5.QtCore import Qt, QUrl
from PyQt5.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from sigman.gui.widgets import row
from sigman.plugins.folders import built_in_folder


class Manual(QDialog):
    def __init__(self, parent: QWidget, first: str) -> None:
        super().__init__(parent, windowTitle="Sigman manual")
        self.setAttribute(Qt.WA_DeleteOnClose)
        pages = sorted(
            (built_in_folder() / "docs").glob("*.md"), key=lambda p: (p.name != first, p.name)
        )
        self.titles, self.page = QListWidget(maximumWidth=220), QTextBrowser(openExternalLinks=True)
        for page in pages:
            self.titles.addItem(page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# "))
        self.titles.currentRowChanged.connect(
            lambda at: self.page.setSource(QUrl.fromLocalFile(str(pages[at])))
        )
        self.titles.setCurrentRow(0)
        self.setLayout(row(self.titles, self.page))
        self.resize(1200, 680)
