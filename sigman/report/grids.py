"""Tables as they are set on a page: rounded, as mean ± SD, and narrow enough to print."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sigman.model.glossary import decimals_of, label_of
from sigman.model.inner import noted_cells
from sigman.model.table import NOTE, Table
from sigman.report.headings import heading_of
from sigman.report.overview import main_quantities, quantities_of

MOST_ROWS = 150
_MOST_ACROSS = {"means": 6, "plain": 10}
_KEYS = ("subject", "group", "label", "method", "quantity", "signal", "test", "rank")
TIMES = ("time", "start", "end")
_MOST_TURNED = 6  # rows, for a table that is set on its side


class Cell(NamedTuple):
    text: str
    numeric: bool = False
    noted: bool = False


@dataclass(frozen=True)
class Grid:
    headings: list[Cell]
    rows: list[list[Cell]]


def grids_of(table: Table) -> list[Grid]:
    """One grid, or several that each repeat the columns that name a row."""
    averaged, noted = quantities_of(table), noted_cells(table)
    hidden = _saying_nothing(table)
    keys = [name for name in table.columns if name in _KEYS and name not in hidden]
    hidden |= {
        NOTE,
        "baseline",
        *keys,
        *(f"{name}{end}" for name in averaged for end in (" sd", " n")),
    }
    if "baseline" in table.columns and table["baseline"].dtype != object:
        hidden.discard("baseline")
    bounded = [
        name for name in table.columns if {f"{name} low", f"{name} high"} <= table.columns.keys()
    ]
    hidden |= {f"{name} {end}" for name in bounded for end in ("low", "high")}
    others = [name for name in table.columns if name not in hidden]
    first = main_quantities(table)
    others.sort(key=lambda name: (name in averaged, name in averaged and name not in first))
    count = min(len(table), MOST_ROWS)

    def column(name: str) -> list[Cell]:
        numeric, texts = (
            table[name].dtype != object,
            _texts(table, name, name in averaged, name in bounded),
        )
        title = heading_of(name, table.units.get(name, ""))
        cells = [Cell(texts[row], numeric, name in noted.get(row, ())) for row in range(count)]
        return [Cell(title, numeric), *cells]

    across = _MOST_ACROSS["means" if averaged or bounded else "plain"] + (2 if bounded else 0)
    if len(others) > across and count <= _MOST_TURNED and len(keys) <= 2:
        lines = [
            [Cell(title.text), *(Cell(cell.text, True, cell.noted) for cell in cells)]
            for title, *cells in map(column, (*keys, *others))
        ]
        heads = lines.pop(0)[1:] if keys else [Cell("")] * count
        return [Grid([Cell(""), *heads], lines)]
    parts = np.array_split(np.array(others, dtype=object), max(math.ceil(len(others) / across), 1))
    grids = []
    for part in parts:
        if columns := [column(name) for name in (*keys, *part)]:
            headings, *rows = map(list, zip(*columns, strict=True))
            grids.append(Grid(headings, rows))
    return grids


def change_grids(changes: Table) -> list[Grid]:
    """A group's changes with a row a marker and a column a quantity, and stars for p."""
    cells: dict[tuple[str, ...], dict[str, Cell]] = {}
    keys = [name for name in ("group", "label") if name not in _saying_nothing(changes)]
    noted = noted_cells(changes)
    for row, change in enumerate(changes["change_percent"]):
        stars = "*" * sum(changes["paired_t_p"][row] < level for level in (0.05, 0.01, 0.001))
        text = "" if np.isnan(change) else f"{change:+.1f} {stars}".strip().replace("-", "−")
        place = tuple(str(changes[key][row]) for key in keys)
        cells.setdefault(place, {})[changes["quantity"][row]] = Cell(text, True, row in noted)
    names, across = list(dict.fromkeys(changes["quantity"])), _MOST_ACROSS["plain"]
    return [
        Grid(
            [*(Cell(label_of(key)) for key in keys), *(Cell(label_of(n), True) for n in part)],
            [
                [*map(Cell, place), *(own.get(name, Cell("")) for name in part)]
                for place, own in cells.items()
            ],
        )
        for part in (names[at : at + across] for at in range(0, len(names), across))
    ]


def _saying_nothing(table: Table) -> set[str]:
    """Empty columns, the group where there is only one, and an ID that repeats the name."""
    idle = {name for name, cells in table.columns.items() if _is_empty(cells)}
    idle |= {"group"} if "group" in table.columns and set(table["group"]) == {"all"} else set()
    twice = {"id", "subject"} <= table.columns.keys() and list(table["id"]) == list(
        table["subject"]
    )
    return idle | ({"id"} if twice else set())


def notes_of(table: Table) -> list[tuple[str, str]]:
    """Each distinct note, with the rows that it is about."""
    naming = {"subject", "group", "label", "test"} - _saying_nothing(table)
    keys = [name for name in table.columns if name in naming]
    rows: dict[str, dict[str, None]] = {}
    for row, note in enumerate(table[NOTE][:MOST_ROWS] if NOTE in table.columns else ()):
        if isinstance(note, str) and note not in ("", "baseline"):
            rows.setdefault(note, {})[" ".join(str(table[key][row]) for key in keys)] = None
    every = {" ".join(map(str, row)) for row in zip(*(table[key] for key in keys), strict=True)}
    return [
        (
            "Every row" if len(names) == len(every) > 2 else ", ".join(names),
            note.removeprefix("sound: "),  # which only names the column to shade
        )
        for note, names in rows.items()
    ]


def _is_empty(cells: np.ndarray) -> bool:
    return not cells.any() if cells.dtype == object else bool(np.isnan(cells).all())


def _texts(table: Table, name: str, averaged: bool, bounded: bool) -> list[str]:
    cells = table[name][:MOST_ROWS]
    if cells.dtype == object:
        return [label_of(each) if name in ("method", "quantity") else each for each in cells]
    known = decimals_of(name, table.units.get(name, ""))
    is_round = name in TIMES and not (np.nan_to_num(cells) % 1).any()
    places = decimals_for(cells) if known is None or is_round else known

    def shown(value: Any) -> str:
        if np.isnan(value):
            return ""
        if name.endswith("_p") and value < 0.001:
            return "< 0.001"
        return f"{round(float(value), places) + 0:.{places}f}".replace("-", "−")

    texts = list(map(shown, cells))
    for row, text in enumerate(texts):
        if averaged and text and (spread := shown(table[f"{name} sd"][row])):
            texts[row] = f"{text} ± {spread}"
        if bounded and text and (low := shown(table[f"{name} low"][row])):
            texts[row] = f"{text} ({low} to {shown(table[f'{name} high'][row])})"
    return texts


def decimals_for(cells: np.ndarray) -> int:
    """Three significant digits for the column's usual value, and none for whole numbers."""
    sizes = np.abs(cells[~np.isnan(cells) & (cells != 0)].astype(float))
    if not (sizes % 1).any():
        return 0
    return int(np.clip(2 - math.floor(math.log10(np.percentile(sizes, 75))), 0, 6))
