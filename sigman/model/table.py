"""A table of named columns, kept without pandas so that opening a project stays quick."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from sigman.model.arrays import frozen, new_key
from sigman.model.errors import SigmanError, UnknownName, alternatives
from sigman.model.value import Immutable

if TYPE_CHECKING:
    import pandas as pd

NOTE = "note"


class Table(Immutable):
    """Columns of equal length, each of numbers (NaN where missing) or of text.

    Args:
        columns: Each column's name and cells. A pandas DataFrame will do.
        units: The unit of each column that has one.
    """

    columns: Mapping[str, np.ndarray]
    units: Mapping[str, str]
    name: str
    _key: str

    def __init__(self, columns: Any, *, units: Mapping[str, str] | None = None) -> None:
        if is_data_frame(columns):
            units = units or columns.attrs.get("units")
            if any(columns.index.names) or columns.index.dtype.kind not in "iu":
                columns = columns.reset_index()
        pairs = [(str(name), _column(str(name), cells)) for name, cells in columns.items()]
        if len(dict(pairs)) < len(pairs) or len({len(cells) for _, cells in pairs}) > 1:
            raise SigmanError("A table's columns must differ in name and be of one length.")
        known = {name: unit for name, unit in (units or {}).items() if unit and name in dict(pairs)}
        vars(self).update(
            columns=MappingProxyType(dict(pairs)),
            units=MappingProxyType(known),
            name="",
            _key=new_key(),
        )

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in self.columns:
            raise UnknownName(
                f"The table '{self.name}' has no column '{column}'. "
                f"{alternatives(column, self.columns)}"
            )
        return self.columns[column]

    def __repr__(self) -> str:
        return f"<Table {self.name!r}: {len(self)} rows of {', '.join(self.columns)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (dict(self.columns), dict(self.units), self.name)

    def notes_on(self, *columns: str) -> list[str]:
        """For each row, what the column `note` says about any of some columns.

        A note's parts stand between semicolons, as in `SBP, DBP: why; HR: why`. One that names
        no column is about them all.
        """
        wanted = {quantity_of(column) for column in columns}
        return [
            "; ".join(
                part
                for part, about in self._parts(note)
                if about & wanted or not about & self.columns.keys()
            )
            if note
            else ""
            for note in self._notes()
        ]

    def _noted_cells(self) -> dict[int, set[str]]:
        """For each row that has a note on its values, the columns concerned."""
        found: dict[int, set[str]] = {}
        known: dict[frozenset[str], set[str]] = {}
        numbers = {name for name, cells in self.columns.items() if cells.dtype != object}
        for row, note in enumerate(self._notes()):
            for _, about in self._parts(note) if note else ():
                if about not in known:
                    named = {name for name in numbers if quantity_of(name) in about}
                    known[about] = named or numbers - {"time"}
                found.setdefault(row, {NOTE}).update(known[about])
        return found

    def _notes(self) -> list[str]:
        notes = self.columns.get(NOTE)
        return notes.tolist() if notes is not None and notes.dtype == object else [""] * len(self)

    @staticmethod
    def _parts(note: str) -> list[tuple[str, frozenset[str]]]:
        parts = [part for part in note.split("; ") if ": " in part]
        return [(part, frozenset(part.partition(": ")[0].split(", "))) for part in parts]

    def to_frame(self) -> "pd.DataFrame":
        """A pandas copy, with the units in `attrs["units"]`."""
        import pandas as pd

        frame = pd.DataFrame({name: cells.copy() for name, cells in self.columns.items()})
        frame.attrs["units"] = dict(self.units)
        return frame


def quantity_of(column: str) -> str:
    """The quantity that a column of means, SDs or counts is about."""
    return column.removesuffix(" sd").removesuffix(" n")


def _rebuilt(columns: dict[str, np.ndarray], units: dict[str, str], name: str) -> Table:
    return Table(columns, units=units)._replace(name=name)


def is_data_frame(value: Any) -> bool:
    """Whether `value` is a pandas DataFrame, or its class, without importing pandas."""
    kind = value if isinstance(value, type) else type(value)
    return any(
        base.__name__ == "DataFrame" and base.__module__.startswith("pandas")
        for base in kind.__mro__
    )


def _column(name: str, cells: Any) -> np.ndarray:
    listed = isinstance(cells, list | tuple)
    array = np.array(cells, dtype=object if listed else None)
    if array.ndim != 1:
        raise SigmanError(f"The column '{name}' must be a list of cells, one a row.")
    if array.dtype.kind in "iub":
        return frozen(array if array.dtype.kind == "b" else array.astype(np.int64))
    if array.dtype.kind == "f":
        return frozen(np.where(np.isfinite(array), array, np.nan).astype(np.float64))
    items = [None if _is_blank(item) else item for item in array]
    numeric = (int, float, np.number, np.bool_)
    if items and all(item is None or isinstance(item, numeric) for item in items):
        return _column(name, np.array([np.nan if item is None else item for item in items]))
    return frozen(np.array(["" if item is None else str(item) for item in items], dtype=object))


def _is_blank(cell: Any) -> bool:
    return cell is None or (str(cell) in ("nan", "<NA>", "NaT") and not isinstance(cell, str))
