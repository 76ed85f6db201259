"""The figures that go with a table."""

from collections.abc import Iterable

import numpy as np

from sigman.model.figure import Figure, Panel, Series
from sigman.model.table import Table
from sigman.report.headings import heading_of
from sigman.report.overview import main_quantities

_ENDINGS = (" plot", " plots", " chart", " page")
_NAMED_OTHERWISE = {
    "Summary": "Group plots",
    "Means": "Group plots",
    "Means by phase": "Group plots by phase",
    "Ensembles": "Ensemble beats",
}
_MOST_COURSES = 6


def figures_of(table: str, figures: Iterable[str]) -> list[str]:
    own = [*(table + end for end in _ENDINGS), _NAMED_OTHERWISE.get(table)]
    return [name for name in figures if name in own]


def courses(table: Table) -> Figure:
    """The main quantities of a table of averages, from row to row."""
    places, labels = np.arange(len(table)), list(table["label"])
    names = [
        name
        for name in main_quantities(table)
        if name not in ("SBP", "DBP", "LVET", "PEP", "RR", "PP")
    ]
    panels = [
        Panel(
            [Series("line", places, table[name], errors=table[f"{name} sd"], colour_as=name)],
            y_label=heading_of(name, table.units.get(name, "")),
            categories=labels,
        )
        for name in names[:_MOST_COURSES]
    ]
    return Figure(panels, columns=2)
