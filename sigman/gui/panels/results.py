"""A table and a figure of the project, both following each correction."""

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QCheckBox, QComboBox, QSplitter, QWidget

from sigman.engine.summaries.beat_table import beats_with_states, per_beat_sets
from sigman.engine.summaries.quality import QUALITY, has_quality, quality_table
from sigman.gui.focus import Focus
from sigman.gui.panels.figure_view import FigureView
from sigman.gui.panels.panel import Panel
from sigman.gui.panels.table_view import TableView
from sigman.gui.session import Session
from sigman.gui.widgets import button, column, label, row
from sigman.model.document import Ref

BEATS = "Beats"
_OWN_TABLES = {QUALITY: (has_quality, quality_table), BEATS: (per_beat_sets, beats_with_states)}


class ResultsPanel(Panel):
    save_wanted = pyqtSignal(object)

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.table, self.figure = TableView(session), FigureView()
        self.names = {"tables": QComboBox(), "figures": QComboBox()}
        self._parts = {"tables": QWidget(), "figures": QWidget()}
        self._hint = label(
            "No results yet. Press Analyse, or choose from the Analysis menu.",
            wrap=True,
            faint=True,
        )
        self._hint.setAlignment(Qt.AlignCenter)
        copy = button("Copy", self.table.copy, "Copy the selected cells, or all, for Excel")
        save = button("Save…", lambda: self.save_wanted.emit(self.figure.figure))
        self.spread = QCheckBox("SD and n", toggled=self.refresh)
        splitter = QSplitter(Qt.Vertical)
        for store, action, body in (("tables", copy, self.table), ("figures", save, self.figure)):
            top = row(self.names[store], action)
            top.setStretch(0, 1)
            if store == "tables":
                top.insertWidget(1, self.spread)
            column(top, body, on=self._parts[store], margin=3).setStretch(1, 1)
            splitter.addWidget(self._parts[store])
            self.names[store].activated.connect(self.refresh)
        splitter.setSizes([1000, 1500])
        column(self._hint, splitter, on=self, margin=0)
        self.table.time_chosen.connect(focus.go_to)
        self.figure.beat_chosen.connect(lambda time: focus.go_to(time, widest=15))

    def choose(self, ref: Ref) -> None:
        self.refresh()
        self.names[ref.store].setCurrentText(ref.name)
        self.refresh()

    def refresh(self) -> None:
        state = self.session.state
        for store, box in self.names.items():
            names, chosen = list(state.store(store)), box.currentText()
            if store == "tables":
                own = [name for name, (exists, _) in _OWN_TABLES.items() if exists(state)]
                names = list(dict.fromkeys([*names, *(own if names else own[::-1])]))
            if names != [box.itemText(at) for at in range(box.count())]:
                box.clear()
                box.addItems(names)
                box.setCurrentText(chosen)
            self._parts[store].setVisible(bool(names))
        self._hint.setVisible(not any(box.count() for box in self.names.values()))
        if name := self.names["tables"].currentText():
            table = self.session.item("tables", name)
            self.table.show_table(_OWN_TABLES[name][1](state) if table is None else table)
            self.spread.setVisible(self.table.show_spread(self.spread.isChecked()))
        self.figure.show_figure(self.session.item("figures", self.names["figures"].currentText()))
