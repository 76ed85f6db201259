"""A table's rows as a worksheet's XML, put into a workbook that openpyxl has made without them.

openpyxl makes several objects for each cell, which takes longer than the analysis behind it.
"""

import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import IO

import numpy as np
from openpyxl.utils import get_column_letter

from sigman.model.feedback import progress

LONGEST_UNWRAPPED = 88  # characters
_MOST_CHARACTERS = 32_767
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CELLS_AT_ONCE = 1 << 15
_END_OF_ROWS = b"</sheetData>"
_BYTES_A_CELL, _BYTES_A_CHARACTER = 110, 5  # at most, as for "&amp;"


@dataclass(frozen=True)
class Column:
    cells: np.ndarray
    shaded: Sequence[bool]
    styles: Mapping[tuple[bool, bool], int]  # the workbook's number for (is shaded, is wrapped)


@dataclass(frozen=True)
class Rows:
    """What goes below a sheet's header."""

    title: str
    columns: Sequence[Column]

    def xml(self) -> Iterator[str]:
        count = len(self.columns[0].cells) if self.columns else 0
        step = max(_CELLS_AT_ONCE // max(len(self.columns), 1), 1)
        for first in range(0, count, step):
            progress(f"Writing {self.title}", first / count)
            part = slice(first, first + step)
            numbers = [str(row + 2) for row in range(count)[part]]
            columns = [
                _cells(column, get_column_letter(at), part, numbers)
                for at, column in enumerate(self.columns, start=1)
            ]
            rows = zip(numbers, map("".join, zip(*columns, strict=True)), strict=True)
            yield "".join(f'<row r="{number}">{cells}</row>' for number, cells in rows)

    def most_bytes(self) -> int:
        cells = sum(len(column.cells) for column in self.columns)
        texts = (column.cells for column in self.columns if column.cells.dtype == object)
        return _BYTES_A_CELL * cells + _BYTES_A_CHARACTER * sum(sum(map(len, t)) for t in texts)


def storable(text: str) -> str:
    """`text` without what XML or a cell cannot hold."""
    return _ILLEGAL.sub(" ", text).encode("utf-8", "replace").decode()[:_MOST_CHARACTERS]


def _cells(column: Column, letter: str, part: slice, numbers: list[str]) -> list[str]:
    values, styles = column.cells[part].tolist(), column.styles
    contents: Iterable[str]
    wrapped = [False] * len(values)
    if column.cells.dtype == object:
        known = {text: _text(text) for text in set(values)}
        contents, wrapped = (
            map(known.__getitem__, values),
            [len(t) > LONGEST_UNWRAPPED for t in values],
        )
    elif column.cells.dtype == bool:
        contents = [f' t="b"><v>{value:d}</v></c>' for value in values]
    else:
        contents = [f"><v>{value:.16g}</v></c>" if math.isfinite(value) else "" for value in values]
    return [
        f'<c r="{letter}{number}" s="{styles[shaded, wraps]}"{content or "/>"}'
        if content or shaded
        else ""
        for number, content, shaded, wraps in zip(
            numbers, contents, column.shaded[part], wrapped, strict=True
        )
    ]


def _text(text: str) -> str:
    """An inline string, which no spreadsheet takes for a formula."""
    if not text:
        return ""
    return (
        f' t="inlineStr"><is><t xml:space="preserve">{escape(storable(text), False)}</t></is></c>'
    )


def copy_with_rows(book: IO[bytes], rows: Mapping[str, Rows], target: IO[bytes]) -> None:
    """Copy a workbook, and add `rows` to the sheets that they name by their path in it."""
    # The usual level of compression takes far longer, for a file that is under a tenth smaller.
    with (
        zipfile.ZipFile(book) as source,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as copy,
    ):
        for name in source.namelist():
            if (added := rows.get(f"/{name}")) is None:
                copy.writestr(name, source.read(name))
                continue
            head, tail = source.read(name).split(_END_OF_ROWS)
            with copy.open(name, "w", force_zip64=added.most_bytes() > 1 << 30) as sheet:
                sheet.write(head)
                for piece in added.xml():
                    sheet.write(piece.encode())
                sheet.write(_END_OF_ROWS + tail)
