"""A figure, drawn by the code that draws it for print."""

import math
from typing import Any

import numpy as np
from PyQt5.QtCore import QTimer, pyqtSignal
from PyQt5.QtWidgets import QFrame, QScrollArea

from sigman.formats import figure_image
from sigman.gui.theme import theme
from sigman.model.figure import Figure
from sigman.model.inner import changed

_GRAB_PX, _LEAST_PANEL_PX, _LEAST_LANE_PX = 12, (260, 200), 90
_DELAY_MS = 120  # a run of corrections is not held up by the drawing


class FigureView(QScrollArea):
    beat_chosen = pyqtSignal(float)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True, frameShape=QFrame.NoFrame)
        self.figure: Figure | None = None
        self.canvas: Any = None
        self._style: Any = None
        self._drawn: Any = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS, timeout=self.draw_now)
        self.setMinimumHeight(160)

    def show_figure(self, figure: Figure | None) -> None:
        self.figure = figure
        self._timer.start()

    def draw_now(self) -> None:
        self._timer.stop()
        if self.figure is None or not self.isVisible():
            return
        columns, height = self._grid(self.figure)
        if self._drawn == (self.figure, theme(), columns):
            self.canvas.setMinimumHeight(height)
            return
        import matplotlib.figure
        from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg

        if self.canvas is None:
            self.canvas = FigureCanvasQTAgg(matplotlib.figure.Figure(layout="constrained"))
            self.canvas.mpl_connect("button_press_event", self._clicked)
            self.canvas.wheelEvent = lambda event: event.ignore()
            self.canvas.draw = self._render
            self.setWidget(self.canvas)
        colours = theme()
        self.canvas.setMinimumSize(_LEAST_PANEL_PX[0], height)
        inks = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
        style: Any = dict.fromkeys(inks, colours.text)
        self._style = style | {"axes.facecolor": colours.base, "font.size": 8.5}
        with figure_image.styled(self._style):
            self.canvas.figure.clear()
            self.canvas.figure.set_facecolor(colours.base)
            figure_image.draw(changed(self.figure, columns=columns, caption=""), self.canvas.figure)
        self._drawn = self.figure, colours, columns
        self.canvas.draw_idle()

    def _grid(self, figure: Figure) -> tuple[int, int]:
        """The number of columns that gives the largest panels, and the least height for them."""
        count, (narrowest, lowest) = max(len(figure.panels), 1), _LEAST_PANEL_PX
        if figure.stacked:
            return 1, count * _LEAST_LANE_PX
        most = min(max(self.width() // narrowest, 1), count)
        options = [n for n in range(1, most + 1) if n % figure.columns == 0] or [most]

        def size(columns: int) -> float:
            height = self.height() / math.ceil(count / columns)
            return float(min(self.width() / columns / narrowest, height / lowest))

        columns = max(options, key=size)
        return columns, math.ceil(count / columns) * lowest

    def showEvent(self, _: Any) -> None:
        self._timer.start()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._timer.start()

    def _render(self) -> None:
        """Qt asks for this later, and it reads Matplotlib's settings too."""
        with figure_image.styled(self._style):
            type(self.canvas).draw(self.canvas)

    def _clicked(self, event: Any) -> None:
        if self.figure is None or event.inaxes is None:
            return
        panel = self.figure.panels[self.canvas.figure.axes.index(event.inaxes)]
        nearest, beat = float(_GRAB_PX * self.devicePixelRatioF()), np.nan
        for series in (each for each in panel.series if np.size(each.beats)):
            places = event.inaxes.transData.transform(np.column_stack([series.x, series.y]))
            distances = np.nan_to_num(np.hypot(*(places - [event.x, event.y]).T), nan=np.inf)
            if distances.min() < nearest:
                nearest, beat = distances.min(), np.asarray(series.beats)[distances.argmin()]
        if not np.isnan(beat):
            self.beat_chosen.emit(beat)
