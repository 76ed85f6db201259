"""Small widgets. Qt takes text for HTML if it looks like it, so users' text goes through here."""

import html
from collections.abc import Callable
from typing import Any

from PyQt5.QtCore import QEvent, Qt
from PyQt5.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sigman.gui.theme import icon


def label(text: str = "", *, wrap: bool = False, faint: bool = False, tone: str = "") -> QLabel:
    """`tone` is warning or error."""
    widget = QLabel(objectName="faint" if faint else tone)
    widget.setTextFormat(Qt.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    return widget


def title(text: str = "", size: float = 1.1) -> QLabel:
    widget = label(text)
    font = widget.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * size)
    widget.setFont(font)
    return widget


def tip(text: str) -> str:
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def button(text: str, clicked: Callable[[], Any], help_text: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setToolTip(tip(help_text))
    widget.clicked.connect(lambda: clicked())
    return widget


def primary(widget: QPushButton) -> QPushButton:
    """The one button that most users want next."""
    widget.setObjectName("primary")
    return widget


class IconButton(QToolButton):
    def __init__(
        self, picture: str, help_text: str, clicked: Callable[[], Any], text: str = ""
    ) -> None:
        super().__init__(toolTip=tip(help_text), text=text, focusPolicy=Qt.TabFocus)
        self._picture = picture
        self.setAccessibleName(text or help_text)
        self.setToolButtonStyle(Qt.ToolButtonTextBesideIcon if text else Qt.ToolButtonIconOnly)
        self.clicked.connect(lambda: clicked())

    def event(self, event: Any) -> bool:
        """The icons are loaded when first seen, and follow the theme."""
        if event.type() in (QEvent.Show, QEvent.PaletteChange) and self.isVisible():
            self.setIcon(icon(self._picture))
        return bool(super().event(event))


class SideBySide(QSplitter):
    """A narrow side that keeps its width, and a part that takes the rest."""

    def __init__(self, side: QWidget, rest: QWidget, width: int, share: float = 0.0) -> None:
        super().__init__(handleWidth=1, childrenCollapsible=False)
        self.addWidget(side)
        self.addWidget(rest)
        self.side_width, self._share = width, share  # the least of a wide screen
        self.splitterMoved.connect(self._dragged)

    def _dragged(self, width: int, _: int) -> None:
        self.side_width, self._share = width, 0.0

    def set_side_width(self, width: int) -> None:
        self.side_width, width = width, max(width, round(self._share * self.width()))
        self.setSizes([width, max(self.width() - width - 1, 1)])

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self.set_side_width(self.side_width)


def boxed(*parts: Any, margin: int = 0) -> QWidget:
    column(*parts, on=(box := QWidget()), margin=margin)
    return box


def padded(layout: QBoxLayout, across: int = 8, down: int = 4) -> QBoxLayout:
    layout.setContentsMargins(across, down, across, down)
    layout.setSpacing(6)
    return layout


def row(*parts: Any) -> QBoxLayout:
    """Widgets and layouts side by side. None is a stretch."""
    return _filled(QHBoxLayout(), parts)


def column(*parts: Any, on: QWidget | None = None, margin: int | None = None) -> QBoxLayout:
    layout = _filled(QVBoxLayout(on) if on else QVBoxLayout(), parts)
    if margin is not None:
        layout.setContentsMargins(margin, margin, margin, margin)
        layout.setSpacing(margin)
    return layout


def _filled(layout: QBoxLayout, parts: tuple[Any, ...]) -> QBoxLayout:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout
