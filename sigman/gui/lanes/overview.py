"""The whole recording in one strip, with the range in view."""

from typing import Any

import numpy as np
from PyQt5.QtCore import QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPixmap
from PyQt5.QtWidgets import QWidget

from sigman.engine.edits.phases import all_phases
from sigman.engine.summaries.review import unusable_stretches
from sigman.gui.focus import Focus
from sigman.gui.lanes import painting
from sigman.gui.lanes.content import Trace
from sigman.gui.lanes.painting import Scale, pen
from sigman.gui.lanes.strip import LEFT_MARGIN, RIGHT_MARGIN, wheel_factor
from sigman.gui.session import Session
from sigman.gui.theme import faded, theme
from sigman.model.document import Ref


class Overview(QWidget):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self._session, self._focus = session, focus
        self._picture: QPixmap | None = None
        self.setFixedHeight(36)
        self.setCursor(Qt.PointingHandCursor)
        self.setToolTip(
            "The whole recording: markers above, doubtful beats below. Click to go there."
        )

    def refresh(self) -> None:
        self._picture = None
        self.update()

    def _scale(self, low: float = 0.0, high: float = 1.0) -> Scale:
        area = QRectF(
            LEFT_MARGIN, 2, max(self.width() - LEFT_MARGIN - RIGHT_MARGIN, 1), self.height() - 4
        )
        return Scale(area, *self._focus.extent, low, high)

    def _drawn(self) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor(theme().window))
        state, scale, colours = self._session.state, self._scale(), theme()
        area = scale.area
        with QPainter(picture) as painter:
            painter.fillRect(area, QColor(colours.base))
            painter.setClipRect(area)
            refs = [Ref("points", "HR"), *(ref for ref in state.items if ref.store == "waveforms")]
            for ref in [each for each in refs if each in state.items][:1]:
                trace = Trace(ref, state.items[ref], "left", colours.faint, "solid")
                times, values = trace.line(scale.start, scale.end, int(area.width()))
                if np.isfinite(values).any() and (span := np.nanmax(values) - np.nanmin(values)):
                    y = self._scale(np.nanmin(values) - span / 4, np.nanmax(values) + span / 4).y(
                        values
                    )
                    painting.draw_line(painter, area, scale.x(times), y, pen(colours.faint))
            for at, phase in enumerate(all_phases(state)):
                shade = faded(colours.colours[2], 45 if at % 2 else 22)
                painting.draw_band(painter, scale, phase.start, phase.end, shade)
            for each in state.document.exclusions:
                painting.draw_band(painter, scale, each.start, each.end, faded(colours.faint, 110))
            for _, (start, end, _) in unusable_stretches(state):
                painting.draw_band(painter, scale, start, end, faded(colours.warning, 70))
            for points in state.store("points").values():
                if points.role == "marker":
                    painting.draw_ticks(painter, scale.x(points.times), 0, 10, pen(colours.text))
            doubts = scale.x(np.array([each.beat for each in self._session.doubts]))
            painting.draw_ticks(
                painter, doubts, area.bottom() - 7, area.bottom(), pen(colours.warning, 2)
            )
        return picture

    def paintEvent(self, _: Any) -> None:
        if self._picture is None:
            self._picture = self._drawn()
        scale = self._scale()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            left, right = scale.x(np.array([self._focus.start, self._focus.end]))
            painter.setPen(pen(theme().accent))
            painter.setBrush(faded(theme().accent, 50))
            painter.drawRect(QRectF(left, 1, max(right - left, 3), self.height() - 3))

    def resizeEvent(self, _: Any) -> None:
        self._picture = None

    def mousePressEvent(self, event: Any) -> None:
        middle = self._focus.start + self._focus.width / 2
        self._focus.pan(self._scale().time(event.pos().x()) - middle)

    mouseMoveEvent = mousePressEvent

    def wheelEvent(self, event: Any) -> None:
        self._focus.zoom(wheel_factor(event))
