"""The ranges that a measure of variability gives a row for."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np

import sigman

from ..averages._bins import NO_PHASES, binned
from ._manoeuvres import marker_events

_ROWS = {
    "range": ("Whole range", "One row for all beats from the start to the end."),
    "phase": ("Each phase", "A row for each phase."),
    "epoch": ("Each epoch", "A row for each epoch of a fixed length."),
}
By = Annotated[
    Literal["range", "phase", "epoch"], sigman.Param(label="Measure over", choices=_ROWS)
]
Epoch = Annotated[float, sigman.Param(unit="s", min=10, only_if={"by": ("epoch",)})]
Bin = Annotated[float | None, sigman.Param(unit="s", min=10)]

_MOST_EPOCHS = 20_000
_FILE_ENDS_S = 3.0  # a phase may reach this far past the first or last beat, and be whole


def ranges_of(
    beats: sigman.Beats,
    span: tuple[float | None, float | None],
    by: str,
    epoch_s: float,
    phases: list[sigman.Phase] | None,
    markers: dict[str, sigman.PointSet] | None = None,
    bin_s: float | None = None,
) -> list[sigman.Phase]:
    """Without named phases, a phase runs from each marker to the next."""
    if len(beats) < 3:
        raise sigman.SigmanError("There are fewer than three beats. Check the ECG.")
    start, end = (
        beats.times[0] if span[0] is None else span[0],
        beats.times[-1] if span[1] is None else span[1],
    )
    if end <= start:
        raise sigman.SigmanError(f"The end, {end:g} s, must come after the start, {start:g} s.")
    if by == "phase" and phases:
        return _within(binned(phases, bin_s), start, end)
    edges = [(start, "")]
    if by == "phase":
        if markers is None:
            raise sigman.SigmanError(NO_PHASES)
        events = marker_events(markers)
        edges += [pair for pair in events if start <= pair[0] < end]
        # A label stands for the whole time up to the next marker.
        if edges[1:] and span[1] is not None and any(time > end for time, _ in events):
            edges[-1] = edges[-1][0], _cut_label(edges[-1][1], edges[-1][0], end)
    elif by == "epoch":
        if end - start > _MOST_EPOCHS * epoch_s:
            raise sigman.SigmanError(
                f"From {start:g} to {end:g} s there would be over {_MOST_EPOCHS} epochs, which is "
                "the limit. Check start and end, or lengthen epoch_s."
            )
        edges = [(at, "") for at in np.arange(start, end, epoch_s)]
    ranges = [
        sigman.Phase(first, last, label or f"{first:.0f}–{last:.0f} s")
        for (first, label), (last, _) in pairwise([*edges, (end, "")])
        if last > first
    ]
    return binned(ranges, bin_s) if by == "phase" else ranges


def _within(phases: list[sigman.Phase], start: float, end: float) -> list[sigman.Phase]:
    found = []
    for phase in phases:
        first, last = max(phase.start, start), min(phase.end, end)
        if max(first - phase.start, phase.end - last) <= _FILE_ENDS_S:
            found.append(phase)
        elif last > first:
            found.append(sigman.Phase(first, last, _cut_label(phase.label, first, last)))
    if not found:
        raise sigman.SigmanError(f"No phase lies between {start:g} and {end:g} s. Check the range.")
    return found


def _cut_label(label: str, start: float, end: float) -> str:
    return f"{label}, only {start:.0f}–{end:.0f} s".removeprefix(", only ")


def table_of(rows: Sequence[Mapping[str, Any]], units: Mapping[str, str]) -> sigman.Table:
    """A table with every column that any row has, and the note last."""
    names = sorted(dict.fromkeys(name for row in rows for name in row), key="note".__eq__)
    columns = {
        name: [row.get(name, "" if name == "note" else None) for row in rows] for name in names
    }
    return sigman.Table(columns, units={"start": "s", "end": "s", **units})
