"""A worksheet's cells as texts."""

import datetime
import re
import zipfile
from pathlib import Path
from typing import Any

from sigman.formats import library_messages
from sigman.formats.limits import MOST_CHANNELS, check_counts, check_rows, check_unpacked
from sigman.formats.options import NeedsOption
from sigman.formats.text import numbers
from sigman.formats.text.layout import Row
from sigman.model.errors import SigmanError, alternatives
from sigman.model.feedback import warn
from sigman.model.wording import counted, were

_ROW_TAG = re.compile(rb"<(?:\w+:)?row[ >/]")


def sheet_rows(path: Path, sheet: str | None) -> list[Row]:
    """The cells of a workbook's one filled worksheet, or of the one named, as texts."""
    _check_size(path)
    import openpyxl

    with library_messages.listening() as remarks, path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheets = {each.title: each for each in book.worksheets}
        for each in sheets.values():
            each.reset_dimensions()  # other programs write wrong ones
        if sheet is None:
            filled = [name for name, each in sheets.items() if _has_numbers(each)]
            if len(filled) > 1:
                raise NeedsOption(f"{path.name} has several worksheets with data.", "sheet", filled)
            sheet = (filled or list(sheets))[0]
        if sheet not in sheets:
            raise SigmanError(f"{path.name} has no sheet '{sheet}'. {alternatives(sheet, sheets)}")
        remarks.clear()
        rows = _rows(sheets[sheet], path.name)
    # The other remarks are about styles and charts.
    if lost := [remark.split()[1] for remark in remarks if remark.startswith("Cell ")]:
        warn(
            f"{counted(len(lost), 'cell')} of {path.name}, first {lost[0]}, {were(len(lost))} "
            "left empty. "
            "Such cells are formatted as dates but hold none. Format them as numbers."
        )
    margin = min((next(at for at, c in enumerate(row) if c) for row in rows if any(row)), default=0)
    return [row[margin:] for row in rows]


def _check_size(path: Path) -> None:
    """openpyxl may parse every sheet merely to open a workbook, so this comes first."""
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        check_unpacked(path, sum(part.file_size for part in parts))
        for part in (each for each in parts if each.filename.startswith("xl/worksheets/")):
            with archive.open(part) as content:
                count = 0
                while piece := content.read(1 << 22):
                    count += len(_ROW_TAG.findall(piece))
                    check_rows(path.name, count)


def _rows(sheet: Any, name: str) -> list[Row]:
    rows = []
    for cells in sheet.iter_rows(values_only=True):
        if len(cells) > MOST_CHANNELS:  # a cell far to the right may hold only a format
            cells = cells[: max((at for at, c in enumerate(cells, 1) if c is not None), default=0)]
            check_counts(name, len(cells))
        rows.append(list(map(_cell_text, cells)))
        check_rows(name, len(rows))  # rows that the file skips come back as empty ones
    return rows


def _has_numbers(sheet: Any) -> bool:
    rows = sheet.iter_rows(max_row=200, values_only=True)
    return sum(any(numbers.is_number(_cell_text(cell)) for cell in row) for row in rows) > 1


def _cell_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime | datetime.time):
        return cell.isoformat()
    if isinstance(cell, datetime.timedelta):
        return repr(cell.total_seconds())
    if isinstance(cell, float) and re.fullmatch(r"-?\d+\.\d{3}", repr(cell)):
        return f"{cell!r}0"  # so that nobody takes its point for a thousands mark
    return "" if cell is None else str(cell).strip()
