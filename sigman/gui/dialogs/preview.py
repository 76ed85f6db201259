"""What a run would give, shown while its dialog is open."""

from collections.abc import Callable
from typing import Any

from PyQt5.QtCore import QTimer, pyqtSignal
from PyQt5.QtWidgets import QWidget

from sigman.engine.project import Project
from sigman.engine.steps.runner import Outcome
from sigman.gui.focus import Focus
from sigman.gui.lanes.view import SignalView
from sigman.gui.layout import LanePlan, Layout, host_of, rides
from sigman.gui.panels.table_view import TableView
from sigman.gui.session import Session
from sigman.gui.tasks import Task
from sigman.gui.widgets import column, label
from sigman.model.document import Ref
from sigman.model.errors import SigmanError

_DELAY_MS = 250
_MOST_LANES = 4
Work = Callable[[Project], Outcome]


class Preview(QWidget):
    finished = pyqtSignal(object)  # the error, or None

    def __init__(self, session: Session, focus: Focus, work: Callable[[], Work]) -> None:
        super().__init__()
        self._source, self._work, self._range = session, work, (focus.start, focus.end)
        self._task: Task | None = None
        self.session, self._focus = Session(), Focus()
        self.view, self.table = SignalView(self.session, self._focus), TableView(self.session)
        self.view.overview.hide()
        self.view.setEnabled(False)
        self._show_nothing()
        self.caption = label("Preview", wrap=True, faint=True)
        layout = column(self.view, self.table, self.caption, on=self, margin=2)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setMinimumSize(460, 280)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS, timeout=self._start)

    def renew(self) -> None:
        self.stop()
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        if self._task:
            self._task.ended.disconnect(self._show)
            self._task.cancel()
            self._task = None

    def _start(self) -> None:
        try:
            work, copy = self._work(), self._source.project.copy()
        except SigmanError as error:
            self._show_nothing()
            self.caption.setText("No preview.")
            self.finished.emit(error)
            return
        self._task = Task(lambda: (copy, work(copy)))
        self._task.ended.connect(self._show)
        self._task.start()
        self.caption.setText("Working on the preview…")

    def _show_nothing(self) -> None:
        """A result of earlier settings must not pass for that of the present ones."""
        self.view.hide()
        self.table.hide()

    def _show(self) -> None:
        task: Any = self._task
        self._task = None
        self.finished.emit(task.error)
        if task.error:
            self._show_nothing()
            self.caption.setText("No preview.")
            return
        self.session.project, outcome = task.result
        self.view.plan = self._layout_for(outcome)
        self.view.rebuild()
        self._focus.show(*self._range)
        tables = [ref for ref in outcome.items if ref.store == "tables"]
        if tables:
            self.table.show_table(self.session.item(*tables[0]))
        self.view.setVisible(bool(self.view.lanes))
        self.table.setVisible(bool(tables) and not self.view.lanes)
        names = ", ".join(ref.name for ref in outcome.items)
        self.caption.setText(
            "\n".join([f"Preview of {names or 'no new result'}.", *outcome.notes[:2]])[:400]
        )

    def _layout_for(self, outcome: Outcome) -> Layout:
        state, lanes = self.session.state, {}
        layout = Layout(known=list(state.items))
        for ref in (each for each in outcome.items if each.store in ("waveforms", "points")):
            step = self.session.project.origin(ref.name, store=ref.store)
            inputs = (
                [each for each in step.named_inputs() if each.store == "waveforms"] if step else []
            )
            if ref.store == "waveforms":
                alike = [
                    each
                    for each in inputs[:1]
                    if self.session.item(*each).unit == self.session.item(*ref).unit
                ]
                lanes[ref] = LanePlan([*alike, ref])
                layout.styles |= {"/".join(each): {"colour": "#a0a6b0"} for each in alike}
            elif host := host_of(state, ref) or (rides(state, ref) and inputs and inputs[0].name):
                lanes.setdefault(Ref("waveforms", host), LanePlan([Ref("waveforms", host)]))
            elif len(outcome.items) < 8:
                lanes[ref] = LanePlan([ref])
        layout.lanes = list(lanes.values())[:_MOST_LANES]
        return layout
