"""The manual, read from the package, and its search."""

import re
from pathlib import Path
from typing import Any

from PyQt5.QtCore import Qt, QUrl
from PyQt5.QtGui import QImage, QTextCursor, QTextDocument
from PyQt5.QtWidgets import QLineEdit, QTextBrowser, QWidget

from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.listing import Listing
from sigman.gui.widgets import boxed, row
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


def _sections(page: Path) -> list[tuple[str, str]]:
    """Each heading with the text under it. The first is the page's title."""
    parts = re.split(r"(?m)^#+ (.*)$", page.read_text(encoding="utf-8"))
    return list(zip(parts[1::2], parts[2::2], strict=True))


class Manual(Dialog):
    def __init__(self, parent: QWidget, first: str) -> None:
        super().__init__(parent, "Sigman manual")
        paths = (built_in_folder() / "docs").rglob("*.md")
        order = sorted(paths, key=lambda p: (p.name != first, len(p.parts), p.name))
        self._pages = {path: sections for path in order if (sections := _sections(path))}
        self.query = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.titles, self.page = Listing("Pages"), _Page(openExternalLinks=True)
        self.titles.setHeaderHidden(True)
        side = boxed(self.query, self.titles)
        side.setFixedWidth(280)
        self.setLayout(row(side, self.page))
        self.titles.selectionModel().currentRowChanged.connect(self._show)
        self.query.textChanged.connect(self._search)
        self.query.returnPressed.connect(self._find_next)
        self.resize(1220, 680)
        self._search()
        self.query.setFocus()

    def _search(self) -> None:
        """The pages or, for some words, the sections that hold them all. Headings come first."""
        words, found = _bare(self.query.text()).split(), []
        for path, sections in self._pages.items():
            for heading, text in sections if words else sections[:1]:
                whole, named = _bare(f"{heading} {text}"), _bare(heading)
                if all(word in whole for word in words):
                    name = heading if heading == sections[0][0] else f"{sections[0][0]}: {heading}"
                    is_named = all(word in named for word in words)
                    found.append(
                        (not is_named, (path, heading.replace("`", "")), name.replace("`", ""))
                    )
        found.sort(key=lambda each: each[0])
        self.titles.fill((place, (name,)) for _, place, name in found)
        self.titles.mark(0)
        self._show()

    def _show(self) -> None:
        if self.titles.chosen is None:
            self.page.setSource(QUrl())
            self.page.setPlainText("No page holds all of these words.")
            return
        path, heading = self.titles.chosen
        self.page.setSource(QUrl.fromLocalFile(str(path)))
        block = self.page.document().begin()
        while block.isValid() and not (
            block.blockFormat().headingLevel() and block.text() == heading
        ):
            block = block.next()
        if block.isValid():
            self.page.moveCursor(QTextCursor.End)  # so that the heading comes to the top
            self.page.setTextCursor(QTextCursor(block))
        self._find_next()

    def _find_next(self) -> None:
        for word in self.query.text().split()[:1]:
            self.page.find(word)


def _bare(text: str) -> str:
    """So that lowpass finds low-pass."""
    return text.casefold().replace("-", "")
