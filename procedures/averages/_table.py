"""The columns that every table of averages has."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np

import sigman

from ._averaging import Averages, Windows, averages
from ._plausibility import cautions
from ._window_notes import window_notes

BeatSets = Annotated[dict[str, sigman.PointSet] | None, sigman.Input(role="beat")]


def table_of_averages(
    heads: dict[str, Any],
    windows: Windows,
    quantities: Mapping[str, sigman.PointSet],
    beat_sets: BeatSets,
    lengths_cm: tuple[float | None, float | None],
    given: Mapping[str, Averages] | None = None,
    **rules: bool,
) -> sigman.Table:
    """`heads`, then the mean, SD and count of each quantity in each window, and the note.

    Args:
        heads: The label of each window, and its times.
        lengths_cm: The electrode distance and the height, if they are known.
        given: Averages that do not depend on the windows.
    """
    columns, units, given = dict(heads), dict.fromkeys(heads.keys() - {"label"}, "s"), given or {}
    for name, points in quantities.items():
        headings = (name, f"{name} sd", f"{name} n")
        if name == "note" or any(heading in columns for heading in headings):
            raise sigman.SigmanError(f"The column for '{name}' is taken. Rename that point set.")
        columns |= zip(headings, given.get(name) or averages(points, windows, **rules), strict=True)
        units |= dict.fromkeys(headings[:2], points.unit)
    implausible = cautions(quantities, *lengths_cm)
    for text in dict.fromkeys(implausible.values()):
        sigman.warn(f"{', '.join(n for n in implausible if implausible[n] == text)}: {text}.")
    timed = {name: points for name, points in quantities.items() if name not in given}
    notes = np.array(window_notes(windows, timed, beat_sets or {}, implausible), dtype=str)
    return sigman.Table(columns | {"note": notes}, units=units)


def check_quantities(quantities: Mapping[str, sigman.PointSet]) -> None:
    if not quantities:
        raise sigman.SigmanError("There is nothing to average. Run hemodynamics or r_peaks first.")
