"""A panel follows the project only while it can be seen."""

from collections.abc import Iterable, Sequence
from typing import Any

from PyQt5.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt5.QtWidgets import QAbstractItemView, QTreeView, QWidget

from sigman.gui.focus import Focus
from sigman.gui.session import Session
from sigman.gui.widgets import tip


class Panel(QWidget):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self.session, self.focus = session, focus
        self._stale = True
        session.changed.connect(self.outdate)

    def outdate(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def showEvent(self, _: Any) -> None:
        if self._stale:
            self.outdate()

    def refresh(self) -> None:
        raise NotImplementedError


class _Texts(QAbstractTableModel):
    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__()
        self.headings = headings
        self.rows: list[tuple[Any, Sequence[str]]] = []

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.rows)

    def columnCount(self, _: QModelIndex | None = None) -> int:
        return len(self.headings)

    def headerData(self, section: int, _: Any, role: int = Qt.DisplayRole) -> Any:
        return self.headings[section] if role == Qt.DisplayRole else None

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        text = self.rows[index.row()][1][index.column()]
        return text if role == Qt.DisplayRole else tip(text) if role == Qt.ToolTipRole else None


class Listing(QTreeView):
    """Rows of texts, each standing for a thing. The current row keeps its place in a refill."""

    def __init__(self, *headings: str) -> None:
        super().__init__(rootIsDecorated=False, uniformRowHeights=True, alternatingRowColors=True)
        self.texts = _Texts(headings)
        self.setModel(self.texts)
        self.setSelectionBehavior(QAbstractItemView.SelectRows)

    def fill(self, rows: Iterable[tuple[Any, Sequence[str]]]) -> None:
        at, scrolled = self.currentIndex().row(), self.verticalScrollBar().value()
        self.texts.beginResetModel()
        self.texts.rows = list(rows)
        self.texts.endResetModel()
        for column in range(len(self.texts.headings) - 1):
            self.resizeColumnToContents(column)
        self.verticalScrollBar().setValue(scrolled)
        if at >= 0:
            self.selectionModel().blockSignals(True)
            self.choose(at)
            self.selectionModel().blockSignals(False)

    def choose(self, row: int) -> None:
        self.setCurrentIndex(self.texts.index(min(row, len(self.texts.rows) - 1), 0))

    @property
    def chosen(self) -> Any:
        index = self.currentIndex()
        return self.texts.rows[index.row()][0] if index.isValid() else None

    def keyboardSearch(self, _: str) -> None:
        """Letters are commands here."""
