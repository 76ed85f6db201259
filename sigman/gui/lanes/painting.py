"""Drawing lines and points in pixels, at a cost that does not grow with the recording."""

import functools
from dataclasses import dataclass

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, QSize, Qt
from PyQt5.QtGui import QBitmap, QColor, QFont, QFontMetrics, QImage, QPainter, QPen, QPolygonF

from sigman.dsp.filters import runs
from sigman.gui.theme import faded
from sigman.model.arrays import Floats

_FAR = 1e5  # pixels; Qt draws nothing sensible beyond
_MOST_SMOOTH = 500  # points; a longer line is too slow to antialias
_SPECK = 3  # pixels; a dot this small looks the same when square
_ARROW = 5  # pixels, from the middle to a side
_DIAMOND = np.array([[0, -1.5], [1.5, 0], [0, 1.5], [-1.5, 0]])
LINE_STYLES = {"solid": Qt.SolidLine, "dashed": Qt.DashLine, "dotted": Qt.DotLine}


@dataclass(frozen=True)
class Scale:
    """Between times and values and the pixels of one rectangle."""

    area: QRectF
    start: float
    end: float
    low: float = 0.0
    high: float = 1.0

    def x(self, times: Floats | float) -> Floats:
        share = (np.asarray(times) - self.start) / (self.end - self.start)
        return _near(self.area.left() + share * self.area.width())

    def y(self, values: Floats | float) -> Floats:
        share = (np.asarray(values) - self.low) / (self.high - self.low)
        return _near(self.area.bottom() - share * self.area.height())

    def time(self, x: float) -> float:
        return self.start + (x - self.area.left()) / max(self.area.width(), 1) * (
            self.end - self.start
        )


def _near(pixels: Floats) -> Floats:
    return np.minimum(np.maximum(pixels, -_FAR), _FAR)


def pen(colour: str | QColor, width: float = 1.0, style: str = "solid") -> QPen:
    return QPen(QColor(colour), width, LINE_STYLES.get(style, Qt.SolidLine), Qt.RoundCap)


def polygon(x: Floats, y: Floats) -> QPolygonF:
    from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf

    points = create_qpolygonf(len(x))
    if len(x):
        ndarray_from_qpolygonf(points)[:] = np.column_stack([x, y])
    return points


def draw_line(painter: QPainter, area: QRectF, x: Floats, y: Floats, line: QPen) -> None:
    """A line that NaN breaks. A dense one is drawn as an image, which is many times faster."""
    smooth = len(x) < _MOST_SMOOTH
    scaled = painter.device().devicePixelRatioF() != 1  # Qt then strokes every pen as a wide one
    dense = len(x) > 1.2 * area.width() or (scaled and not smooth)
    if dense and line.style() == Qt.SolidLine and line.widthF() <= 1:
        _draw_columns(painter, area, x, y, line.color())
        return
    painter.setPen(line)
    painter.setRenderHint(QPainter.Antialiasing, smooth)
    for first, stop in runs(np.isfinite(y)):
        if stop - first == 1:
            painter.drawPoint(QPointF(x[first], y[first]))
        else:
            painter.drawPolyline(polygon(x[first:stop], y[first:stop]))


def _draw_columns(painter: QPainter, area: QRectF, x: Floats, y: Floats, colour: QColor) -> None:
    ratio = painter.device().devicePixelRatioF()
    width, height = int(area.width() * ratio), int(area.height() * ratio)
    if width < 1 or height < 1:
        return
    x, y = (x - area.left()) * ratio, (y - area.top()) * ratio
    # Each column is filled over all that the line passes in it: at its edges and at its points.
    edges = np.interp(np.arange(width + 1), x, y, left=np.nan, right=np.nan)
    tops, bottoms = np.fmin(edges[:-1], edges[1:]), np.fmax(edges[:-1], edges[1:])
    inside = slice(*np.searchsorted(x, [0, width]))
    columns = x[inside].astype(np.intp)
    np.fmin.at(tops, columns, y[inside])
    np.fmax.at(bottoms, columns, y[inside])
    gap = np.isnan(tops)
    tops[gap], bottoms[gap] = height, -1
    first, last = (
        np.floor(np.clip(each, -1, height)).astype(np.int16) for each in (tops, bottoms + ratio - 1)
    )
    top, stop = max(int(first.min()), 0), min(int(last.max()) + 1, height)
    if top < stop:
        kind = np.int8 if height < 127 else np.int16  # the smaller compares twice as fast
        rows = np.arange(top, stop, dtype=kind)[:, None]
        filled = (rows >= first.astype(kind)) & (rows <= last.astype(kind))
        bits = np.packbits(filled, axis=1, bitorder="little")
        mask = QBitmap.fromData(QSize(width, stop - top), bits.tobytes())
        painter.save()
        painter.setRenderHint(QPainter.Antialiasing, False)
        painter.scale(1 / ratio, 1 / ratio)
        painter.setPen(colour)
        painter.drawPixmap(round(area.left() * ratio), round(area.top() * ratio) + top, mask)
        painter.restore()


