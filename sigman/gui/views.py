"""Several layouts of one project, as tabs over one signal view."""

import copy
from typing import Any

from PyQt5.QtWidgets import QTabBar, QWidget

from sigman.gui.focus import Focus, extent_of
from sigman.gui.lanes.view import SignalView
from sigman.gui.layout import Layout
from sigman.gui.session import Session
from sigman.gui.widgets import column, menu_text

_FIRST_S = 10.0


class Views(QWidget):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self._session, self._focus = session, focus
        self.view = SignalView(session, focus)
        self.layouts = [self.view.plan]
        self.tabs = QTabBar(autoHide=True, expanding=False, tabsClosable=True, documentMode=True)
        column(self.tabs, self.view, on=self, margin=0)
        self.tabs.currentChanged.connect(self._show)
        self.tabs.tabCloseRequested.connect(self._close)
        session.replaced.connect(self._load)
        self.settle()

    @property
    def rearranged(self) -> bool:
        """Whether views or lanes have changed since `settle`. Scrolling and sizes do not count."""
        return self._arrangement() != self._settled

    def settle(self) -> None:
        self._settled = self._arrangement()

    def _arrangement(self) -> list[Any]:
        parts = [
            (each.name, each.hidden, each.styles, [(lane.items, lane.right) for lane in each.lanes])
            for each in self.layouts
        ]
        return copy.deepcopy(parts)

    def store(self) -> None:
        """Put the layouts into the project, before it is saved."""
        layouts = [layout.as_data() for layout in self.layouts]
        self._session.project.view |= {
            "layouts": layouts,
            "current": max(self.tabs.currentIndex(), 0),
        }

    def add(self) -> None:
        self.layouts.append(copy.deepcopy(self.view.plan))
        self.layouts[-1].name = f"View {len(self.layouts)}"
        self._list(len(self.layouts) - 1)

    def rename(self, name: str) -> None:
        self.view.plan.name = name
        self._list(self.tabs.currentIndex())

    def _load(self) -> None:
        saved = self._session.project.view
        try:
            self.layouts = [Layout.from_data(each) for each in saved.get("layouts", [])] or [
                Layout()
            ]
        except (KeyError, TypeError):
            self.layouts = [Layout()]
            self._session.noted.emit(
                ["The saved layout could not be read, so the usual one is shown."]
            )
        self._focus.select(None)
        self._focus.pick(None)
        self._list(min(saved.get("current", 0), len(self.layouts) - 1))
        self.settle()

    def _close(self, index: int) -> None:
        if len(self.layouts) > 1:
            del self.layouts[index]
            self._list(max(index - 1, 0))

    def _list(self, current: int) -> None:
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for layout in self.layouts:
            self.tabs.addTab(menu_text(layout.name))
        self.tabs.setCurrentIndex(current)
        self.tabs.blockSignals(False)
        self._show(current)

    def _show(self, index: int) -> None:
        self.view.plan = self.layouts[index]
        first = self._session.project.view.get("start", extent_of(self._session.state)[0])
        shown = self.view.plan.range or [first, first + _FIRST_S]
        self.view.rebuild()
        self._focus.show(*shown)
