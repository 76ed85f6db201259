"""The time axis under markers, comments and phases. A drag selects, or moves one of those."""

from typing import Any

import numpy as np
from PyQt5.QtCore import QPoint, QPointF, QRectF, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QToolTip

from sigman.gui.focus import Focus, Picked
from sigman.gui.lanes import painting
from sigman.gui.lanes.bands import Bands
from sigman.gui.lanes.dragging import BandDrag
from sigman.gui.lanes.strip import Strip
from sigman.gui.lanes.tags import TagRow, tag_rows
from sigman.gui.lanes.ticks import time_ticks
from sigman.gui.numbers import clock
from sigman.gui.session import Session
from sigman.gui.theme import faded, theme
from sigman.gui.widgets import tip
from sigman.model.document import Step
from sigman.model.phases import Phase
from sigman.model.points import PointSet

_GRAB_PX, _LEAST_LABEL_PX, _STILL_PX = 7, 18, 3


class Ruler(Strip):
    rename_wanted = pyqtSignal()

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.markers: dict[str, PointSet] = {}
        self.bands, self.is_editable = Bands(), True
        self._rows = tag_rows({})
        self._origin: float | None = None
        self._held: Picked | None = None
        self._drag: BandDrag | None = None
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
        self.redraw()

    def draw(self, painter: QPainter) -> None:
        scale, colours = self.time_scale, theme()
        self._draw_axis(painter, len(self._rows) * self._band)
        painter.setClipRect(scale.area)
        for band in filter(None, (self.focus.selection, self.focus.dragged)):
            painting.draw_band(painter, scale, *band, faded(colours.accent, 40))
        for left, width in self.bands.averaged_pixels(scale):
            painter.fillRect(left, 1, width, self._band - 2, faded(colours.colours[3], 55))
        for number, row in enumerate(self._rows):
            (self._draw_phases if row.are_phases else self._draw_ticks)(
                painter, row, number * self._band
            )

    def _draw_axis(self, painter: QPainter, top: int) -> None:
        scale, colours = self.time_scale, theme()
        times, decimals = time_ticks(
            scale.start - self.zero, scale.end - self.zero, scale.area.width()
        )
        x = scale.x(times + self.zero)
        painting.draw_ticks(painter, x, top, top + 3, painting.pen(colours.marker))
        painter.drawLine(round(scale.area.left()), top, round(scale.area.right()), top)
        look = colours.faint, colours.base, self.font(), (ratio := self.devicePixelRatioF())
        for time, at in zip(times.tolist(), x.tolist(), strict=True):
            label = painting.label(self.tick_text(time, decimals), *look)
            painter.drawImage(round(at - label.width() / ratio / 2), top + 4, label)

    def tick_text(self, time: float, decimals: int) -> str:
        return clock(time, decimals)

    def _draw_ticks(self, painter: QPainter, row: TagRow, top: int) -> None:
        scale, colours = self.time_scale, theme()
        first, stop = np.searchsorted(row.starts, [scale.start, scale.end])
        x = scale.x(row.starts[first:stop])
        ticks = x if len(x) < scale.area.width() / 4 else x // 4 * 4
        colour = colours.faint if row.are_remarks else colours.text
        painting.draw_ticks(painter, ticks, top, top + self._band, painting.pen(colour))
        room = np.diff(x, append=scale.area.right() + 200)
        for at in np.flatnonzero(room > _LEAST_LABEL_PX):
            self._write(painter, row, first + at, QPointF(x[at], top), min(room[at], 240), colour)

    def _draw_phases(self, painter: QPainter, row: TagRow, top: int) -> None:
        scale, colours = self.time_scale, theme()
        seen = np.flatnonzero((row.starts < scale.end) & (row.ends > scale.start))
        lefts = scale.x(np.maximum(row.starts[seen], scale.start))
        widths = np.maximum(scale.x(np.minimum(row.ends[seen], scale.end)) - lefts - 1, 1)
        for at, left, width in zip(seen.tolist(), lefts, widths, strict=True):
            bar = QRectF(left, top + 1, width, self._band - 1)
            painter.fillRect(bar, faded(colours.colours[2], 60))
            if width > _LEAST_LABEL_PX:
                self._write(painter, row, at, QPointF(left, top), width, colours.text)

    def _write(
        self, painter: QPainter, row: TagRow, at: int, corner: QPointF, room: float, colour: str
    ) -> None:
        if text := painting.shortened(row.labels[at], self.font(), int(room) - 4):
            is_picked = self.focus.picked and self.focus.picked == row.picked(at)
            painter.setPen(QColor(theme().accent if is_picked else colour))
            painter.drawText(corner + QPointF(3, painter.fontMetrics().ascent() + 1), text)

    def _row_at(self, place: QPoint) -> TagRow | None:
        number = place.y() // self._band
        return self._rows[number] if self.is_editable and 0 <= number < len(self._rows) else None

    def _tag_at(self, place: QPoint) -> tuple[TagRow, int] | None:
        if (row := self._row_at(place)) is None:
            return None
        scale = self.time_scale
        if row.are_phases:
            time = scale.time(place.x())
            under = np.flatnonzero((row.starts <= time) & (time <= row.ends))
            return (row, int(under[-1])) if len(under) else None
        distances = np.abs(scale.x(row.starts) + _GRAB_PX / 2 - place.x())
        near = len(distances) and distances.min() <= 1.5 * _GRAB_PX
        return (row, int(distances.argmin())) if near else None

    def _drag_at(self, place: QPoint) -> BandDrag | None:
        """A marker comes before the window around it."""
        row = self._row_at(place)
        if row is None or row.are_remarks or (self._tag_at(place) and not row.are_phases):
            return None
        bands = self.bands
        if row.are_phases:
            phases = list(map(Phase, row.starts.tolist(), row.ends.tolist(), row.labels))
            bands = Bands(phases, np.array([row.starts, row.ends]))
        grip = bands.grip_at(self.time_scale, place.x(), of=Phase if row.are_phases else Step)
        return BandDrag(self, grip, place.x()) if grip else None

    def mousePressEvent(self, event: Any) -> None:
        if event.button() == Qt.LeftButton:
            self._origin, tag = event.pos().x(), self._tag_at(event.pos())
            picked = tag[0].picked(tag[1]) if tag else None
            self._held = picked if tag and not tag[0].are_phases else None
            selecting = event.modifiers() & Qt.ShiftModifier
            self._drag = None if selecting else self._drag_at(event.pos())
            self.focus.pick(picked, None if self._held else self.time_scale.time(event.pos().x()))

    def mouseMoveEvent(self, event: Any) -> None:
        scale, x = self.time_scale, event.pos().x()
        if self._origin is None:
            tag, drag = self._tag_at(event.pos()), self._drag_at(event.pos())
            text = tag[0].described(tag[1]) if tag else drag.grip.described() if drag else ""
            self.viewport().setCursor(drag.cursor if drag else Qt.ArrowCursor)
            QToolTip.showText(event.globalPos(), tip(text), self)
        elif self._drag:
            self._drag.move(event)
        elif not self._held and abs(x - self._origin) > _STILL_PX:
            self.focus.select((scale.time(min(x, self._origin)), scale.time(max(x, self._origin))))
        self.focus.hover(scale.time(x))

    def mouseReleaseEvent(self, event: Any) -> None:
        origin, held, drag, self._origin, self._drag = (
            self._origin,
            self._held,
            self._drag,
            None,
            None,
        )
        if drag:
            drag.drop(event)
        elif origin is not None and held and abs(event.pos().x() - origin) > _STILL_PX:
            time = self.time_scale.time(event.pos().x())
            if self.session.edit(lambda project: project.move_point(*held, time)):
                self.focus.pick(Picked(held.name, time))

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if self._tag_at(event.pos()):
            self.rename_wanted.emit()
