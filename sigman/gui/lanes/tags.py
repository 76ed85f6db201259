"""Markers, comments and phases, sorted into the ruler's rows so that no label covers another."""

from dataclasses import dataclass

import numpy as np

from sigman.gui.focus import Picked
from sigman.gui.numbers import clock
from sigman.model.arrays import Floats
from sigman.model.phases import phases_in
from sigman.model.points import PointSet

_MOST_PHASE_ROWS = 3
_ABUTTING_S = 1e-6
_Tag = tuple[float, float, str, str]  # start, end, label, and the name of its set


@dataclass(frozen=True)
class TagRow:
    starts: Floats
    ends: Floats
    labels: list[str]
    names: list[str]
    are_phases: bool = False
    are_remarks: bool = False

    def picked(self, at: int) -> Picked:
        return Picked(self.names[at], float(self.starts[at]))

    def described(self, at: int) -> str:
        until = f" to {clock(self.ends[at], 2)}" if self.are_phases else ""
        return f"{self.labels[at]}\n{clock(self.starts[at], 2)}{until}".strip()


def tag_rows(sets: dict[str, PointSet]) -> list[TagRow]:
    """The markers' row is always there, and the others where they have something to show."""
    markers: list[_Tag] = []
    remarks: list[_Tag] = []
    phases: list[_Tag] = []
    for name, points in sets.items():
        if points.role == "phase":
            phases += [(*each, name) for each in phases_in([points])]
        else:
            pairs = zip(points.times.tolist(), points.labels, strict=True)
            tags = remarks if points.role == "comment" else markers
            tags += [(time, time, label, name) for time, label in pairs]
    return [
        _row(markers),
        *([_row(remarks, are_remarks=True)] if remarks else []),
        *(_row(each, are_phases=True) for each in _stacked(phases)),
    ]


def _stacked(phases: list[_Tag]) -> list[list[_Tag]]:
    """Each phase goes into the first row that is free at its start, or else into the last."""
    rows: list[list[_Tag]] = []
    for phase in sorted(phases):
        free = [row for row in rows if row[-1][1] <= phase[0] + _ABUTTING_S]
        if not free and len(rows) < _MOST_PHASE_ROWS:
            rows.append([])
        (free[0] if free else rows[-1]).append(phase)
    return rows


def _row(tags: list[_Tag], **kind: bool) -> TagRow:
    starts, ends, labels, names = zip(*sorted(tags), strict=True) if tags else ((),) * 4
    return TagRow(np.array(starts), np.array(ends), list(labels), list(names), **kind)
