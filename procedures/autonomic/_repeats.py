"""One autonomic test in each of several phases."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sigman

from ._manoeuvres import marker_events
from ._ranges import table_of

Result = tuple[sigman.Table, sigman.Figure]
_MOST_DRAWN = 6


def phases_to_test(
    phases: list[sigman.Phase] | None,
    labels: tuple[str, ...],
    usual_label: str,
    markers: dict[str, sigman.PointSet],
    start: float | None,
) -> list[sigman.Phase]:
    """Those with the given labels. Where nothing else shows the test, those named like it."""
    if labels:
        known = {each.label for each in phases or ()}
        if unknown := set(labels) - known:
            there = ", ".join(sorted(known)) or "none"
            raise sigman.SigmanError(f"No phase is labelled '{min(unknown)}'. There are: {there}.")
        return [each for each in phases or () if each.label in labels]

    def fits(label: str) -> bool:
        return bool(re.fullmatch(rf"(?:{usual_label})(?: \d+)?", label, re.IGNORECASE))

    marked = any(
        re.fullmatch(usual_label, text, re.IGNORECASE) for _, text in marker_events(markers)
    )
    return (
        [] if start is not None or marked else [each for each in phases or () if fits(each.label)]
    )


def row_for_each(phases: list[sigman.Phase], test: Callable[[float, float], Result]) -> Result:
    """A phase in which the test cannot be read gets the cause as its note."""
    rows: list[dict[str, Any]] = []
    units: dict[str, str] = {}
    panels, problems = [], []
    for start, end, label in phases:
        try:
            table, figure = test(start, end)
        except sigman.SigmanError as error:
            problems.append(error)
            rows.append({"label": label, "start": start, "end": end, "note": str(error)})
            continue
        rows.append(
            {"label": label}
            | {name: cells[0] for name, cells in table.columns.items()}
            | {"note": ""}
        )
        units |= table.units
        panels.append([replace(panel, title=label) for panel in figure.panels])
    if not panels:
        raise problems[0]
    shown = [panel for some in panels[:_MOST_DRAWN] for panel in some]
    return table_of(rows, units), sigman.Figure(shown, columns=len(panels[0]) if panels[1:] else 1)
