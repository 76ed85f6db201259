"""A phase or an averaging window, from the press of the button to its release."""

from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QToolTip

from sigman.gui.lanes.bands import Grip
from sigman.gui.lanes.strip import Strip
from sigman.gui.widgets import tip

_STILL_PX = 3


class BandDrag:
    def __init__(self, strip: Strip, grip: Grip, x: int) -> None:
        self._strip, self.grip, self._origin = strip, grip, x
        self.cursor = Qt.OpenHandCursor if all(grip.holds) else Qt.SplitHCursor

    def _seconds(self, event: Any) -> float:
        scale, x = self._strip.time_scale, event.pos().x()
        return (
            scale.time(x) - scale.time(self._origin) if abs(x - self._origin) > _STILL_PX else 0.0
        )

    def move(self, event: Any) -> None:
        self._strip.focus.dragged = self.grip.moved(seconds := self._seconds(event))
        QToolTip.showText(event.globalPos(), tip(self.grip.described(seconds)), self._strip)

    def drop(self, event: Any) -> None:
        session, seconds = self._strip.session, self._seconds(event)
        self._strip.focus.dragged = None
        if seconds and session.edit(lambda project: self.grip.drop(project, seconds)):
            # In the banner, since a pan that starts on an edge must not change results unseen.
            session.noted.emit([f"{self.grip.described(seconds)}. Ctrl+Z takes that back."])
        self._strip.focus.hovered.emit()
