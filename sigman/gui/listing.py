"""A list of things, each as a row of texts."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PyQt5.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt5.QtWidgets import QAbstractItemView, QTreeView

from sigman.gui.widgets import tip


class _Texts(QAbstractTableModel):
    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__()
        self.headings = headings
        self.rows: list[tuple[Any, Sequence[str]]] = []
        # Qt's data of other roles than the text, for a thing and a column.
        self.styled: Callable[[Any, int, int], Any] = lambda thing, column, role: None
        self.typed: Callable[[Any, int, str], Any] | None = None

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.rows)

    def columnCount(self, _: QModelIndex | None = None) -> int:
        return len(self.headings)

    def headerData(self, section: int, _: Any, role: int = Qt.DisplayRole) -> Any:
        return self.headings[section] if role == Qt.DisplayRole else None

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        thing, texts = self.rows[index.row()]
        if (own := self.styled(thing, index.column(), role)) is not None:
            return own
        text = texts[index.column()]
        return {Qt.DisplayRole: text, Qt.EditRole: text, Qt.ToolTipRole: tip(text)}.get(role)

    def flags(self, index: QModelIndex) -> Any:
        return super().flags(index) | (Qt.ItemIsEditable if self.typed else Qt.NoItemFlags)

    def setData(self, index: QModelIndex, text: Any, _: int = Qt.EditRole) -> bool:
        if self.typed and text != self.data(index, Qt.EditRole):
            self.typed(self.rows[index.row()][0], index.column(), text.strip())
        return True


class Listing(QTreeView):
    """The current row keeps its place in a refill."""

    def __init__(self, *headings: str) -> None:
        super().__init__(rootIsDecorated=False, uniformRowHeights=True, allColumnsShowFocus=True)
        self.texts = _Texts(headings)
        self.setModel(self.texts)
        self.setSelectionBehavior(QAbstractItemView.SelectRows)
        self.header().setResizeContentsPrecision(50)
        self.header().setMinimumSectionSize(20)

    def stretch(self, column: int) -> None:
        """Give this column the room that the others leave."""
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(column, self.header().Stretch)

    def fill(self, rows: Iterable[tuple[Any, Sequence[str]]]) -> None:
        at, scrolled = self.currentIndex().row(), self.verticalScrollBar().value()
        self.texts.beginResetModel()
        self.texts.rows = list(rows)
        self.texts.endResetModel()
        for column in range(len(self.texts.headings) - self.header().stretchLastSection()):
            if self.header().sectionResizeMode(column) != self.header().Stretch:
                self.resizeColumnToContents(column)
        self.verticalScrollBar().setValue(scrolled)
        if at >= 0:
            self.mark(at)

    def choose(self, row: int) -> None:
        self.setCurrentIndex(self.texts.index(min(row, len(self.texts.rows) - 1), 0))

    def mark(self, row: int) -> None:
        """Like `choose`, but nobody is told."""
        self.selectionModel().blockSignals(True)
        self.choose(row)
        self.selectionModel().blockSignals(False)
        self.viewport().update()

    @property
    def chosen(self) -> Any:
        index = self.currentIndex()
        return self.texts.rows[index.row()][0] if index.isValid() else None

    def keyboardSearch(self, _: str) -> None:
        """Letters are commands here."""

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key_Left, Qt.Key_Right):  # they move in time, or nudge a point
            event.ignore()
        else:
            super().keyPressEvent(event)
