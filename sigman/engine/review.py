"""The beats that need a look: doubtful and missing points, once for each beat and signal."""

from dataclasses import dataclass, replace

import numpy as np

from sigman.engine.overlay import EXCLUDED
from sigman.engine.project import Project
from sigman.model.points import PointSet
from sigman.model.state import State

DOUBTFUL = 0.5
_MISSING = 0.25  # its place among the qualities: a wrong value does more harm than none
_TOUCH_S = 0.002


@dataclass(frozen=True)
class Doubt:
    quality: float
    beat: float
    time: float  # of the point, or where it would be
    signal: str | None
    names: tuple[str, ...]  # the point sets concerned, the worst first
    reason: str
    missing: bool


def doubts(state: State) -> list[Doubt]:
    """Worst first. What the user has accepted, corrected or excluded is settled."""
    groups: dict[tuple[float, str | None], list[Doubt]] = {}
    for name, points in state.store("points").items():
        if points._per_beat and (points.on or points.role == "beat"):
            for doubt in _doubts_of(name, points):
                groups.setdefault((doubt.beat, doubt.signal), []).append(doubt)
    merged = []
    for group in groups.values():
        group.sort(key=lambda each: each.quality)
        names = tuple(each.names[0] for each in group)
        merged.append(replace(group[0], names=names))
    return sorted(merged, key=lambda each: (each.quality, each.beat))


def _doubts_of(name: str, points: PointSet) -> list[Doubt]:
    rows = points._rows
    present = rows.present
    open_rows = np.flatnonzero(~rows.edited & (~present | (rows.quality < DOUBTFUL)))
    delay = float(np.median((rows.time - rows.place)[present])) if present.any() else 0.0
    found = []
    for row in open_rows.tolist():
        reason, beat = str(rows.reason[row]), float(rows.place[row])
        follows = reason.startswith("needs ")  # it only repeats what is said of another point
        if present[row]:
            quality, time = float(rows.quality[row]), float(rows.time[row])
            found.append(Doubt(quality, beat, time, points.on, (name,), reason, missing=False))
        elif not follows and not reason.startswith(EXCLUDED):
            found.append(Doubt(_MISSING, beat, beat + delay, points.on, (name,), reason, True))
    return found


def accept(project: Project, doubt: Doubt) -> None:
    with project.action("Accept a beat"):
        for name in doubt.names:
            project.accept_point(name, doubt.beat)


def exclude(project: Project, doubt: Doubt) -> None:
    # A beat's own point must lie in the range. For any other, the beat before must not touch it.
    start = doubt.time - _TOUCH_S / 2
    if doubt.missing or project.points[doubt.names[0]].role != "beat":
        start = max(start, doubt.beat + _TOUCH_S)
    project.exclude(start, start + _TOUCH_S, signal=doubt.signal, reason=doubt.reason)
