"""The time axis with the markers' labels. Dragging along it selects a range or moves a marker."""

from typing import Any

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QPainter

from sigman.gui.focus import Focus, Picked
from sigman.gui.lanes import painting
from sigman.gui.lanes.strip import Strip
from sigman.gui.session import Session
from sigman.gui.theme import faded, theme
from sigman.model.inner import rows_of
from sigman.model.phases import phases_in
from sigman.model.points import PointSet

_GRAB_PX = 7


class Ruler(Strip):
    rename_wanted = pyqtSignal()
    sides = ("bottom",)

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.markers: dict[str, PointSet] = {}
        self._origin: float | None = None
        self._held: Picked | None = None
        self._band = self.fontMetrics().height() + 3
        self.setFixedHeight(2 * self._band + 4)

    def refresh(self) -> None:
        self.axes["bottom"].setRange(self.focus.start, self.focus.end)
        self.redraw()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        area = self.area
        self.place_axis("bottom", QRectF(area.left(), self._band, area.width(), self._band + 3))

    def draw(self, painter: QPainter) -> None:
        scale, colours, metrics = self.time_scale, theme(), painter.fontMetrics()
        painter.setPen(QColor(colours.faint))
        painter.drawText(QPointF(scale.area.right() + 24, self.height() - 6), "s")
        painter.setClipRect(scale.area)
        if self.focus.selection:
            painting.draw_band(painter, scale, *self.focus.selection, faded(colours.accent, 40))
        for name, points in self.markers.items():
            rows = rows_of(points)
            part = slice(*np.searchsorted(rows.place, [scale.start, scale.end]))
            present = ~np.isnan(rows.time[part])
            times, labels = rows.time[part][present], rows.label[part][present]
            x, colour = scale.x(times), colours.text if points.role == "marker" else colours.faint
            if points.role == "phase":
                self._draw_phases(painter, points)
                continue
            ticks = x if len(x) < scale.area.width() / 4 else x // 4 * 4
            painting.draw_ticks(painter, ticks, 0, self._band, painting.pen(colour))
            room = np.diff(x, append=scale.area.right() + 200)
            for at in np.flatnonzero(room > 18):
                text = metrics.elidedText(labels[at], Qt.ElideRight, int(min(room[at] - 4, 240)))
                picked = self.focus.picked == (name, times[at])
                painter.setPen(QColor(colours.accent if picked else colour))
                painter.drawText(QPointF(x[at] + 3, metrics.ascent() + 1), text)

    def _draw_phases(self, painter: QPainter, phases: PointSet) -> None:
        """A bar for each, with its label in the middle, clear of the marker that starts it."""
        scale, colours = self.time_scale, theme()
        for start, end, text in phases_in([phases]):
            if start < scale.end and end > scale.start:
                left, right = scale.x(np.clip([start, end], scale.start, scale.end))
                bar = QRectF(left, 0, max(right - left - 1, 1), self._band)
                painter.fillRect(bar, faded(colours.colours[2], 50))
                painter.setPen(QColor(colours.text))
                shown = painter.fontMetrics().elidedText(text, Qt.ElideRight, int(bar.width()))
                painter.drawText(bar, Qt.AlignCenter, shown)

    def marker_at(self, x: float) -> Picked | None:
        scale = self.time_scale
        for name, points in self.markers.items():
            distances = np.abs(scale.x(points.times) + _GRAB_PX / 2 - x)
            if len(distances) and distances.min() <= 1.5 * _GRAB_PX:
                return Picked(name, float(points.times[distances.argmin()]))
        return None

    def mousePressEvent(self, event: Any) -> None:
        if event.button() == Qt.LeftButton:
            self._origin = event.pos().x()
            self._held = self.marker_at(event.pos().x()) if event.pos().y() <= self._band else None
            self.focus.pick(
                self._held, None if self._held else self.time_scale.time(event.pos().x())
            )

    def mouseMoveEvent(self, event: Any) -> None:
        scale, x = self.time_scale, event.pos().x()
        self.focus.hover(scale.time(x))
        if self._origin is not None and not self._held and abs(x - self._origin) > 3:
            self.focus.select((scale.time(min(x, self._origin)), scale.time(max(x, self._origin))))

    def mouseReleaseEvent(self, event: Any) -> None:
        origin, held, self._origin = self._origin, self._held, None
        if origin is not None and held and abs(event.pos().x() - origin) > 3:
            time = self.time_scale.time(event.pos().x())
            if self.session.edit(lambda project: project.move_point(*held, time)):
                self.focus.pick(Picked(held.name, time))

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if self._held:
            self.rename_wanted.emit()
