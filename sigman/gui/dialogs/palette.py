"""Every command and plug-in, found by typing."""

from collections.abc import Sequence
from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QAction, QApplication, QLineEdit, QWidget

from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.panels.panel import Listing
from sigman.gui.widgets import column


class Palette(Dialog):
    def __init__(self, parent: QWidget, actions: Sequence[QAction]) -> None:
        super().__init__(parent, "Find a command")
        self._actions = [each for each in actions if each.isEnabled()]
        self.query = QLineEdit(placeholderText="Type a part of its name or of what it does")
        self.list = Listing("Command", "Key", "What it does")
        column(self.query, self.list, on=self)
        self.resize(760, 420)
        self.query.textChanged.connect(self._filter)
        self.query.returnPressed.connect(self._run)
        self.list.activated.connect(self._run)
        self._filter("")

    def _filter(self, query: str) -> None:
        words = query.casefold().split()

        def lacks(text: str) -> bool:
            return not all(word in text.casefold() for word in words)

        found = [
            a
            for a in self._actions
            if not lacks(f"{a.iconText()} {a.objectName()} {a.statusTip()}")
        ]
        found.sort(key=lambda each: lacks(f"{each.iconText()} {each.objectName()}"))
        self.list.fill((a, (a.iconText(), a.shortcut().toString(), a.statusTip())) for a in found)
        self.list.choose(0)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key_Up, Qt.Key_Down) and event.spontaneous():
            QApplication.sendEvent(self.list, event)
        else:
            super().keyPressEvent(event)

    def _run(self) -> None:
        if (action := self.list.chosen) and self.isVisible():
            self.accept()
            action.trigger()
