"""The ranges of time that the rows of a table stand for, and the beats behind its numbers."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sigman.engine.compute.dependencies import is_quantity
from sigman.engine.compute.graph import Graph
from sigman.engine.summaries.beat_table import per_beat_sets
from sigman.model.arrays import Floats
from sigman.model.document import Ref, Step
from sigman.model.inner import rows_of
from sigman.model.state import State
from sigman.model.table import Table, quantity_of
from sigman.model.trust import first_cause

AVERAGING = ("marker_table", "phase_table")


class Windows(NamedTuple):
    starts: Floats
    ends: Floats
    around: Step | None = None  # the step that lays them around markers, if one does


def windows_of(state: State, name: str) -> Windows | None:
    """A range for each row of a table; None if its rows are not ranges of time."""
    ref = Ref("tables", name)
    table, step = state.items.get(ref), Graph(state.document).makers.get(ref)
    if not isinstance(table, Table):
        return None
    if all(n in table.columns and table[n].dtype != object for n in ("start", "end")):
        return Windows(table["start"], table["end"])
    if step is None or "time" not in table.columns:
        return None
    times, settings = table["time"], step.parameters
    if {"before_s", "after_s"} <= settings.keys():
        if "epoch_s" in settings and not _has_markers(state, step):
            return Windows(times, times + settings["epoch_s"])
        ends = np.nextafter(times + settings["after_s"], np.inf)
        return Windows(times - settings["before_s"], ends, step)
    averages = step.inputs.get("averages")
    return windows_of(state, averages.name) if isinstance(averages, Ref) else None


def _has_markers(state: State, step: Step) -> bool:
    return not any("over epochs" in note for note in state.results[step.id].notes)


def tables_of_averages(state: State) -> dict[str, Windows]:
    names = [
        ref.name
        for step in state.document.steps
        if step.procedure in AVERAGING
        for ref in step.outputs.values()
    ]
    return {name: found for name in names if (found := windows_of(state, name))}


def sets_behind(state: State, table: str, column: str, texts: Collection[str]) -> list[str]:
    """The per-beat quantities behind a number, which `texts` in its row may help to tell."""
    sets = per_beat_sets(state)
    quantities = [name for name, each in sets.items() if is_quantity(each)]
    step = Graph(state.document).makers.get(Ref("tables", table))
    inputs = [ref.name for ref in step.named_inputs() if ref.store == "points"] if step else []
    of_beats = ["RR" for name in inputs if name in sets and sets[name].role == "beat"]
    for names in (
        [quantity_of(column)],
        texts,
        [name for name, each in sets.items() if each.on in texts],
        [*of_beats, *inputs],
        ["HR", "MAP"],
    ):
        if found := [name for name in dict.fromkeys(names) if name in quantities]:
            return found
    return quantities[:1]


def beats_behind(state: State, names: list[str], start: float, end: float) -> Table:
    """A row for each beat in a range: its values, and whether each is sound or why it is not."""
    sets = {name: per_beat_sets(state)[name] for name in names}
    rows = {name: rows_of(points).between(start, end) for name, points in sets.items()}
    times = np.unique(np.concatenate([[], *(each.place for each in rows.values())]))
    columns, notes = {"time": times}, [list[str]() for _ in times]
    for name, own in rows.items():
        places = np.searchsorted(times, own.place)
        columns[name] = np.full(len(times), np.nan)
        columns[name][places] = own.value
        for at in np.flatnonzero(own.doubtful | ~own.present):
            word = "doubtful" if own.present[at] else "missing"
            cause = first_cause(own.reason[at]).removeprefix("doubtful ")
            notes[places[at]].append(f"{name}: {word}, {cause}")
    texts = np.array(["; ".join(each) for each in notes], dtype=str)
    units = {"time": "s"} | {name: points.unit for name, points in sets.items()}
    return Table({**columns, "note": texts}, units=units)
