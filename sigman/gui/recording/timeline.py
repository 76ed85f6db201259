"""The protocol's phases and markers from start to end, and how far it has come."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PyQt5.QtCore import QRectF, Qt
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QWidget

from sigman.acquisition.protocols import Phase
from sigman.gui.lanes.painting import Scale, draw_ticks, pen
from sigman.gui.recording import axes
from sigman.gui.theme import theme, tinted


class Timeline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.phases: Sequence[Phase] = ()
        self.place: tuple[int, float] | None = None  # the phase, and the seconds into it
        self.setFixedHeight(2 * self.fontMetrics().height() + 16)

    def show_phases(self, phases: Sequence[Phase]) -> None:
        self.phases = phases
        self.setVisible(bool(phases))
        self.show_place(None)

    def show_place(self, place: tuple[int, float] | None) -> None:
        self.place = place
        self.update()

    def paintEvent(self, _: Any) -> None:
        colours, edges = theme(), np.cumsum([0, *(each.seconds for each in self.phases)])
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.base))
            area = axes.plot_area(self, painter).adjusted(0, 3, 0, 0)
            scale = Scale(area, 0, max(edges[-1], 1))
            axes.draw_time_axis(painter, scale)
            for at, phase in enumerate(self.phases):
                left, right = scale.x(edges[at : at + 2])
                box = QRectF(left, area.top(), max(right - left - 1, 1), area.height())
                is_now = self.place is not None and at == self.place[0]
                colour = colours.colours[2 if phase.task == "rest" else 1]
                painter.fillRect(box, tinted(colour, 0.45 if is_now else 0.18))
                marks = scale.x(edges[at] + np.array([time for time, _ in phase.markers]))
                draw_ticks(painter, marks, area.bottom() - 5, area.bottom(), pen(colours.text))
                text = painter.fontMetrics().elidedText(
                    phase.name, Qt.ElideRight, int(box.width()) - 6
                )
                painter.drawText(box.adjusted(4, 1, 0, 0), Qt.AlignTop, text)
            if self.place and self.place[0] < len(self.phases):
                now = scale.x(np.array([edges[self.place[0]] + self.place[1]]))
                draw_ticks(painter, now, 0, area.bottom() + 2, pen(colours.accent, 2))
