"""A strip that holds traces, with a value axis on each side that fits them."""

import numpy as np

from sigman.gui.focus import Focus
from sigman.gui.lanes.content import Content
from sigman.gui.lanes.painting import Scale
from sigman.gui.lanes.strip import Strip
from sigman.gui.layout import LanePlan
from sigman.gui.session import Session
from sigman.model.arrays import Floats


class ValueStrip(Strip):
    sides = ("left", "right")

    def __init__(self, session: Session, focus: Focus, plan: LanePlan) -> None:
        super().__init__(session, focus)
        self.plan, self.content = plan, Content([], [], {}, [], [])
        self._ranges: dict[str, tuple[float, float]] = {}
        self._lines: list[tuple[Floats, Floats]] = []
        self._levels: tuple[int, Floats] | None = None
        self.off_scale: dict[int, Floats] = {}  # the times of values above (1) and below (-1) it

    def set_content(self, content: Content) -> None:
        """An edit keeps the scale. Only other items or units change it."""
        before, after = (
            [(t.ref, t.side, t.item.unit) for t in c.traces] for c in (self.content, content)
        )
        self.content = content
        self.axes["right"].setVisible(any(trace.side == "right" for trace in content.traces))
        self.refresh(rescale=before != after)

    def refresh(self, *, rescale: bool = True) -> None:
        start, end, pixels = self.focus.start, self.focus.end, int(self.area.width())
        self._lines = [trace.line(start, end, pixels) for trace in self.content.traces]
        for side, axis in self.axes.items():
            if side in self.plan.ranges:
                self._ranges[side] = self.plan.ranges[side][0], self.plan.ranges[side][1]
            elif rescale or side not in self._ranges:
                pairs = zip(self.content.traces, self._lines, strict=True)
                values = np.concatenate([[], *(y for trace, (_, y) in pairs if trace.side == side)])
                legend = (self.fontMetrics().height() + 4) / max(self.height(), 70)
                self._ranges[side] = fitting(values, self._ranges.get(side), legend)
            if tuple(axis.range) != self._ranges[side]:
                axis.setRange(*self._ranges[side])
                self._levels = None
        fitted = rescale and not self.plan.ranges
        self.off_scale = {} if fitted else self._beyond_the_scale()
        self.redraw()

    def _beyond_the_scale(self) -> dict[int, Floats]:
        found = {1: np.empty(0), -1: np.empty(0)}
        for trace, (times, values) in zip(self.content.traces, self._lines, strict=True):
            low, high = self._ranges[trace.side]
            for way, beyond in ((1, values > high), (-1, values < low)):
                found[way] = np.append(found[way], times[beyond])
        return {way: times for way, times in found.items() if len(times)}

    def scale(self, side: str = "left") -> Scale:
        return Scale(self.area, self.focus.start, self.focus.end, *self._ranges.get(side, (0, 1)))

    @property
    def grid_heights(self) -> Floats:
        """The pixels of the left axis's numbers."""
        if self._levels is None or self._levels[0] != self.height():
            scale = self.scale()
            ticks = self.axes["left"].tickValues(scale.low, scale.high, self.height())
            self._levels = self.height(), scale.y(np.array(ticks[0][1] if ticks else []))
        return self._levels[1]

    def set_range(self, low: float, high: float, side: str = "left") -> None:
        self.plan.ranges[side] = [low, high]
        self.refresh()

    def stretch(self, factor: float, shift: float = 0.0, side: str = "left") -> None:
        """Scale the values by hand, and move them by a share of the lane's height."""
        low, high = self._ranges[side]
        middle, half = (low + high) / 2 + shift * (high - low), (high - low) / 2 * factor
        if 1e-9 * abs(middle) < half < 1e15:
            self.set_range(middle - half, middle + half, side)

    def fit(self) -> None:
        self.plan.ranges.clear()
        self._ranges.clear()
        self.refresh()

    def side_at(self, x: float) -> str | None:
        return "left" if x < self.area.left() else "right" if x > self.area.right() else None


def fitting(values: Floats, now: tuple[float, float] | None, legend: float) -> tuple[float, float]:
    """A range with the values below the legend. One that still serves stays, for a calm pan."""
    low, high = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    if not np.isfinite(high - low):
        return now or (0.0, 1.0)
    span = (high - low) or max(abs(high), 1.0)
    whole = span / (0.86 - legend)
    if now and now[0] < low and high < now[1] - legend * whole and now[1] - now[0] < 1.4 * whole:
        return now
    return float(low - 0.1 * whole), float(low + 0.9 * whole)
