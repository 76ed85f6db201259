"""The lanes of one layout, stacked above the ruler and the overview."""

from dataclasses import replace
from typing import Any

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QFrame, QScrollArea, QSplitter, QWidget

from sigman.gui.focus import Focus, extent_of
from sigman.gui.lanes.bands import bands_of
from sigman.gui.lanes.content import Content, content_of, shown_markers
from sigman.gui.lanes.lane import Lane
from sigman.gui.lanes.overview import Overview
from sigman.gui.lanes.ruler import Ruler
from sigman.gui.layout import Layout
from sigman.gui.session import Session
from sigman.gui.theme import theme
from sigman.gui.widgets import column
from sigman.model.state import State


class _Scroller(QScrollArea):
    def keyPressEvent(self, event: Any) -> None:
        """Only Up and Down scroll the lanes. Qt would also keep the keys that move in time."""
        if event.key() in (Qt.Key_Up, Qt.Key_Down) and self.verticalScrollBar().maximum():
            super().keyPressEvent(event)
        else:
            event.ignore()


class SignalView(QWidget):
    """It follows the project and the focus only while it can be seen."""

    menu_wanted = pyqtSignal(object, object, object)
    rearranged = pyqtSignal()

    def __init__(self, session: Session, focus: Focus, plan: Layout | None = None) -> None:
        super().__init__()
        self.session, self.focus, self.plan = session, focus, plan or Layout()
        self.lanes: list[Lane] = []
        self.preview: tuple[State, Layout] | None = None  # shown in place of the project
        self._is_stale = True
        self.ruler, self.overview = Ruler(session, focus), Overview(session, focus)
        self._splitter = QSplitter(Qt.Vertical, childrenCollapsible=False, handleWidth=1)
        self._scroller = _Scroller(widgetResizable=True, frameShape=QFrame.NoFrame)
        self._scroller.setWidget(self._splitter)
        self._scroller.setFocusPolicy(Qt.NoFocus)
        self._below = column(self.ruler, self.overview, margin=0)
        column(self._scroller, self._below, on=self, margin=0)
        self.setFocusPolicy(Qt.StrongFocus)
        self._splitter.splitterMoved.connect(self._keep_heights)
        self._scroller.verticalScrollBar().rangeChanged.connect(self._keep_aligned)
        session.changed.connect(self.rebuild)
        focus.moved.connect(self._follow)
        focus.marked.connect(self._redraw)
        focus.hovered.connect(self._redraw)

    def lane_of(self, name: str) -> Lane | None:
        """The first lane that shows an item of this name."""
        for lane in self.lanes:
            if name in [t.ref.name for t in lane.content.traces] + [
                d.name for d in lane.content.dots
            ]:
                return lane
        return None

    def arrange(self, state: State) -> None:
        self.plan.take_in(state)

    def showEvent(self, _: Any) -> None:
        self.rebuild() if self._is_stale else self._follow()

    def rebuild(self) -> None:
        self.arrange(self.session.state)
        self.focus.extent = extent_of(self.session.state)
        self._is_stale = not self.isVisible()
        if self._is_stale:
            return
        state, layout = self.preview or (self.session.state, self.plan)
        plans = [plan for plan in layout.lanes if layout.shown_in(plan, state)]
        if [id(plan) for plan in plans] != [id(lane.plan) for lane in self.lanes]:
            spare = {id(lane.plan): lane for lane in self.lanes}
            self.lanes = [
                spare.pop(id(plan)) if id(plan) in spare else Lane(self.session, self.focus, plan)
                for plan in plans
            ]
            for lane in spare.values():
                lane.hide()
                lane.setParent(self)
                lane.deleteLater()
            for at, lane in enumerate(self.lanes):
                if self._splitter.indexOf(lane) < 0:
                    lane.menu_wanted.connect(self.menu_wanted)
                self._splitter.insertWidget(at, lane)
            self._splitter.setSizes([100 * plan.height for plan in plans])
        self.ruler.set_markers(markers := shown_markers(layout, state))
        self.ruler.bands, self.ruler.is_editable = bands_of(state, markers), not self.preview
        for lane in self.lanes:
            content = replace(content_of(lane.plan, layout, state), bands=self.ruler.bands)
            lane.set_content(self._as_preview(content) if self.preview else content)
        for strip in (*self.lanes, self.ruler):
            if strip.backgroundBrush().color().name() != theme().base:
                strip.restyle()
        self.ruler.refresh()
        self.overview.refresh()
        self.rearranged.emit()

    def _as_preview(self, content: Content) -> Content:
        now = self.session.state.store("points")
        earlier = [
            replace(dots, points=now[dots.name])
            for dots in content.dots
            if now.get(dots.name, dots.points) is not dots.points and dots.on_waveform
        ]
        return replace(content, is_editable=False, earlier=earlier)

    def _follow(self) -> None:
        self.plan.range = [self.focus.start, self.focus.end]
        for strip in (*self.lanes, self.ruler) if self.isVisible() else ():
            strip.refresh()
        self.overview.update()

    def _redraw(self) -> None:
        for strip in (*self.lanes, self.ruler):
            strip.redraw()

    def _keep_heights(self) -> None:
        sizes = self._splitter.sizes()
        for lane, size in zip(self.lanes, sizes, strict=True):
            lane.plan.height = round(90 * size * len(sizes) / sum(sizes))

    def _keep_aligned(self, _: int, most: int) -> None:
        bar = self._scroller.verticalScrollBar().sizeHint().width()
        self._below.setContentsMargins(0, 0, bar if most else 0, 0)
