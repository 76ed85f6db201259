"""Tables as CSV files that Excel, R and pandas all read."""

import csv
import math
import re
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from sigman.formats.cells import as_text_cell, heading
from sigman.formats.files import replacing
from sigman.model.errors import SigmanError
from sigman.model.table import Table


def write_csv_tables(path: Path, tables: Mapping[str, Table], decimal: str = ".") -> list[Path]:
    """Write the first table to `path`, and each other beside it with its name added."""
    if decimal not in (".", ","):
        raise SigmanError(f"The decimal mark must be a point or a comma, not '{decimal}'.")
    paths = [path]
    for name in list(tables)[1:]:
        stem = f"{path.stem}_" + re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)
        while stem.casefold() in (each.stem.casefold() for each in paths):
            stem += "_"
        paths.append(path.with_name(stem + path.suffix))
    with ExitStack() as stack:  # no file is replaced until all are written
        for target, table in zip(paths, tables.values(), strict=True):
            _write(stack.enter_context(replacing(target)), table, decimal)
    return paths


def _write(path: Path, table: Table, decimal: str) -> None:
    # Without the byte order mark, Excel takes the file for the local code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal == "," else ",")
        writer.writerow(as_text_cell(heading(n, table.units.get(n, ""))) for n in table.columns)
        for row in zip(*(cells.tolist() for cells in table.columns.values()), strict=True):
            writer.writerow(_text(cell, decimal) for cell in row)


def _text(cell: Any, decimal: str) -> str:
    if isinstance(cell, str):
        return as_text_cell(cell)
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.12g}".replace(".", decimal)
    return str(cell)
