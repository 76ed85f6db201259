"""Every command and plug-in, found by typing."""

import math
from collections.abc import Sequence
from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QAction, QApplication, QLineEdit, QWidget

from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.listing import Listing
from sigman.gui.widgets import column
from sigman.plugins.menu import matches
from sigman.plugins.plugin import Plugin

_BY_ITS_TIP = 1e-6  # below every analysis that fits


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

        def fit(action: QAction) -> float:
            if isinstance(plugin := action.data(), Plugin):
                return matches(plugin, query)
            name = f"{action.iconText()} {action.objectName()}".casefold()
            is_named = all(word in name for word in words)
            whole = f"{name} {action.statusTip().casefold()}"
            return math.inf if is_named else _BY_ITS_TIP * all(word in whole for word in words)

        fits = {action: fit(action) for action in self._actions}
        found = sorted(filter(fits.__getitem__, fits), key=lambda action: -fits[action])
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
