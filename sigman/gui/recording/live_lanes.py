"""The last seconds of every channel, scrolling."""

from typing import Any

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QWidget

from sigman.acquisition.recorder import Recorder
from sigman.gui.lanes.painting import Scale, draw_line, draw_ticks, pen
from sigman.gui.lanes.value_strip import fitting
from sigman.gui.recording import axes
from sigman.gui.theme import colour_of, theme

SHOWN_S = 10.0
_LEGEND = 0.15  # of a lane


class LiveLanes(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.recorder: Recorder | None = None
        self.warnings: dict[str, str] = {}
        self._ranges: dict[str, tuple[float, float]] = {}
        self.setMinimumSize(480, 260)

    def paintEvent(self, _: Any) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().base))
            if self.recorder:
                self._draw(painter, self.recorder)
            else:
                painter.drawText(self.rect(), Qt.AlignCenter, "Choose a device, and press Preview.")

    def _draw(self, painter: QPainter, recorder: Recorder) -> None:
        now, extremes, colours = recorder.time, recorder.live.extremes(SHOWN_S), theme()
        times = now - np.arange(extremes.shape[2])[::-1] / recorder.live.rate
        whole = axes.plot_area(self, painter)
        ticks = axes.draw_time_axis(painter, Scale(whole, now - SHOWN_S, now))
        height = whole.height() / len(recorder.channels)
        for at, channel in enumerate(recorder.channels):
            values = channel.calibrated(extremes[:, at].T.ravel())
            area = QRectF(whole.left(), at * height, whole.width(), height)
            colour = colour_of(channel.name, channel.role)
            if np.isfinite(values).any():
                span = fitting(values, self._ranges.get(channel.name), _LEGEND)
                self._ranges[channel.name] = span
                scale = Scale(area, now - SHOWN_S, now, *span)
                axes.draw_value_axis(painter, scale, ticks)
                draw_line(painter, area, scale.x(np.repeat(times, 2)), scale.y(values), pen(colour))
            warning = self.warnings.get(channel.name)
            text = f"{channel.name}  {channel.unit}" + (f"   {warning}" if warning else "")
            axes.draw_name(painter, area, text, colours.error if warning else colour)
        scale = Scale(whole, now - SHOWN_S, now)
        for time, text in (*recorder.markers[-20:], *recorder.comments[-20:]):
            if time > scale.start:
                draw_ticks(painter, scale.x(np.array([time])), 0, whole.bottom(), pen(colours.text))
                painter.drawText(QPointF(float(scale.x(time)) + 3, whole.bottom() - 5), text)
