"""A table of named columns, from a text file or a worksheet."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.packed import unpacked_name
from sigman.formats.text import body, layout, numbers
from sigman.formats.text.decoding import Text
from sigman.formats.text.layout import Layout, Row
from sigman.formats.text.worksheet import sheet_rows

_HEAD_ROWS = 2000


@dataclass(frozen=True)
class Grid:
    name: str
    names: list[str]
    units: list[str]
    columns: list[body.Column]
    preamble: list[Row]  # the rows above the data
    has_empty_rows: bool = False  # among the first rows of data

    @property
    def plain_name(self) -> Path:
        """The file's name, less the ending that packing it added."""
        return Path(unpacked_name(self.name))


def text_grid(text: Text, decimal: str | None, texts: Collection[str] = ()) -> Grid:
    """The table in a text. Columns named in `texts`, in lower case, are never numbers."""
    text = text.as_table()
    separator = layout.find_separator(text.lines, decimal, text.name)
    rows = [layout.split(line, separator) for line in text.lines]
    check_counts(text.name, max(map(len, rows[-5:]), default=0))
    found = layout.find_layout(rows, text.name, spaced=separator == layout.SPACES)
    numeric = _numeric(found, texts)
    span = text.offset(found.start), len(text.data)
    columns = body.read_columns(text, span, separator, numeric, decimal, found.names)
    return _grid(text.name, found, rows, columns, decimal, texts)


def sheet_grid(path: Path, options: Options, texts: Collection[str] = ()) -> Grid:
    rows = sheet_rows(path, options.sheet)
    found = layout.find_layout(rows[:_HEAD_ROWS], path.name)
    numeric = _numeric(found, texts)
    columns = body.columns_of(rows[found.start :], numeric, options.decimal, path.name, found.names)
    return _grid(path.name, found, rows[:_HEAD_ROWS], columns, options.decimal, texts)


def _numeric(found: Layout, texts: Collection[str]) -> list[bool]:
    pairs = zip(found.names, found.numeric, strict=True)
    return [numeric and name.lower() not in texts for name, numeric in pairs]


def _grid(
    name: str,
    found: Layout,
    rows: list[Row],
    columns: list[body.Column],
    decimal: str | None,
    texts: Collection[str],
) -> Grid:
    pad = [""] * (len(columns) - len(found.names))
    names, units = found.names + pad, found.units + pad
    marks = numbers.decimal_marks(cell for row in rows[found.start :][:50] for cell in row)
    for at, column in enumerate(columns):
        if column.dtype == object and names[at].lower() not in texts:
            # A column that is empty at first may turn out to hold numbers.
            given = [cell for cell in set(column) if not numbers.is_missing(cell)]
            if given and all(map(numbers.is_number, given)):
                where = f"in {names[at] or f'column {at + 1}'} of {name}"
                columns[at] = body.as_numbers(column.tolist(), decimal, marks, where)
    used = [at for at, each in enumerate(columns) if each.dtype != object or any(set(each))]
    filled = np.flatnonzero([any(row) for row in rows[found.start :]])
    return Grid(
        name,
        [names[at] for at in used],
        [units[at] for at in used],
        [columns[at] for at in used],
        found.preamble,
        has_empty_rows=len(set(np.diff(filled))) > 1,
    )
