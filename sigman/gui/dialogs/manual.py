"""The manual, read from the package."""

from typing import Any

from PyQt5.QtCore import Qt, QUrl
from PyQt5.QtGui import QImage, QTextDocument
from PyQt5.QtWidgets import QListWidget, QTextBrowser, QWidget

from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.widgets import row
from sigman.plugins.folders import built_in_folder

_WIDEST_PICTURE = 860


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl) -> Any:
        resource = super().loadResource(kind, name)
        if kind != QTextDocument.ImageResource or not resource:
            return resource
        picture, ratio = QImage.fromData(resource), self.devicePixelRatioF()
        width = round(min(picture.width(), _WIDEST_PICTURE) * ratio)
        picture = picture.scaledToWidth(width, Qt.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(Dialog):
    def __init__(self, parent: QWidget, first: str) -> None:
        super().__init__(parent, "Sigman manual")
        pages = sorted(
            (built_in_folder() / "docs").glob("*.md"), key=lambda p: (p.name != first, p.name)
        )
        self.titles, self.page = QListWidget(maximumWidth=220), _Page(openExternalLinks=True)
        for page in pages:
            self.titles.addItem(page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# "))
        self.titles.currentRowChanged.connect(
            lambda at: self.page.setSource(QUrl.fromLocalFile(str(pages[at])))
        )
        self.titles.setCurrentRow(0)
        self.setLayout(row(self.titles, self.page))
        self.resize(1200, 680)
