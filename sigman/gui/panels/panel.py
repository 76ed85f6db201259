"""A panel follows the project only while it can be seen."""

from typing import Any

from PyQt5.QtWidgets import QWidget

from sigman.gui.focus import Focus
from sigman.gui.session import Session


class Panel(QWidget):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self.session, self.focus = session, focus
        self._stale = True
        session.changed.connect(self.outdate)

    def outdate(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def showEvent(self, _: Any) -> None:
        if self._stale:
            self.outdate()

    def refresh(self) -> None:
        raise NotImplementedError
