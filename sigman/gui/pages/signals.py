"""What happened? The lanes, beside the lists or beside an analysis that they preview."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from sigman.gui.focus import Focus
from sigman.gui.layout import rides
from sigman.gui.panels.analysis import AnalysisPanel
from sigman.gui.panels.events import EventsPanel
from sigman.gui.panels.history import HistoryPanel
from sigman.gui.panels.items import ItemsPanel
from sigman.gui.panels.notes import NotesPanel
from sigman.gui.panels.table_view import TableView
from sigman.gui.previewing import layout_for
from sigman.gui.session import Session
from sigman.gui.views import Views
from sigman.gui.widgets import SideBySide, column
from sigman.model.document import Ref
from sigman.model.state import State

_LISTS_PX, _ANALYSIS_PX = 244, 330
_FOR_WAVES_S, _FOR_TRENDS_S = 6.0, 60.0


class SignalsPage(QWidget):
    def __init__(self, session: Session, focus: Focus, views: Views) -> None:
        super().__init__()
        self._session, self._focus, self._view = session, focus, views.view
        self.analysis: AnalysisPanel | None = None
        self._has_zoomed, self._lists_px = False, _LISTS_PX
        self.items, self.events = ItemsPanel(views.view), EventsPanel(session, focus)
        self.history, self.notes = HistoryPanel(session, focus), NotesPanel(session, focus)
        self.lists, self._side = QTabWidget(documentMode=True), QStackedWidget()
        self.lists.tabBar().setDrawBase(False)
        self.lists.tabBar().setFocusPolicy(Qt.TabFocus)
        self.lists.setUsesScrollButtons(False)
        titles = ("Items", "Markers", "History", "Notes")
        for text, panel in zip(
            titles, (self.items, self.events, self.history, self.notes), strict=True
        ):
            self.lists.addTab(panel, text)
        self._side.addWidget(self.lists)
        self.previewed_table = TableView()
        self.previewed_table.hide()
        lanes = QSplitter(Qt.Vertical, handleWidth=1, childrenCollapsible=False)
        lanes.addWidget(views)
        lanes.addWidget(self.previewed_table)
        lanes.setSizes([6500, 3500])
        self._parts = SideBySide(self._side, lanes, _LISTS_PX)
        self._has_lists = True
        column(self._parts, on=self, margin=0)
        self.setFocusProxy(views.view)

    def show_lists(self, shown: bool) -> None:
        self._has_lists = shown
        self._side.setVisible(shown or self.analysis is not None)

    def show_list(self, panel: QWidget) -> None:
        self.close_analysis()
        self._side.show()
        self.lists.setCurrentWidget(panel)

    def open_analysis(self, panel: AnalysisPanel) -> None:
        self.close_analysis()
        self.analysis, self._has_zoomed = panel, False
        self._lists_px = self._parts.side_width
        self._side.addWidget(panel)
        self._side.setCurrentWidget(panel)
        self._side.show()
        self._parts.set_side_width(_ANALYSIS_PX)
        panel.closed.connect(self._closed)
        panel.preview.finished.connect(self._show_preview)
        panel.take_the_keyboard()

    def close_analysis(self) -> None:
        if self.analysis:
            self.analysis.reject()

    def _closed(self) -> None:
        panel, self.analysis = self.analysis, None
        if panel:
            self._side.removeWidget(panel)
            panel.deleteLater()
        self._side.setVisible(self._has_lists)
        self._parts.set_side_width(self._lists_px)
        self._show_preview()
        self._view.setFocus()

    def _show_preview(self) -> None:
        """A result of earlier settings must not pass for that of the present ones."""
        result = self.analysis.preview.result if self.analysis else None
        self._view.preview = layout_for(*result, self._view.plan) if result else None
        self._view.rebuild()
        tables = [ref for ref in result[1].items if ref.store == "tables"] if result else []
        self.previewed_table.setVisible(bool(tables))
        if result and self._view.preview:
            state = self._view.preview[0]
            for ref in tables[:1]:
                self.previewed_table.show_table(state.store("tables")[ref.name], ref.name)
            if not self._has_zoomed and not tables:
                self._has_zoomed = True
                self._zoom_for(state, result[1].items)

    def _zoom_for(self, state: State, refs: tuple[Ref, ...]) -> None:
        """Near enough to see a wave, or far enough to see a trend."""
        focus, points = self._focus, [ref for ref in refs if ref.store == "points"]
        are_trends = (
            points and len(points) == len(refs) and not any(rides(state, r) for r in points)
        )
        are_slow = any(
            getattr(state.items[r], "role", "") in ("marker", "phase", "respiration") for r in refs
        )
        middle = sum(focus.selection) / 2 if focus.selection else focus.here
        if (are_trends or are_slow) and focus.width < _FOR_TRENDS_S / 2:
            focus.show(middle - _FOR_TRENDS_S / 2, middle + _FOR_TRENDS_S / 2)
        elif not (are_trends or are_slow) and focus.width > 2 * _FOR_WAVES_S:
            focus.show(middle - _FOR_WAVES_S / 2, middle + _FOR_WAVES_S / 2)
