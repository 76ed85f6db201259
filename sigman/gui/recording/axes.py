"""Axes for live plots, which are drawn whole many times a second."""

from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QPainter
from PyQt5.QtWidgets import QWidget

from sigman.gui.lanes import painting
from sigman.gui.lanes.painting import Scale
from sigman.gui.lanes.ticks import time_ticks, value_ticks
from sigman.gui.numbers import clock, fixed_text
from sigman.gui.theme import theme, tinted
from sigman.model.arrays import Floats

LEFT_PX, RIGHT_PX = 50, 18


def plot_area(widget: QWidget, painter: QPainter) -> QRectF:
    below = painter.fontMetrics().height() + 3
    return QRectF(LEFT_PX, 0, widget.width() - LEFT_PX - RIGHT_PX, widget.height() - below)


def draw_time_axis(painter: QPainter, scale: Scale) -> Floats:
    """Gives the ticks' pixels."""
    times, decimals = time_ticks(scale.start, scale.end, scale.area.width())
    times = times[times >= 0]
    for time, x in zip(times.tolist(), scale.x(times).tolist(), strict=True):
        _stamp(painter, clock(time, decimals), theme().faint, x, scale.area.bottom() + 2, 0.5)
    return scale.x(times)


def draw_value_axis(painter: QPainter, scale: Scale, time_pixels: Floats) -> None:
    """With the grid."""
    area, half = scale.area, painter.fontMetrics().height() / 2
    values, decimals = value_ticks(scale.low, scale.high, area.height())
    heights = scale.y(values)
    painting.draw_grid(painter, area, time_pixels, heights, tinted(theme().faint, 0.13).name())
    painter.fillRect(QRectF(0, area.bottom(), area.right(), 1), tinted(theme().faint, 0.3))
    for value, y in zip(values.tolist(), heights.tolist(), strict=True):
        if area.top() + half < y < area.bottom() - half:
            _stamp(painter, fixed_text(value, decimals), theme().faint, area.left(), y - half, 1)


def draw_name(painter: QPainter, area: QRectF, text: str, colour: str) -> None:
    _stamp(painter, text, colour, area.left() + 4, area.top() + 2, 0)


def _stamp(painter: QPainter, text: str, colour: str, x: float, top: float, left: float) -> None:
    """`left` is the share of the text that lies to the left of `x`."""
    ratio = painter.device().devicePixelRatioF()
    image = painting.label(text, colour, theme().base, painter.font(), ratio)
    painter.drawImage(round(x - left * image.width() / ratio), round(top), image)
