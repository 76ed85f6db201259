"""The last seconds of every channel, scrolling."""

from typing import Any

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QWidget

from sigman.acquisition.recorder import Recorder
from sigman.gui.lanes.painting import Scale, draw_line, draw_ticks, pen
from sigman.gui.numbers import number_text
from sigman.gui.theme import colour_of, theme

SHOWN_S = 10.0


class LiveLanes(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.recorder: Recorder | None = None
        self.warnings: dict[str, str] = {}
        self.setMinimumSize(480, 300)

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
        height = self.height() / len(recorder.channels)
        for at, channel in enumerate(recorder.channels):
            values, area = (
                channel.calibrated(extremes[:, at].T.ravel()),
                QRectF(0, at * height, self.width(), height),
            )
            colour, low, high = (
                colour_of(channel.name, channel.role),
                np.fmin.reduce(values),
                np.fmax.reduce(values),
            )
            if np.isfinite(low):
                margin = 0.12 * (high - low) or 1.0
                scale = Scale(area, now - SHOWN_S, now, low - margin, high + 2 * margin)
                draw_line(painter, area, scale.x(np.repeat(times, 2)), scale.y(values), pen(colour))
            painter.setPen(QColor(colours.line))
            painter.drawLine(area.bottomLeft(), area.bottomRight())
            warning = self.warnings.get(channel.name)
            text = f"{channel.name}  {number_text(low, 3)} to {number_text(high, 3)} {channel.unit}"
            painter.setPen(QColor(colours.error if warning else colours.text))
            painter.drawText(
                area.adjusted(6, 0, 0, 0), Qt.AlignTop, f"{text}   ⚠ {warning}" if warning else text
            )
        scale = Scale(QRectF(self.rect()), now - SHOWN_S, now)
        for time, text in (*recorder.markers[-20:], *recorder.comments[-20:]):
            draw_ticks(painter, scale.x(np.array([time])), 0, self.height(), pen(colours.text))
            painter.drawText(QPointF(float(scale.x(time)) + 3, self.height() - 5), text)
