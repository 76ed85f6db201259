"""The main window: the signal view, its panels, and the commands that tie them together."""

from pathlib import Path
from typing import Any

import numpy as np
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import (
    QComboBox,
    QDockWidget,
    QMainWindow,
    QProgressBar,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from sigman.gui.asking import Asker
from sigman.gui.banner import Banner
from sigman.gui.commands.analysis import AnalysisCommands
from sigman.gui.commands.editing import EditCommands
from sigman.gui.commands.files import FileCommands
from sigman.gui.commands.helping import HelpCommands
from sigman.gui.commands.items import ItemMenus
from sigman.gui.commands.navigation import ViewCommands
from sigman.gui.commands.sound import Sound
from sigman.gui.focus import Focus
from sigman.gui.menus import Menus
from sigman.gui.panels.beat import BeatPanel
from sigman.gui.panels.history import HistoryPanel
from sigman.gui.panels.items import ItemsPanel
from sigman.gui.panels.results import ResultsPanel
from sigman.gui.panels.review import ReviewPanel
from sigman.gui.recovery import Recovery
from sigman.gui.session import Session
from sigman.gui.settings import settings
from sigman.gui.start import StartScreen
from sigman.gui.tasks import Task
from sigman.gui.theme import apply_theme
from sigman.gui.views import Views
from sigman.gui.widgets import button, column, label
from sigman.model.document import Ref


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__(acceptDrops=True)
        dark = settings().value("dark", False, bool)
        apply_theme(dark)
        self.session, self.focus = Session(), Focus()
        self.recovery = Recovery(self.session)
        self.banner, self.start = Banner(), StartScreen()
        self.views, self._pages = Views(self.session, self.focus), QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.views)
        self.setCentralWidget(QWidget())
        column(self.banner, self._pages, on=self.centralWidget(), margin=0).setStretch(1, 1)
        self.point_sets = QComboBox(
            toolTip="The point set that a click adds to", focusPolicy=Qt.NoFocus
        )
        self.point_sets.setSizeAdjustPolicy(QComboBox.AdjustToContents)
        self._add_commands()
        self.menus.actions["dark"].setChecked(dark)
        offers = {"Open…": "open", "Record…": "record", "Try the demo": "demo"}
        self.start.offer([(text, self.menus.actions[name]) for text, name in offers.items()])
        self._add_panels()
        self._add_status()
        self._connect()
        self.resize(1366, 728)
        self._is_open: bool | None = None
        self._changed()

    def _add_commands(self) -> None:
        given = self.session, self.focus, Asker(self)
        self.analysis = AnalysisCommands(
            *given,
            show_result=self._show_result,
            list_plugins=lambda: self.menus.list_plugins(),
            all_actions=lambda: self.menus.everything(),
        )
        self.files = FileCommands(
            *given, views=self.views, recovery=self.recovery, show_outcome=self.analysis.show
        )
        self.editing = EditCommands(
            *given, point_sets=self.point_sets, raise_review=lambda: self.raise_panel("Review")
        )
        viewing = ViewCommands(*given, views=self.views, restyle=self.restyle)
        self._groups = self.files, self.editing, self.analysis, viewing, HelpCommands(*given)
        self.menus, self.sound = Menus(self, self.session, self._groups), Sound(*given)
        self.menus.tools.addWidget(self.point_sets)
        self.item_menus = ItemMenus(
            *given,
            views=self.views,
            actions=self.menus.actions,
            sound=self.sound,
            export_items=self.files.export_items,
            change_step=self.analysis.change_step,
        )

    def _add_panels(self) -> None:
        view = self.views.view
        self.panels: dict[str, Any] = {
            "Items": ItemsPanel(view),
            "Results": ResultsPanel(self.session, self.focus),
            "Review": ReviewPanel(self.session, self.focus),
            "Beat": BeatPanel(view),
            "History": HistoryPanel(self.session, self.focus),
        }
        self._docks = {name: QDockWidget(name, self, objectName=name) for name in self.panels}
        self.setTabPosition(Qt.AllDockWidgetAreas, QTabWidget.North)
        for name, dock in self._docks.items():
            dock.setWidget(self.panels[name])
            self.addDockWidget(
                Qt.LeftDockWidgetArea if name == "Items" else Qt.RightDockWidgetArea, dock
            )
            if name not in ("Items", "Results"):
                self.tabifyDockWidget(self._docks["Results"], dock)
            self.menus.bar["View"].addAction(dock.toggleViewAction())

    def _add_status(self) -> None:
        self.position, self._doing = label(), label()
        self._progress = QProgressBar(maximumWidth=160, textVisible=False)
        self.cancel = button("Cancel", self.session.cancel)
        for widget in (self._doing, self._progress, self.cancel, self.position):
            self.statusBar().addPermanentWidget(widget)
        self.statusBar().setMinimumHeight(self.cancel.sizeHint().height() + 6)
        self._busy_changed()

    def _connect(self) -> None:
        session, view, panels = self.session, self.views.view, self.panels
        session.changed.connect(self._changed)
        session.replaced.connect(self.banner.hide)
        session.busy_changed.connect(self._busy_changed)
        session.progressed.connect(self._progressed)
        session.failed.connect(self.banner.show_error)
        session.noted.connect(self.banner.show_notes)
        session.said.connect(self.say)
        self.focus.hovered.connect(self._show_position)
        self.focus.marked.connect(self._show_position)
        self.banner.subject_wanted.connect(self.menus.actions["subject"].trigger)
        for chosen in (self.start.file_chosen, self.menus.file_chosen):
            chosen.connect(lambda path: self.files.open_paths([path]))
        self.menus.plugin_chosen.connect(self.analysis.ask)
        self.point_sets.activated.connect(
            lambda: self.editing.adding(self.focus.adding is not None)
        )
        view.menu_wanted.connect(self.item_menus.for_lane)
        view.ruler.rename_wanted.connect(self.menus.actions["rename_marker"].trigger)
        panels["Items"].menu_wanted.connect(self.item_menus.for_item)
        panels["Items"].opened.connect(self._show_result)
        panels["History"].change_wanted.connect(self.analysis.change_step)
        panels["History"].removal_wanted.connect(self.item_menus.remove_step)
        panels["Results"].save_wanted.connect(self.files.export_figure)

    def finish_starting(self) -> None:
        """What can wait until the window has been painted."""
        self.menus.restyle()
        self.menus.list_plugins()

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 10_000)

    def raise_panel(self, name: str) -> Any:
        self._docks[name].show()
        self._docks[name].raise_()
        return self.panels[name]

    def restyle(self) -> None:
        self.menus.restyle()
        self.banner.hide()
        self.session.changed.emit()

    def _show_result(self, ref: Ref | None) -> None:
        if ref and ref.store in ("tables", "figures"):
            self.raise_panel("Results").choose(ref)

    def _changed(self) -> None:
        project = self.session.project
        is_open = bool(self.session.state.items or project.undo_label or project.redo_label)
        if is_open != self._is_open:
            self._is_open = is_open
            self._pages.setCurrentIndex(is_open)
            for part in (*self._docks.values(), self.menus.tools):
                part.setVisible(is_open)
            if is_open:
                self.resizeDocks(
                    [self._docks["Items"], self._docks["Results"]], [150, 420], Qt.Horizontal
                )
                self.raise_panel("Results")
                self.views.view.setFocus()
        self.setWindowTitle(f"{self.session.name}[*] – Sigman" if is_open else "Sigman[*]")
        self.setWindowModified(project.modified)
        self.banner.follow(project.notes)
        self.menus.enable()
        self._list_point_sets()
        if picked := self.focus.picked:
            points = self.session.item("points", picked.name)
            if points is None or not (np.abs(points.times - picked.time) < 1e-6).any():
                self.focus.pick(None, self.focus.current)

    def _list_point_sets(self) -> None:
        box, chosen = self.point_sets, self.point_sets.currentData()
        names = [
            n for n, each in self.session.project.points.items() if each.on or each.role == "beat"
        ]
        box.clear()
        for name in ["", *names]:
            box.addItem(name or "likeliest point", name)
        box.setCurrentIndex(max(box.findData(chosen), 0))
        self.editing.adding(self.focus.adding is not None)

    def _busy_changed(self) -> None:
        for widget in (self._doing, self._progress, self.cancel):
            widget.setVisible(self.session.task is not None)

    def _progressed(self, text: str, fraction: float | None) -> None:
        self._doing.setText(text[:60])
        self._progress.setRange(0, 0 if fraction is None else 100)
        self._progress.setValue(round(100 * (fraction or 0)))

    def _show_position(self) -> None:
        selection, cursor = self.focus.selection, self.focus.cursor
        parts = [] if cursor is None else [f"{cursor:.3f} s"]
        if selection:
            parts.append(f"selected {selection[1] - selection[0]:.3f} s from {selection[0]:.3f} s")
        self.position.setText("   ".join(parts))

    def keyPressEvent(self, event: Any) -> None:
        """The keys that lists and tables need for themselves, when they have the focus."""
        focus, key = self.focus, event.key()
        way = {Qt.Key_Left: -1, Qt.Key_Right: 1}.get(key, 0)
        pages = {Qt.Key_PageUp: -0.9, Qt.Key_PageDown: 0.9, Qt.Key_Home: -1e9, Qt.Key_End: 1e9}
        if way and focus.picked:
            self.editing.nudge(way * (10 if event.modifiers() & Qt.ShiftModifier else 1))
        elif way or key in pages:
            focus.pan(pages.get(key, way / 8) * focus.width)
        elif key == Qt.Key_Escape:
            focus.select(None)
            focus.pick(None, focus.current)
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: Any) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        self.files.open_paths([Path(url.toLocalFile()) for url in event.mimeData().urls()])

    def closeEvent(self, event: Any) -> None:
        self.session.cancel()
        if not self.files.may_leave():
            event.ignore()
            return
        self.recovery.clear()
        for task in list(Task.running):
            task.cancel()
            task.wait()
        settings().setValue("geometry", self.saveGeometry())
