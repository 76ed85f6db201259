"""Where the user is looking and pointing. None of it is part of the project."""

from typing import NamedTuple

from PyQt5.QtCore import QObject, pyqtSignal

from sigman.model.inner import rows_of
from sigman.model.state import State

_NARROWEST_S = 0.005
SIGNALS, REVIEW, RESULTS, STUDY = PAGES = ("Signals", "Review", "Results", "Study")


class Picked(NamedTuple):
    name: str
    time: float


class Focus(QObject):
    moved = pyqtSignal()  # the range in view
    marked = pyqtSignal()  # the selection, the picked point or the current time
    hovered = pyqtSignal()
    turned = pyqtSignal()  # to another page

    def __init__(self) -> None:
        super().__init__()
        self.start, self.end = 0.0, 10.0
        self.extent = 0.0, 10.0
        self.selection: tuple[float, float] | None = None
        self.picked: Picked | None = None
        self.current: float | None = None  # where the last click or jump went
        self.beat: float | None = None  # that the jump was about, whose points may lie in the next
        self.cursor: float | None = None
        self.page = SIGNALS
        self.dragged: tuple[float, float] | None = None  # a band on its way to a new place
        self.snapping = True
        self.adding: str | None = None  # the set that a click adds to; "" for the likeliest

    @property
    def width(self) -> float:
        return self.end - self.start

    @property
    def here(self) -> float:
        in_view = self.current is not None and self.start <= self.current <= self.end
        return self.current if self.current is not None and in_view else self.start + self.width / 2

    @property
    def selection_in_view(self) -> tuple[float, float] | None:
        chosen = self.selection
        return chosen if chosen and chosen[0] < self.end and chosen[1] > self.start else None

    @property
    def has_lanes(self) -> bool:
        return self.page in (SIGNALS, REVIEW)

    def turn_to(self, page: str) -> None:
        self.page, self.cursor = page, None
        self.turned.emit()

    def show(self, start: float, end: float) -> None:
        first, last = self.extent
        width = min(max(end - start, _NARROWEST_S), 1.04 * (last - first))
        slack = 0.02 * width
        self.start = min(max((start + end - width) / 2, first - slack), last + slack - width)
        self.end = self.start + width
        self.moved.emit()
        if self.picked and not self.start <= self.picked.time <= self.end:
            self.pick(None, self.current)  # no key may change a point that cannot be seen

    def pan(self, seconds: float) -> None:
        self.show(self.start + seconds, self.end + seconds)

    def zoom(self, factor: float, about: float | None = None) -> None:
        about = self.here if about is None else about
        self.show(about - (about - self.start) * factor, about + (self.end - about) * factor)

    def go_to(
        self,
        time: float,
        *,
        widest: float | None = None,
        picked: Picked | None = None,
        beat: float | None = None,
    ) -> None:
        """Make a time the current one, and bring it into view."""
        width = min(self.width, widest or self.width)
        if width < self.width or not self.start + 0.1 * width < time < self.end - 0.1 * width:
            self.show(time - width / 2, time + width / 2)
        self.pick(picked, time, beat)

    def pick(
        self, picked: Picked | None, time: float | None = None, beat: float | None = None
    ) -> None:
        self.beat = beat
        self.picked, self.current = picked, picked.time if picked and time is None else time
        self.marked.emit()

    def select(self, selection: tuple[float, float] | None) -> None:
        self.selection, self.picked = selection, None if selection else self.picked
        self.marked.emit()

    def hover(self, time: float | None) -> None:
        self.cursor = time
        self.hovered.emit()


def extent_of(state: State) -> tuple[float, float]:
    bounds = [(each.start, each.end) for each in state.store("waveforms").values()]
    places = [rows_of(each).place for each in state.store("points").values()]
    bounds += [(float(each[0]), float(each[-1])) for each in places if len(each)]
    if not bounds:
        return 0.0, 10.0
    first, last = min(start for start, _ in bounds), max(end for _, end in bounds)
    return (first, last) if last > first else (first - 1, last + 1)
