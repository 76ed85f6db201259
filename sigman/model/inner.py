"""The model's inner interface: what Sigman's own packages need of an item, and plug-ins do not.

Nothing outside `sigman.model` touches an item's private fields. None of this is public.
"""

from collections.abc import Iterable
from typing import Any, TypeVar, cast

from sigman.model.beats import Beats
from sigman.model.figure import Figure
from sigman.model.points import PointSet
from sigman.model.rows import Rows
from sigman.model.samples import Samples, viewed
from sigman.model.table import Table
from sigman.model.value import Immutable
from sigman.model.waveform import Waveform

_Item = TypeVar("_Item", bound=Immutable | Figure)


def changed(item: _Item, **fields: Any) -> _Item:
    """An item with other fields, unchecked. Inner ones, such as `rows`, go without underscore."""
    named = {f"_{name}" if f"_{name}" in vars(item) else name: v for name, v in fields.items()}
    return cast(_Item, item._replace(**named))


def key_of(item: Table | Figure) -> str:
    """What names the item's arrays in a project file."""
    return item._key


# Point sets


def rows_of(points: PointSet) -> Rows:
    """The columns behind a set, with a row for each beat that lacks its point too."""
    return points._rows


def is_per_beat(value: object) -> bool:
    """Whether `value` is a point set whose rows are beats."""
    return isinstance(value, PointSet) and value._per_beat


def held_back(points: PointSet) -> Rows | None:
    """The beats that a detector found in stretches that it judged unusable."""
    return points._held_back


def with_role(points: PointSet, role: str | None) -> PointSet:
    return points._with_role(role)


def placed_on(points: PointSet, signal: Waveform) -> PointSet:
    """The points with the signal's values, so that they can be dragged along it."""
    return signal._bearing(points)


def anchors_of(beats: Beats) -> PointSet:
    """The set that some beats were made from."""
    return beats._anchors


def same_kind(first: PointSet, second: PointSet) -> bool:
    """Whether two sets differ in their rows at most."""
    return vars(first) | {"_rows": None} == vars(second) | {"_rows": None}


def same_points(first: PointSet, second: PointSet) -> bool:
    mine, theirs = first._rows, second._rows
    return same_kind(first, second) and (
        mine is theirs or (len(mine) == len(theirs) and bool(mine.same_cells(theirs).all()))
    )


# Waveforms


def samples_of(signal: Waveform) -> Samples:
    """The samples as they are stored: in memory, in a file, or in parts."""
    return signal._samples


def same_samples(first: Waveform, second: Waveform) -> bool:
    """Whether two waveforms hold the very same samples, perhaps from another start."""
    mine, theirs = ([(at, part.key) for at, part in w._samples.parts()] for w in (first, second))
    return mine == theirs


def sample_index(signal: Waveform, time: float) -> int:
    """The first sample at or after `time`, within 0 to the length."""
    return signal._index(time)


def blanked(signal: Waveform, ranges: Iterable[tuple[float, float]]) -> Waveform:
    """The signal with gaps over some ranges. No sample is copied."""
    blanks = [(signal._index(start), signal._index(end)) for start, end in ranges]
    return signal._replace(_samples=viewed(signal._samples, blanks=blanks)) if blanks else signal


# Tables


def noted_cells(table: Table) -> dict[int, set[str]]:
    """For each row that has a note on its values, the columns concerned."""
    return table._noted_cells()
