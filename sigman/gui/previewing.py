"""What a run would give, worked out in the background and laid out for the lanes."""

import copy
from collections.abc import Callable
from typing import Any

from PyQt5.QtCore import QObject, QTimer, pyqtSignal

from sigman.engine.project import Project
from sigman.engine.steps.runner import Outcome
from sigman.engine.workbench import state_of
from sigman.gui.layout import Layout, host_of, rides
from sigman.gui.session import Session
from sigman.gui.tasks import Task
from sigman.model.document import Ref
from sigman.model.errors import SigmanError
from sigman.model.state import State

Work = Callable[[Project], Outcome]
_DELAY_MS = 250
_MOST_TRENDS = 3
_GREY = "#a0a6b0"


class Preview(QObject):
    started = pyqtSignal()
    finished = pyqtSignal(object)  # the error, or None

    def __init__(self, parent: QObject, session: Session, work: Callable[[], Work]) -> None:
        super().__init__(parent)
        self._session, self._work = session, work
        self._task: Task | None = None
        self.result: tuple[Project, Outcome] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS, timeout=self._start)

    def renew(self) -> None:
        self.stop()
        self._timer.start()
        self.started.emit()

    def stop(self) -> None:
        self._timer.stop()
        if self._task:
            self._task.ended.disconnect(self._end)
            self._task.cancel()
            self._task = None

    def _start(self) -> None:
        try:
            work, project = self._work(), self._session.project.copy()
        except SigmanError as error:
            self.result = None
            self.finished.emit(error)
            return
        self._task = Task(lambda: (project, work(project)))
        self._task.ended.connect(self._end)
        self._task.start()

    def _end(self) -> None:
        task: Any = self._task
        self._task, self.result = None, task.result
        self.finished.emit(task.error)


def layout_for(project: Project, outcome: Outcome, usual: Layout) -> tuple[State, Layout]:
    """The user's layout with the new results in it, and a filter's input in grey behind it."""
    state, layout = state_of(project), copy.deepcopy(usual)
    layout.take_in(state)
    drawn = [ref for ref in outcome.items if ref.store in ("waveforms", "points")]
    trends = [ref for ref in drawn if ref.store == "points" and not rides(state, ref)]
    for ref in drawn:
        if ref in trends and len(trends) > _MOST_TRENDS:
            continue
        layout.set_shown(ref, state, True)
        host = host_of(state, ref) if ref.store == "points" else None
        if host and host not in layout.covers.values():
            layout.set_shown(Ref("waveforms", host), state, True)
        under = layout.covers.get(ref.name) if ref.store == "waveforms" else None
        signals = state.store("waveforms")
        if under in signals and len(drawn) == 1 and signals[under].unit == signals[ref.name].unit:
            del layout.covers[ref.name]
            layout.styles[f"waveforms/{under}"] = {"colour": _GREY}
    return state, layout
