"""A table that copies into Excel."""

import csv
import io
from typing import Any

import numpy as np
from PyQt5.QtCore import (
    QAbstractTableModel,
    QLocale,
    QModelIndex,
    Qt,
    QTransposeProxyModel,
    pyqtSignal,
)
from PyQt5.QtGui import QKeySequence
from PyQt5.QtWidgets import QApplication, QTableView

from sigman.formats.cells import as_text_cell, heading
from sigman.gui.session import Session
from sigman.gui.theme import faded, theme
from sigman.gui.widgets import number_text, tip
from sigman.model.inner import noted_cells
from sigman.model.table import Table

_LONGEST_ROW_NAME = 16
_MOST_COLUMNS_ACROSS = 5  # a single row with more is shown turned, so that all of it is seen


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_ROW_NAME else text[: _LONGEST_ROW_NAME - 1] + "…"


class _Model(QAbstractTableModel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.table = session, Table({})
        self.names: list[str] = []
        self.noted: dict[int, set[str]] = {}

    @property
    def naming(self) -> str | None:
        """The column that names the rows, and so is shown as their heading."""
        if "label" in self.names:
            return "label"
        return "signal" if self.names[:1] == ["signal"] else None

    def rowCount(self, _: QModelIndex | None = None) -> int:
        return len(self.table)

    def columnCount(self, _: QModelIndex | None = None) -> int:
        return len(self.names)

    def headerData(self, section: int, way: Any, role: int = Qt.DisplayRole) -> Any:
        if role == Qt.ToolTipRole and way == Qt.Vertical and self.naming:
            return tip(str(self.table[self.naming][section]))
        if role != Qt.DisplayRole:
            return None
        if way == Qt.Vertical:  # so that a row keeps its name when the table is scrolled sideways
            return _short(str(self.table[self.naming][section])) if self.naming else section + 1
        return heading(self.names[section], self.table.units.get(self.names[section], ""))

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        name = self.names[index.column()]
        cell = self.table[name][index.row()]
        if role == Qt.DisplayRole and isinstance(cell, float):
            is_time = self.table.units.get(name) == "s" and not np.isnan(cell)
            return f"{cell:.3f}" if is_time else number_text(cell)
        if role == Qt.DisplayRole:
            return str(cell)
        if role == Qt.TextAlignmentRole and not isinstance(cell, str):
            return Qt.AlignRight | Qt.AlignVCenter
        noted = name in self.noted.get(index.row(), ())
        if role == Qt.BackgroundRole and noted:
            return faded(theme().warning, 60)
        if role == Qt.ToolTipRole and isinstance(cell, str):
            return tip(cell)
        if role == Qt.ToolTipRole:
            return tip(self._why(name, index.row()) if noted or cell != cell else "")
        return None

    def _why(self, name: str, row: int) -> str:
        for column in ("reason", "note"):
            if column in self.names and self.table[column][row]:
                return str(self.table[column][row])
        if f"{name} n" in self.names or name.endswith(" sd"):
            return "Too few valid beats lie in this window."
        points = self._session.item("points", name)
        return (
            points.missing.get(self.table["time"][row], "")
            if points and "time" in self.names
            else ""
        )


class TableView(QTableView):
    time_chosen = pyqtSignal(float)

    def __init__(self, session: Session) -> None:
        super().__init__(alternatingRowColors=True, wordWrap=False)
        self._model = _Model(session)
        self._turned = QTransposeProxyModel(self)
        self._turned.setSourceModel(self._model)
        self.setModel(self._model)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.clicked.connect(self._clicked)

    def show_table(self, table: Table) -> None:
        model, names = self._model, list(table.columns)
        model.noted = noted_cells(table)
        if names == model.names and len(table) == len(model.table):
            model.table = table
            model.headerDataChanged.emit(Qt.Vertical, 0, max(len(table) - 1, 0))
            self.viewport().update()
            return
        model.beginResetModel()
        model.table, model.names = table, names
        model.endResetModel()
        self.setModel(
            self._turned if len(table) == 1 and len(names) > _MOST_COLUMNS_ACROSS else model
        )
        for header in (self.horizontalHeader(), self.verticalHeader()):
            for at in range(header.count() if header.sectionsHidden() else 0):
                header.showSection(at)
        for at, name in enumerate(names):
            self._hide(at, name == model.naming)
        self.resizeColumnsToContents()

    def _hide(self, column: int, hidden: bool) -> None:
        (self.setRowHidden if self.model() is self._turned else self.setColumnHidden)(
            column, hidden
        )

    def _in_table(self, index: QModelIndex) -> QModelIndex:
        return self._turned.mapToSource(index) if self.model() is self._turned else index

    def show_spread(self, shown: bool) -> bool:
        """Show or hide the SD and count beside each mean. Says whether there are any."""
        names = self._model.names
        means = {name for name in names if f"{name} sd" in names and f"{name} n" in names}
        for at, name in enumerate(names):
            if name.endswith((" sd", " n")) and name.rpartition(" ")[0] in means:
                self._hide(at, not shown)
        return bool(means)

    def copy(self) -> None:
        """The selected cells, or all, under their headings, with the system's decimal mark."""
        model, mark = self._model, QLocale().decimalPoint()
        chosen = [self._in_table(each) for each in self.selectedIndexes()]
        whole = len(chosen) < 2
        rows = range(len(model.table)) if whole else sorted({each.row() for each in chosen})
        columns = {at for at, name in enumerate(model.names) if whole or name == model.naming}
        order = sorted(columns | {each.column() for each in chosen})

        def text(cell: Any) -> str:
            if isinstance(cell, str):
                return as_text_cell(cell)
            return "" if cell != cell else f"{cell:.12g}".replace(".", mark)

        writer = csv.writer(buffer := io.StringIO(), delimiter="\t", lineterminator="\n")
        writer.writerow(text(model.headerData(at, Qt.Horizontal)) for at in order)
        writer.writerows([text(model.table[model.names[at]][row]) for at in order] for row in rows)
        QApplication.clipboard().setText(buffer.getvalue())

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def _clicked(self, index: QModelIndex) -> None:
        row = self._in_table(index).row()
        for name in ("time", "start"):
            time = self._model.table[name][row] if name in self._model.names else None
            if isinstance(time, float) and not np.isnan(time):
                self.time_chosen.emit(time)
                return
