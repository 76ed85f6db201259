"""A figure, drawn by the code that draws it for print."""

from typing import Any

import numpy as np
from PyQt5.QtCore import QTimer, pyqtSignal
from PyQt5.QtWidgets import QFrame, QScrollArea

from sigman.formats import figure_image
from sigman.gui.theme import theme
from sigman.model.figure import Figure
from sigman.model.inner import changed

_GRAB_PX = 12
_DELAY_MS = 120  # a run of corrections is not held up by the drawing


class FigureView(QScrollArea):
    beat_chosen = pyqtSignal(float)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True, frameShape=QFrame.NoFrame)
        self.figure: Figure | None = None
        self.canvas: Any = None
        self._style: Any = None
        self._drawn: tuple[Any, Any] = None, None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS, timeout=self.draw_now)
        self.setMinimumHeight(160)

    def show_figure(self, figure: Figure | None) -> None:
        self.figure = figure
        self._timer.start()

    def draw_now(self) -> None:
        self._timer.stop()
        if self.figure is None or self._drawn == (self.figure, theme()):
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
        # The dock is narrow, so the panels go one below the other.
        self.canvas.setMinimumSize(
            280, len(self.figure.panels) * (90 if self.figure.stacked else 190)
        )
        inks = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
        style: Any = dict.fromkeys(inks, colours.text)
        self._style = style | {"axes.facecolor": colours.base, "font.size": 7.5}
        with figure_image.styled(self._style):
            self.canvas.figure.clear()
            self.canvas.figure.set_facecolor(colours.base)
            figure_image.draw(
                changed(self.figure, columns=1, title="", caption=""), self.canvas.figure
            )
        self._drawn = self.figure, colours
        self.canvas.draw_idle()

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
