"""Laying corrections and exclusions over the points that a step found."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from sigman.dsp.witnesses import Witnesses
from sigman.engine.compute.edit_checks import checked_edits
from sigman.model import units
from sigman.model.arrays import Floats, nearest
from sigman.model.document import Correction, Item
from sigman.model.inner import changed, held_back, is_per_beat, rows_of, with_role
from sigman.model.points import PointSet
from sigman.model.roles import EVENT_ROLES
from sigman.model.rows import Rows
from sigman.model.stretches import Stretch, without_range
from sigman.model.waveform import Waveform

TOLERANCE_S = 0.15  # how far a correction follows a point or a beat that was found anew
LONGEST_CYCLE_S = 3.0
REMOVED = "removed by hand"
_TOLERANCE_TEXT = f"{1000 * TOLERANCE_S:.0f} ms"


class Layers(NamedTuple):
    """An item as it was imported or computed, and all that decides how it is shown."""

    raw: Any
    settings: Mapping[str, Any]
    corrections: tuple[Correction, ...] = ()
    excluded: tuple[Stretch, ...] = ()
    unusable: tuple[Stretch, ...] = ()
    signal: Any = None  # the waveform that corrected points take their values from
    witnesses: Witnesses | None = None


def presented(name: str, layers: Layers) -> tuple[Item, dict[int, str]]:
    """The item as users see it, and why each correction that does not apply does not."""
    item, settings = changed(layers.raw, name=name), layers.settings
    if not isinstance(item, PointSet):
        return changed(item, **settings), {}
    item = with_role(item, settings.get("role", item.role))
    item = _overruled(item, [each for each in layers.corrections if each.kind == "use"])
    by_point = [each for each in layers.corrections if each.kind != "use"]
    found, (item, unapplied) = item, corrected(item, by_point, layers.signal)
    if layers.witnesses is not None:
        applied = [each for each in by_point if each.id not in unapplied]
        item = checked_edits(found, item, applied, layers.witnesses)
    item = excluded(excluded(item, layers.unusable, spare_edits=True), layers.excluded)
    return changed(item, unit=settings.get("unit", item.unit)), unapplied


def _overruled(points: PointSet, uses: Sequence[Correction]) -> PointSet:
    """The set with its unusable stretches cut where the user wants the signal used."""
    if not points.unusable:
        return points
    unusable, rows = points.unusable, rows_of(points)
    for each in uses:
        unusable = without_range(unusable, each.time or 0.0, each.new_time or 0.0)
    if uses and (held := held_back(points)) is not None:
        rows = Rows.joined([rows, held.take(~held.within(unusable))])
    gaps = set(points.gaps) - {each[:2] for each in points.unusable}
    gaps |= {each[:2] for each in unusable if points.role == "beat"}
    return changed(points, rows=rows, held_back=None, unusable=unusable, gaps=tuple(sorted(gaps)))


def follows_beats(points: PointSet) -> bool:
    """Whether the set has a row for each beat of another set, rather than rows of its own."""
    return is_per_beat(points) and points.role != "beat"


def corrected(
    points: PointSet, corrections: Sequence[Correction], signal: Waveform | None
) -> tuple[PointSet, dict[int, str]]:
    """The corrected set, and why each correction that does not apply does not."""
    if not corrections:
        return points, {}
    rows, per_beat = rows_of(points), follows_beats(points)
    columns = {name: column.copy() for name, column in rows.columns().items()}
    targets = _targets(points, corrections)
    values = _values(points, corrections, signal)
    unapplied: dict[int, str] = {}
    dropped, added = [], []
    for correction, value in zip(corrections, values, strict=True):
        row = targets.get(correction.id)
        cells = _cells(correction, value, per_beat, points.role in EVENT_ROLES)
        if correction.new_time is not None and _off_signal(points, signal, value):
            unapplied[correction.id] = f"'{points.on}' has no samples there"
        elif correction.kind == "add" and not per_beat:
            added.append(Rows.missing(np.zeros(1)).assigned([0], **cells))
        elif row is None:
            what = "beat" if per_beat else "point"
            unapplied[correction.id] = f"no {what} lies within {_TOLERANCE_TEXT}"
        elif correction.kind == "remove" and not per_beat:
            dropped.append(row)
        elif correction.kind == "keep" and np.isnan(rows.time[row]):
            columns["edited"][row] = True  # seen and accepted as missing
        else:
            for name, cell in cells.items():
                columns[name][row] = cell
    kept = Rows(**columns).take(np.delete(np.arange(len(rows)), dropped))
    rows = Rows.joined([kept, *added])
    return changed(points, rows=_one_per_beat(rows) if points.role == "beat" else rows), unapplied


def _targets(points: PointSet, corrections: Sequence[Correction]) -> dict[int, int]:
    """The row that each correction concerns. Of two that claim one row, the nearer gets it."""
    place, per_beat = rows_of(points).place, follows_beats(points)
    claims = [
        (each.id, anchor)
        for each in corrections
        if (anchor := each.beat if per_beat else each.time) is not None
    ]
    found = nearest(place, [anchor for _, anchor in claims], TOLERANCE_S).tolist()
    ranked = sorted(
        (abs(place[row] - anchor), -identity, row)
        for (identity, anchor), row in zip(claims, found, strict=True)
        if row >= 0
    )
    owners: dict[int, int] = {}
    for _, negated, row in ranked:
        # Markers may share a time, and then each has a row of its own.
        twins = range(*np.searchsorted(place, [place[row], np.nextafter(place[row], np.inf)]))
        if (free := next((twin for twin in twins if twin not in owners), None)) is not None:
            owners[free] = -negated
    return {identity: row for row, identity in owners.items()}


def _values(points: PointSet, corrections: Sequence[Correction], signal: Waveform | None) -> Floats:
    times = np.array([np.nan if each.new_time is None else each.new_time for each in corrections])
    scale = None if signal is None else units.factor(signal.unit, points.unit)
    if signal is None or scale is None:
        return np.full(len(times), np.nan)
    return signal.at(times) * scale


def _off_signal(points: PointSet, signal: Waveform | None, value: float) -> bool:
    return signal is not None and points.role not in EVENT_ROLES and bool(np.isnan(value))


def _cells(correction: Correction, value: float, per_beat: bool, marker: bool) -> dict[str, object]:
    cells: dict[str, object] = {"edited": True, "quality": 1.0, "reason": ""}
    if correction.kind == "remove":
        return cells | {"time": np.nan, "value": np.nan, "quality": 0.0, "reason": REMOVED}
    if correction.label is not None:
        cells["label"] = correction.label
    if correction.new_time is not None:
        cells["time"] = correction.new_time
        if not per_beat:
            cells["place"] = correction.new_time
        if not marker:  # the height of a pulse, or a phase's length, stays wherever it is put
            cells["value"] = value
    return cells


def _one_per_beat(rows: Rows) -> Rows:
    """Where a beat placed by hand has since been detected too, the one by hand stands."""
    doubled = ~rows.edited & (nearest(rows.place[rows.edited], rows.place, TOLERANCE_S) >= 0)
    rows = rows.take(~doubled)
    return rows.take(np.diff(rows.place, prepend=-np.inf) > 0)


def excluded(
    points: PointSet, exclusions: Sequence[Stretch], spare_edits: bool = False
) -> PointSet:
    """The set without the points in excluded ranges, and those whose cycle touches one."""
    if not exclusions or points.role in EVENT_ROLES:
        return points
    rows = rows_of(points)
    first = last = rows.place
    if follows_beats(points):
        lengths = np.diff(
            rows.place[-2:], prepend=rows.place[-2:][:1]
        )  # the last is as the one before
        ends = np.append(rows.place[1:], rows.place[-1:] + lengths[-1:])
        ends = np.fmin(ends, rows.place + LONGEST_CYCLE_S)
        first, last = np.fmin(first, rows.time), np.fmax(np.nextafter(ends, rows.place), rows.time)
    reasons = np.full(len(rows), "", dtype=object)
    inside = np.zeros(len(rows), dtype=bool)
    for each in exclusions:
        touched = (first < each.end) & (last >= each.start)
        reasons[touched] = each.reason
        inside |= touched
    if spare_edits:
        inside &= ~(rows.edited & rows.present)
    gaps = points.gaps
    if points.role == "beat":
        gaps = tuple(sorted({*gaps, *((each.start, each.end) for each in exclusions)}))
    return changed(points, rows=rows.emptied(inside, reasons[inside]), gaps=gaps)
