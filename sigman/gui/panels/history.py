"""Every step and every correction, each open to change."""

from typing import Any

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QSplitter, QWidget

from sigman.engine.summaries.methods_table import described_step
from sigman.engine.summaries.notes import described
from sigman.gui.focus import Focus
from sigman.gui.lanes.content import as_shown
from sigman.gui.panels.panel import Listing, Panel
from sigman.gui.session import Session
from sigman.gui.widgets import button, column, row
from sigman.model.document import Exclusion


class HistoryPanel(Panel):
    change_wanted = pyqtSignal(object)
    removal_wanted = pyqtSignal(object)

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.steps, self.changes = Listing("Step", "Settings"), Listing("Correction")
        self.change_button = button("Change…", self._change, "Change the step's parameters")
        remove = button("Remove", self._remove, "Remove the step and all that is computed from it")
        self.revert_button = button("Revert", self._revert, "Take back this one correction")
        parts = QSplitter(Qt.Vertical, childrenCollapsible=False)
        for listing, buttons in (
            (self.steps, (self.change_button, remove)),
            (self.changes, (self.revert_button,)),
        ):
            parts.addWidget(part := QWidget())
            column(listing, row(*buttons, None), on=part, margin=3)
        parts.setSizes([3000, 2000])
        column(parts, on=self, margin=0)
        self.steps.activated.connect(self._change)
        self.changes.clicked.connect(self._go)

    def refresh(self) -> None:
        state = self.session.state
        document = state.document
        marks = {step.id: " (out of date)" for step in self.session.project.outdated}
        self.steps.fill(
            (s, (s.procedure + s.suffix + marks.get(s.id, ""), described_step(state, s)))
            for s in document.steps
        )
        changes: list[Any] = [*document.corrections, *document.exclusions]
        changes.sort(key=lambda each: -each.id)
        self.changes.fill((each, (self._text(each),)) for each in changes)

    def _text(self, change: Any) -> str:
        if isinstance(change, Exclusion):
            what = f"{change.signal or 'All signals'} excluded"
            what += " from {:.3f} to {:.3f} s".format(*as_shown(change, self.session.state))
            return f"{what}: {change.reason}" if change.reason else what
        lapsed = self.session.state.unapplied.get(change.id)
        return described(change) + (f" (no longer applies: {lapsed})" if lapsed else "")

    def _change(self) -> None:
        if self.steps.chosen:
            self.change_wanted.emit(self.steps.chosen)

    def _remove(self) -> None:
        if step := self.steps.chosen:
            self.removal_wanted.emit(step)

    def _revert(self) -> None:
        if change := self.changes.chosen:
            self.session.edit(lambda project: project.revert(change))

    def _go(self) -> None:
        times = (
            getattr(self.changes.chosen, name, None)
            for name in ("new_time", "time", "beat", "start")
        )
        self.focus.go_to(next(time for time in times if time is not None), widest=10)
