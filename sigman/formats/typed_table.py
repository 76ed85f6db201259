"""A table as people type it: names in one row, and texts or numbers below."""

import os
import re
import zipfile
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.collector import free_name
from sigman.formats.limits import check_counts, check_file_size
from sigman.formats.options import Options, checked_options
from sigman.formats.role_guessing import words
from sigman.formats.text import layout, numbers
from sigman.formats.text.decoding import Text, is_text, split_lines
from sigman.formats.text.worksheet import sheet_rows
from sigman.model import units
from sigman.model.errors import SigmanError
from sigman.model.table import Table


def read_table(path: str | os.PathLike[str], **options: Any) -> Table:
    """Read a CSV file or a worksheet. The options are `sheet`, `decimal` and `encoding`."""
    return typed_table(Path(path), checked_options(options))


def typed_table(path: Path, options: Options) -> Table:
    header, rows = typed_rows(path, options)
    marks = numbers.decimal_marks(cell for row in rows for cell in row)
    columns: dict[str, Any] = {}
    named_units = {}
    for at, heading in enumerate(header):
        cells = [row[at] for row in rows]
        # Only brackets part a unit from the name: people call `sbp_mmHg` by all of it.
        name, unit = layout.name_and_unit(heading) if heading[-1:] in ")]" else (heading, "")
        if heading or any(cells):
            name = free_name(name or f"Column {at + 1}", columns)
            columns[name] = _column(
                cells, options, marks, f"in {name} of {path.name}", first=at == 0
            )
            named_units[name] = units.standard(unit)
    return Table(columns, units=named_units)


def _column(cells: list[str], options: Options, marks: set[str], where: str, *, first: bool) -> Any:
    given = [cell for cell in cells if not numbers.is_missing(cell)]
    wrong = [cell for cell in given if not numbers.is_number(cell)]
    if wrong and (first or len(wrong) > len(given) / 2):
        return np.array([layout.unguarded(cell) for cell in cells], dtype=object)
    if wrong:
        raise SigmanError(
            f"'{wrong[0]}' {where} is no number. Correct it, or leave the cell empty."
        )
    return numbers.to_numbers(cells, options.decimal, marks, where)[0]


def typed_rows(
    path: Path, options: Options, known: Collection[str] = ()
) -> tuple[layout.Row, list[layout.Row]]:
    """The row of names, and the filled rows below it at its width.

    `known` holds patterns of names; the first row with two of them is then the row of names.
    """
    rows = [row for row in _all_rows(path, options) if any(row)]
    widths = [sum(map(bool, row)) for row in rows]

    def is_header(row: layout.Row) -> bool:
        if known:
            return sum(any(re.match(p, words(cell)) for p in known) for cell in row) >= 2
        worded = sum(bool(cell) and not numbers.is_number(cell) for cell in row)
        return worded > max(widths) / 2 and not layout.is_comment(row)

    first = next((at for at, row in enumerate(rows) if is_header(row)), None)
    if first is None or first == len(rows) - 1:
        raise SigmanError(f"{path.name} needs a row of column names with rows below it. Add them.")
    header = [" ".join(cell.split()) for cell in rows[first]]
    check_counts(path.name, len(header))
    body = [row for row in rows[first + 1 :] if not layout.is_comment(row) and row != rows[first]]
    for row in body:
        if any(row[len(header) :]):
            raise SigmanError(
                f"The row of '{row[0]}' in {path.name} has more cells than there are names. If its "
                "numbers have decimal commas, save it with semicolons."
            )
    return header, [(row + [""] * len(header))[: len(header)] for row in body]


def _all_rows(path: Path, options: Options) -> list[layout.Row]:
    try:
        check_file_size(path)
        if zipfile.is_zipfile(path):
            return sheet_rows(path, options.sheet)
        data = Text.read(path, options.encoding).as_table().data
    except SigmanError:
        raise
    except Exception as error:  # openpyxl raises every kind for a damaged workbook
        cause = getattr(error, "strerror", None) or "it is no whole workbook"
        raise SigmanError(f"{path} cannot be read: {cause}. Check it, or save it again.") from None
    if not is_text(data):
        raise SigmanError(f"{path.name} is no text table. Save it as .xlsx or CSV.")
    lines = [line for line in split_lines(data) if not re.fullmatch(r'(?i)"?sep=."?', line)]

    def evenness(separator: str) -> int:
        counts = Counter(len(layout.split(line, separator)) for line in lines[:200] if line.strip())
        return max((rows for width, rows in counts.items() if width > 1), default=0)

    separator = max(("\t", ";", "|", ","), key=evenness)
    return [
        layout.split(line, separator if evenness(separator) else layout.SPACES) for line in lines
    ]
