"""Small widgets. Qt takes text for HTML if it looks like it, so users' text goes through here."""

import html
from collections.abc import Callable
from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QPalette
from PyQt5.QtWidgets import QBoxLayout, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget


def label(text: str = "", *, wrap: bool = False, faint: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    if faint:
        widget.setForegroundRole(QPalette.PlaceholderText)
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


def number_text(value: float, digits: int = 4) -> str:
    if value != value:
        return "–"
    return f"{value:.0f}" if abs(value) >= 10**digits else f"{value:#.{digits}g}".rstrip(".")
