from typing import Annotated

import numpy as np

import sigman

from ._averaging import Windows
from ._bins import binned
from ._table import BeatSets, check_quantities, table_of_averages


@sigman.procedure(outputs="Phases", listed=False, title="Averages in phases", like="phase_averages")
def phase_table(
    phases: list[sigman.Phase],
    quantities: dict[str, sigman.PointSet],
    bin_s: Annotated[float | None, sigman.Param(unit="s", min=1)] = None,
    drop_outliers: bool = False,
    include_doubtful: bool = False,
    by_time: bool = True,
    beat_sets: BeatSets = None,
    electrode_distance_cm: float | None = None,
    height_cm: float | None = None,
) -> sigman.Table:
    """The mean, SD and count of each quantity's sound beats in each phase or bin, and a note."""
    check_quantities(quantities)
    starts, ends, labels = zip(*binned(phases, bin_s), strict=True)
    return table_of_averages(
        {"label": labels, "start": np.array(starts), "end": np.array(ends)},
        Windows(np.array(starts), np.array(ends)),
        quantities,
        beat_sets,
        (electrode_distance_cm, height_cm),
        by_time=by_time,
        drop_outliers=drop_outliers,
    )
