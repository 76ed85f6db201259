"""Heart rate and pressure over the last minutes."""

from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QWidget

from sigman.gui.lanes.painting import Scale, draw_line, draw_ticks, pen
from sigman.gui.recording import axes
from sigman.gui.theme import colour_of, theme

_SHORTEST_S, _LONGEST_S = 60.0, 900.0
_LEAST_SPAN = 20.0  # bpm or mmHg, so that a steady value looks steady
_PLOTS = (("HR  bpm", "HR", slice(1, 2)), ("SBP and DBP  mmHg", "MAP", slice(2, 4)))


class Trends(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.readings: deque[tuple[float, ...]] = deque()
        self._markers: list[float] = []
        self.setFixedHeight(140)
        self.hide()

    def clear(self) -> None:
        self.readings.clear()

    def add(self, time: float, *values: float, markers: Sequence[tuple[float, str]]) -> None:
        if self.readings and time < self.readings[-1][0]:  # the clock starts anew with a recording
            self.clear()
        self.readings.append((time, *values))
        while time - self.readings[0][0] > _LONGEST_S:
            self.readings.popleft()
        self._markers = [each for each, _ in markers]
        if not np.isnan(values).all():
            self.show()
        self.update()

    def paintEvent(self, _: Any) -> None:
        table = np.reshape(self.readings, (-1, 4))
        plots = [each for each in _PLOTS if np.isfinite(table[:, each[2]]).any()]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().base))
            if not plots:
                return
            whole, start = axes.plot_area(self, painter), table[0, 0]
            span = start, max(table[-1, 0], start + _SHORTEST_S)
            ticks = axes.draw_time_axis(painter, Scale(whole, *span))
            height = whole.height() / len(plots)
            for at, (text, name, columns) in enumerate(plots):
                low, high = np.nanmin(table[:, columns]), np.nanmax(table[:, columns])
                margin = max(0.2 * (high - low), (_LEAST_SPAN - high + low) / 2)
                area = QRectF(whole.left(), at * height, whole.width(), height)
                scale = Scale(area, *span, low - margin, high + 2 * margin)
                axes.draw_value_axis(painter, scale, ticks)
                markers = np.array([each for each in self._markers if each >= start])
                draw_ticks(
                    painter, scale.x(markers), area.top(), area.bottom(), pen(theme().marker)
                )
                for values in table[:, columns].T:
                    draw_line(
                        painter, area, scale.x(table[:, 0]), scale.y(values), pen(colour_of(name))
                    )
                axes.draw_name(painter, area, text, colour_of(name))
