"""What every dialog shares: it opens whole on the screen, and is deleted when closed."""

from typing import Any

from PyQt5.QtCore import QMargins, Qt
from PyQt5.QtWidgets import QDialog, QWidget

_FRAME = QMargins(8, 40, 8, 8)  # a window's own is not known until it is on the screen


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str, kind: Any = Qt.Dialog) -> None:
        super().__init__(parent.window(), kind, windowTitle=title)
        self.setAttribute(Qt.WA_DeleteOnClose)
        self.setWindowFlag(Qt.WindowContextHelpButtonHint, False)

    def showEvent(self, event: Any) -> None:
        if not event.spontaneous():
            self._fit_on_screen()
        super().showEvent(event)

    def _fit_on_screen(self) -> None:
        parent, box = self.parentWidget(), self.rect()
        room = parent.screen().availableGeometry().marginsRemoved(_FRAME)
        box.setSize(box.size().boundedTo(room.size()).expandedTo(self.minimumSize()))
        box.moveCenter(parent.geometry().center())
        box.moveRight(min(box.right(), room.right()))
        box.moveBottom(min(box.bottom(), room.bottom()))
        box.moveTo(max(box.left(), room.left()), max(box.top(), room.top()))
        self.setGeometry(box)
