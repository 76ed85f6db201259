"""A band across the view that shares its time axis, and pans and zooms with the wheel."""

import functools
from typing import Any

from PyQt5.QtCore import QRectF, Qt
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

from sigman.gui.focus import Focus
from sigman.gui.lanes.painting import Scale
from sigman.gui.session import Session
from sigman.gui.theme import theme

LEFT_MARGIN, RIGHT_MARGIN = 50, 42
_ZOOM_PER_NOTCH = 1.3


class Strip(QGraphicsView):
    """pyqtgraph draws the value axes. The data is drawn over them in pixels, in one pass."""

    sides: tuple[str, ...] = ()
    zero = 0.0  # the time that its ticks count from

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(frameShape=QFrame.NoFrame, alignment=Qt.AlignLeft | Qt.AlignTop)
        self.session, self.focus = session, focus
        self.setScene(QGraphicsScene(self, itemIndexMethod=QGraphicsScene.NoIndex))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self.setViewportUpdateMode(QGraphicsView.FullViewportUpdate)
        self.setFocusPolicy(Qt.ClickFocus)
        self.viewport().setMouseTracking(True)

    @functools.cached_property
    def axes(self) -> dict[str, Any]:
        """Made when first needed, so that the start screen need not wait for pyqtgraph."""
        from pyqtgraph import AxisItem

        axes, font = {side: AxisItem(side, maxTickLength=4) for side in self.sides}, self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        for axis in axes.values():
            axis.setStyle(tickFont=font, maxTickLevel=1, maxTextLevel=0)
            axis.setStyle(hideOverlappingLabels=True)
            self.scene().addItem(axis)
        return axes

    def place_axis(self, side: str, place: QRectF) -> None:
        axis = self.axes[side]
        axis.setWidth(place.width())
        axis.setGeometry(place)
        # A value axis stays as it is in a pan, but Qt's cache blurs it at a scale such as 150 %.
        cached = self.devicePixelRatioF().is_integer()
        axis.setCacheMode(axis.DeviceCoordinateCache if cached else axis.NoCache)

    def resizeEvent(self, _: Any) -> None:
        self.setSceneRect(QRectF(self.rect()))

    def restyle(self) -> None:
        self.setBackgroundBrush(QColor(theme().base))
        for axis in self.axes.values():
            axis.setPen(theme().line)
            axis.setTextPen(theme().faint)

    @property
    def area(self) -> QRectF:
        return QRectF(
            LEFT_MARGIN, 0, max(self.width() - LEFT_MARGIN - RIGHT_MARGIN, 1), self.height()
        )

    @property
    def time_scale(self) -> Scale:
        return Scale(self.area, self.focus.start, self.focus.end)

    def redraw(self) -> None:
        self.viewport().update()

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        painter.save()
        painter.setFont(self.font())
        self.draw(painter)
        painter.restore()

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def wheelEvent(self, event: Any) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.ShiftModifier:
            self.focus.pan(-(turn.x() or turn.y()) / 1200 * self.focus.width)
        else:
            self.focus.zoom(wheel_factor(event), self.time_scale.time(event.pos().x()))

    def keyPressEvent(self, event: Any) -> None:
        event.ignore()

    def leaveEvent(self, _: Any) -> None:
        self.focus.hover(None)


def wheel_factor(event: Any) -> float:
    return float(_ZOOM_PER_NOTCH ** (-event.angleDelta().y() / 120))
