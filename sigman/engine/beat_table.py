"""All per-beat sets side by side."""

import numpy as np

from sigman.engine.reading import is_quantity
from sigman.model.points import PointSet
from sigman.model.state import State
from sigman.model.table import Table


def per_beat_sets(state: State) -> dict[str, PointSet]:
    return {name: points for name, points in state.store("points").items() if points._per_beat}


def beat_table(state: State) -> Table:
    """A row per beat: each quantity's value, and the time of each beat or landmark."""
    sets = per_beat_sets(state)
    times = np.unique(np.concatenate([[], *(points._rows.place for points in sets.values())]))
    columns, units = {"time": times}, {"time": "s"}
    for name, points in sets.items():
        quantity, rows = is_quantity(points), points._rows
        heading = f"{name} (points)" if name == "time" else name
        columns[heading] = np.full(len(times), np.nan)
        columns[heading][np.searchsorted(times, rows.place)] = rows.value if quantity else rows.time
        units[heading] = points.unit if quantity else "s"
    return Table(columns, units=units)
