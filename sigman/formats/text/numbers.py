"""Cells as numbers, whichever decimal mark and digit grouping they use."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from sigman.formats.options import NeedsOption
from sigman.model.arrays import Flags, Floats

EITHER = "either"  # the decimal mark of programs that never group digits
MISSING = frozenset(
    [
        "",
        "nan",
        "-nan",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#n/d",
        "#nv",
        "null",
        "none",
        "nil",
        "-",
        "--",
        "---",
        "–",
        "—",
        ".",
        "?",
        "inf",
        "-inf",
        "+inf",
        "infinity",
        "-infinity",
        "#div/0!",
        "#value!",
        "#num!",
        "#ref!",
        "1.#inf",
        "-1.#ind",
        "1.#qnan",
        "brak",
    ]
)
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_LOOK_ALIKES = str.maketrans({"−": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_OTHER = {".": ",", ",": "."}


def cleaned(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_LOOK_ALIKES)).strip().lstrip("'")


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING


def is_number(cell: str) -> bool:
    cell = cleaned(cell)
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cells prove to be decimal. `1,234` proves nothing."""
    marks = set()
    for cell in map(cleaned, cells):
        if ("," in cell or "." in cell) and not _EITHER_WAY.fullmatch(cell):
            if grouped := _GROUPED.fullmatch(cell):
                marks.add(grouped[2] or _OTHER[grouped[1]])
            elif _PLAIN.fullmatch(cell):
                marks.add("," if "," in cell else ".")
    return marks


def to_numbers(
    cells: Sequence[str], decimal: str | None, in_file: set[str], where: str
) -> tuple[Floats, Flags]:
    """A column's numbers, and which of its cells are neither a number nor missing.

    Args:
        decimal: The decimal mark, if the user or the format has settled it.
        in_file: The marks that the file's other cells prove to be decimal.
        where: The column, for a message.
    """
    values, unread = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool)
    is_decimal: dict[str, bool] = {}
    for row, cell in enumerate(map(cleaned, cells)):
        if unsure := _EITHER_WAY.fullmatch(cell):
            mark = unsure[1]
            if mark not in is_decimal:
                is_decimal[mark] = _is_decimal(mark, cells, decimal, in_file, f"'{cell}' {where}")
            values[row] = float(cell.replace(mark, "." if is_decimal[mark] else ""))
        elif _PLAIN.fullmatch(cell):
            values[row] = float(cell.replace(",", "."))
        elif grouped := _GROUPED.fullmatch(cell):
            values[row] = float(cell.replace(grouped[1], "").replace(",", "."))
        else:
            unread[row] = cell.lower() not in MISSING
    return values, unread


def _is_decimal(
    mark: str, cells: Sequence[str], decimal: str | None, in_file: set[str], example: str
) -> bool:
    if decimal:
        return decimal in (mark, EITHER)
    if in_file == {mark} or (mark == "." and not in_file):
        return True
    in_column = decimal_marks(cells)
    if in_column == {mark}:
        return True
    if in_column == in_file == {_OTHER[mark]} and _only_thousands_have(mark, cells):
        return False
    raise NeedsOption(
        f"{example} could have a decimal mark or a thousands mark, and the file does not tell "
        "which its decimal mark is.",
        "decimal",
        ("point", "comma"),
    )


def _only_thousands_have(mark: str, cells: Sequence[str]) -> bool:
    """Whether the column's other numbers are large enough to stand beside thousands."""
    others = [cleaned(cell).replace(",", ".") for cell in cells if mark not in cell]
    return any(_PLAIN.fullmatch(cell) and abs(float(cell)) >= 100 for cell in others)


def number(cell: str) -> float:
    """One number from a program's header; NaN if it is none."""
    cell = cleaned(cell)
    return float(cell.replace(",", ".")) if _PLAIN.fullmatch(cell) else np.nan
