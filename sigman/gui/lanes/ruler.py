"""The time axis under markers, comments and phases. A drag selects a range or moves a marker."""

from typing import Any

import numpy as np
from PyQt5.QtCore import QPoint, QPointF, QRectF, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QToolTip

from sigman.gui.focus import Focus, Picked
from sigman.gui.lanes import painting
from sigman.gui.lanes.strip import Strip
from sigman.gui.lanes.tags import TagRow, tag_rows
from sigman.gui.session import Session
from sigman.gui.theme import faded, theme
from sigman.gui.widgets import tip
from sigman.model.points import PointSet

_GRAB_PX, _LEAST_LABEL_PX = 7, 18


class Ruler(Strip):
    rename_wanted = pyqtSignal()
    sides = ("bottom",)

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.markers: dict[str, PointSet] = {}
        self._rows = tag_rows({})
        self._origin: float | None = None
        self._held: Picked | None = None
        self._band = self.fontMetrics().height() + 3
        self.setFixedHeight(2 * self._band + 4)

    def set_markers(self, markers: dict[str, PointSet]) -> None:
        if list(markers) == list(self.markers) and all(
            each is self.markers[name] for name, each in markers.items()
        ):
            return  # as after most edits
        self.markers, self._rows = markers, tag_rows(markers)
        self.setFixedHeight((len(self._rows) + 1) * self._band + 4)

    def refresh(self) -> None:
        self.axes["bottom"].setRange(self.focus.start, self.focus.end)
        self.redraw()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        area, top = self.area, len(self._rows) * self._band
        self.place_axis("bottom", QRectF(area.left(), top, area.width(), self._band + 3))

    def draw(self, painter: QPainter) -> None:
        scale, colours = self.time_scale, theme()
        painter.setPen(QColor(colours.faint))
        painter.drawText(QPointF(scale.area.right() + 24, self.height() - 6), "s")
        painter.setClipRect(scale.area)
        if self.focus.selection:
            painting.draw_band(painter, scale, *self.focus.selection, faded(colours.accent, 40))
        for number, row in enumerate(self._rows):
            (self._draw_phases if row.are_phases else self._draw_ticks)(
                painter, row, number * self._band
            )

    def _draw_ticks(self, painter: QPainter, row: TagRow, top: int) -> None:
        scale, colours = self.time_scale, theme()
        first, stop = np.searchsorted(row.starts, [scale.start, scale.end])
        x = scale.x(row.starts[first:stop])
        ticks = x if len(x) < scale.area.width() / 4 else x // 4 * 4
        colour = colours.faint if row.are_remarks else colours.text
        painting.draw_ticks(painter, ticks, top, top + self._band, painting.pen(colour))
        room = np.diff(x, append=scale.area.right() + 200)
        for at in np.flatnonzero(room > _LEAST_LABEL_PX):
            self._write(
                painter, row, int(first + at), QPointF(x[at], top), min(room[at], 240), colour
            )

    def _draw_phases(self, painter: QPainter, row: TagRow, top: int) -> None:
        scale, colours = self.time_scale, theme()
        seen = np.flatnonzero((row.starts < scale.end) & (row.ends > scale.start))
        lefts = scale.x(np.maximum(row.starts[seen], scale.start))
        widths = np.maximum(scale.x(np.minimum(row.ends[seen], scale.end)) - lefts - 1, 1)
        for at, left, width in zip(seen, lefts, widths, strict=True):
            bar = QRectF(left, top + 1, width, self._band - 1)
            painter.fillRect(bar, faded(colours.colours[2], 60))
            if width > _LEAST_LABEL_PX:
                self._write(painter, row, at, QPointF(left, top), width, colours.text)

    def _write(
        self, painter: QPainter, row: TagRow, at: int, corner: QPointF, room: float, colour: str
    ) -> None:
        metrics = painter.fontMetrics()
        text = metrics.elidedText(row.labels[at], Qt.ElideRight, int(room) - 4)
        painter.setPen(QColor(theme().accent if self.focus.picked == row.picked(at) else colour))
        painter.drawText(corner + QPointF(3, metrics.ascent() + 1), text)

    def _tag_at(self, place: QPoint) -> tuple[TagRow, int] | None:
        if not 0 <= (number := place.y() // self._band) < len(self._rows):
            return None
        row, scale = self._rows[number], self.time_scale
        if row.are_phases:
            time = scale.time(place.x())
            under = np.flatnonzero((row.starts <= time) & (time <= row.ends))
            return (row, int(under[-1])) if len(under) else None
        distances = np.abs(scale.x(row.starts) + _GRAB_PX / 2 - place.x())
        near = len(distances) and distances.min() <= 1.5 * _GRAB_PX
        return (row, int(distances.argmin())) if near else None

    def mousePressEvent(self, event: Any) -> None:
        if event.button() == Qt.LeftButton:
            self._origin, tag = event.pos().x(), self._tag_at(event.pos())
            picked = tag[0].picked(tag[1]) if tag else None
            self._held = picked if tag and not tag[0].are_phases else None
            self.focus.pick(picked, None if self._held else self.time_scale.time(event.pos().x()))

    def mouseMoveEvent(self, event: Any) -> None:
        scale, x = self.time_scale, event.pos().x()
        self.focus.hover(scale.time(x))
        if self._origin is None:
            tag = self._tag_at(event.pos())
            QToolTip.showText(event.globalPos(), tip(tag[0].described(tag[1]) if tag else ""), self)
        elif not self._held and abs(x - self._origin) > 3:
            self.focus.select((scale.time(min(x, self._origin)), scale.time(max(x, self._origin))))

    def mouseReleaseEvent(self, event: Any) -> None:
        origin, held, self._origin = self._origin, self._held, None
        if origin is not None and held and abs(event.pos().x() - origin) > 3:
            time = self.time_scale.time(event.pos().x())
            if self.session.edit(lambda project: project.move_point(*held, time)):
                self.focus.pick(Picked(held.name, time))

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if self._tag_at(event.pos()):
            self.rename_wanted.emit()
