"""The stores: what the project holds, and what of it is shown."""

from typing import Any

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QTreeWidget, QTreeWidgetItem

from sigman.formats.cells import heading
from sigman.gui.lanes.view import SignalView
from sigman.gui.panels.panel import Panel
from sigman.gui.theme import DARK, theme
from sigman.gui.widgets import column, tip
from sigman.model.document import Ref
from sigman.model.inner import rows_of
from sigman.model.roles import POINT_ROLES, WAVEFORM_ROLES

_TITLES = {"waveforms": "Waveforms", "points": "Points", "tables": "Tables", "figures": "Figures"}


class ItemsPanel(Panel):
    menu_wanted = pyqtSignal(object, object)
    opened = pyqtSignal(object)

    def __init__(self, view: SignalView) -> None:
        super().__init__(view.session, view.focus)
        self._view = view
        self._rows: dict[Ref, QTreeWidgetItem] = {}
        self.tree = QTreeWidget(headerHidden=True, indentation=8)
        self.tree.setContextMenuPolicy(Qt.CustomContextMenu)
        column(self.tree, on=self, margin=0)
        self.tree.itemChanged.connect(self._ticked)
        self.tree.itemClicked.connect(lambda row: self.opened.emit(self._ref_of(row)))
        self.tree.customContextMenuRequested.connect(self._menu)
        view.session.changed.disconnect(self.outdate)
        view.rearranged.connect(self.outdate)

    def refresh(self) -> None:
        state = self.session.state
        self.tree.blockSignals(True)
        box = f"border: 1px solid {theme().faint}; width: 10px; height: 10px"  # Qt's is too faint
        self.tree.setStyleSheet(f"::indicator:unchecked {{ {box} }}" if theme() is DARK else "")
        if list(self._rows) != list(state.items):
            self.tree.clear()
            stores = [store for store in _TITLES if state.store(store)]
            groups = {store: self._group(_TITLES[store]) for store in stores}
            self._rows = {
                ref: QTreeWidgetItem(groups[ref.store], [ref.name]) for ref in state.items
            }
            self.tree.expandAll()
        for ref, row in self._rows.items():
            item = state.items[ref]
            row.setToolTip(
                0, tip(f"{heading(ref.name, getattr(item, 'unit', ''))}\n{_described(ref, item)}")
            )
            if ref.store in ("waveforms", "points"):
                shown = self._view.plan.is_shown(ref, state)
                row.setCheckState(0, Qt.Checked if shown else Qt.Unchecked)
        self.tree.blockSignals(False)

    def _group(self, title: str) -> QTreeWidgetItem:
        group, font = QTreeWidgetItem(self.tree, [title]), self.font()
        font.setBold(True)
        group.setFont(0, font)
        group.setFlags(Qt.ItemIsEnabled)
        return group

    def _ref_of(self, row: QTreeWidgetItem | None) -> Ref | None:
        return next((ref for ref, each in self._rows.items() if each is row), None)

    def _ticked(self, row: QTreeWidgetItem) -> None:
        if ref := self._ref_of(row):
            self._view.plan.set_shown(ref, self.session.state, row.checkState(0) == Qt.Checked)
            self._view.rebuild()

    def _menu(self, place: Any) -> None:
        if ref := self._ref_of(self.tree.itemAt(place)):
            self.menu_wanted.emit(ref, self.tree.viewport().mapToGlobal(place))


def _described(ref: Ref, item: Any) -> str:
    role = (WAVEFORM_ROLES | POINT_ROLES).get(getattr(item, "role", ""), "no role")
    if ref.store == "waveforms":
        return f"{role}; {item.rate:g} Hz, from {item.start:g} to {item.end:g} s"
    if ref.store == "points":
        return f"{role}; {len(item)} points, {len(rows_of(item)) - len(item)} missing"
    return "Click to show it."
