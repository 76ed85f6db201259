"""Going through the doubts, on whichever page shows lanes."""

from collections.abc import Callable

import numpy as np
from PyQt5.QtCore import QObject, pyqtSignal

from sigman.engine import workbench
from sigman.engine.project import Project
from sigman.engine.summaries.review import Doubt
from sigman.gui.focus import Focus, Picked
from sigman.gui.numbers import clock, span_text
from sigman.gui.session import Session
from sigman.model.arrays import Floats
from sigman.model.inner import is_per_beat, rows_of
from sigman.model.state import State

WIDEST_S, LONGEST_BEAT_S = 6.0, 1.5
_BEFORE_S = 0.1


def current_beat(state: State, focus: Focus) -> tuple[Floats, int]:
    """The times of all beats, and the place of the one that the user is at."""
    sets = (each for each in state.store("points").values() if each.role == "beat")
    times = next((each.times for each in sets), np.empty(0))
    time = focus.beat if focus.beat is not None and focus.here == focus.current else focus.here
    points = state.store("points").get(focus.picked.name) if focus.picked else None
    if focus.picked and points is not None and is_per_beat(points):  # a notch may follow the next R
        rows = rows_of(points)
        time = next(iter(rows.place[np.abs(rows.time - focus.picked.time) < 1e-6]), time)
    return times, max(int(np.searchsorted(times, time + _BEFORE_S)) - 1, 0)


def last_time(doubt: Doubt) -> float:
    return doubt.end or (doubt.run or (doubt,))[-1].beat


def when(doubt: Doubt) -> str:
    return (
        clock(doubt.beat, 1)
        if last_time(doubt) == doubt.beat
        else span_text(doubt.beat, last_time(doubt), 0)
    )


class Reviewer(QObject):
    moved = pyqtSignal()

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self._session, self._focus = session, focus
        self._shown: Doubt | None = None
        self._place = 0  # where that one stood in the queue

    @property
    def doubts(self) -> list[Doubt]:
        return [doubt for doubt, _ in self._session.queue]

    @property
    def place(self) -> int | None:
        """That of the doubt which the user is looking at."""
        now, shown = self._focus.current, self._shown
        for at, doubt in enumerate(self.doubts if now is not None and shown else ()):
            is_same = shown and (doubt.beat, doubt.signal) == (shown.beat, shown.signal)
            if (
                is_same
                and now is not None
                and -_BEFORE_S <= now - doubt.beat < last_time(doubt) - doubt.beat + LONGEST_BEAT_S
            ):
                return at
        return None

    def show(self, doubt: Doubt) -> None:
        self._shown, self._place = doubt, self.doubts.index(doubt)
        picked = None if doubt.missing or doubt.end else Picked(doubt.names[0], doubt.time)
        self._focus.go_to(doubt.time, widest=WIDEST_S, picked=picked, beat=doubt.beat)
        if last_time(doubt) > doubt.beat:
            self._focus.show(doubt.beat - WIDEST_S / 2, last_time(doubt) + WIDEST_S / 2)
        self.moved.emit()

    def step(self, way: int = 0) -> None:
        """Once a doubt is settled, the next stands in its place."""
        if doubts := self.doubts:
            place = self.place
            wanted = self._place + min(way, 0) if place is None else place + way
            self.show(doubts[min(max(wanted, 0), len(doubts) - 1)])

    def start_again(self) -> None:
        self._shown, self._place = None, 0

    def accept(self) -> None:
        self._settle(workbench.accept, "Accepted")

    def exclude(self) -> None:
        self._settle(workbench.exclude, "Excluded")

    def _settle(self, how: Callable[[Project, Doubt], None], done: str) -> None:
        """Only a beat that the user is looking at is settled. Otherwise it is shown first."""
        if not self.doubts:
            self._session.said.emit("There is nothing to review.")
        elif (place := self.place) is None:
            self.step()
        else:
            doubt = self.doubts[place]
            if self._session.edit(lambda project: how(project, doubt)):
                what = f"{', '.join(doubt.names)} at {when(doubt)}"
                self._session.said.emit(f"{done} {what}. Ctrl+Z takes that back.")
                self._shown, self._place = None, place
                self.step()