def draw_dots(painter: QPainter, x: Floats, y: Floats, colour: str, size: int) -> None:
    known = np.isfinite(y)
    if size <= _SPECK and painter.device().devicePixelRatioF() == 1:  # many: all pixels in one call
        painter.setRenderHint(QPainter.Antialiasing, False)
        painter.setPen(QColor(colour))
        across, down = np.indices((size, size)).reshape(2, -1, 1) - size // 2
        painter.drawPoints(polygon((x[known] + across).ravel(), (y[known] + down).ravel()))
        return
    dot = _dot(colour, size, painter.device().devicePixelRatioF())
    corners = np.round([x[known] - size / 2, y[known] - size / 2]).astype(int)
    for left, top in corners.T.tolist():
        painter.drawImage(left, top, dot)


@functools.lru_cache(maxsize=64)
def _dot(colour: str, size: int, ratio: float) -> QImage:
    """Stamping a picture is several times faster than drawing a circle."""
    image = QImage(round(size * ratio), round(size * ratio), QImage.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.Antialiasing)
        painter.setPen(pen(colour, size))
        painter.drawPoint(QPointF(size / 2, size / 2))
    return image


@functools.lru_cache(maxsize=256)
def label(text: str, colour: str, ground: str, font: QFont, ratio: float) -> QImage:
    """Text on a nearly opaque ground. Stamping it costs far less than setting it in each frame."""
    metrics = QFontMetrics(font)
    size = QSize(metrics.horizontalAdvance(text) + 8, metrics.height())
    image = QImage(size * ratio, QImage.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(faded(ground, 215))
    with QPainter(image) as painter:
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(0, 0, size.width(), size.height()), Qt.AlignCenter, text)
    return image


@functools.lru_cache(maxsize=512)
def shortened(text: str, font: QFont, room: int) -> str:
    """As much as fits. Nothing, where that is one letter of a longer text."""
    short = str(QFontMetrics(font).elidedText(text, Qt.ElideRight, room))
    return short if short == text or len(short) > len("M…") else ""


def draw_rings(painter: QPainter, x: Floats, y: Floats, colour: str, radius: float) -> None:
    if not len(x):
        return
    painter.setRenderHint(QPainter.Antialiasing)
    painter.setPen(pen(colour, 1.5))
    painter.setBrush(Qt.NoBrush)
    for at in np.flatnonzero(np.isfinite(y)):
        painter.drawEllipse(QPointF(x[at], y[at]), radius, radius)


def draw_diamonds(painter: QPainter, x: Floats, y: Floats, colour: str, edge: str) -> None:
    if not len(x):
        return
    painter.setRenderHint(QPainter.Antialiasing)
    painter.setPen(pen(edge))
    painter.setBrush(QColor(colour))
    for at in np.flatnonzero(np.isfinite(y)):
        painter.drawPolygon(polygon(*(4 * _DIAMOND + [x[at], y[at]]).T))


def draw_arrows(painter: QPainter, x: Floats, edge: float, way: int, colour: str) -> None:
    """Arrowheads with their tips on an edge: up if `way` is 1, else down. None overlap."""
    painter.setRenderHint(QPainter.Antialiasing)
    painter.setPen(Qt.NoPen)
    painter.setBrush(QColor(colour))
    free, y = -_FAR, edge + way * _ARROW * np.array([0, 1.3, 1.3])
    for at in np.unique(x.round()).tolist():
        if at >= free:
            painter.drawPolygon(polygon(at + _ARROW * np.array([0, -1, 1]), y))
            free = at + 3 * _ARROW


def draw_ticks(painter: QPainter, x: Floats, top: float, bottom: float, line: QPen) -> None:
    """Vertical lines, one a pixel at most."""
    painter.setRenderHint(QPainter.Antialiasing, False)
    painter.setPen(line)
    for at in set(x.astype(int).tolist()):
        painter.drawLine(at, int(top), at, int(bottom))


def draw_grid(painter: QPainter, area: QRectF, x: Floats, y: Floats, colour: str) -> None:
    """Thin opaque rectangles, which are the cheapest that Qt draws."""
    ink, (left, top, width, height) = QColor(colour), map(round, area.getRect())
    for at in x.astype(int).tolist():
        painter.fillRect(at, top, 1, height, ink)
    for at in y.astype(int).tolist():
        painter.fillRect(left, at, width, 1, ink)


def draw_band(painter: QPainter, scale: Scale, start: float, end: float, colour: QColor) -> None:
    left, right = scale.x(np.array([start, end]))
    painter.fillRect(
        QRectF(left, scale.area.top(), max(right - left, 2), scale.area.height()), colour
    )
