"""The open project as the window sees it: every change goes through here."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PyQt5.QtCore import QObject, pyqtSignal

from sigman.engine import workbench
from sigman.engine.project import Project
from sigman.engine.summaries import review
from sigman.engine.summaries.stakes import Stake, by_stake
from sigman.gui.tasks import Task
from sigman.model.document import Ref
from sigman.model.errors import Cancelled, SigmanError
from sigman.model.state import State


class Session(QObject):
    changed = pyqtSignal()
    replaced = pyqtSignal()  # by another project
    busy_changed = pyqtSignal()
    progressed = pyqtSignal(str, object)
    failed = pyqtSignal(object)
    noted = pyqtSignal(list)
    said = pyqtSignal(str)  # in passing, for the status bar
    remedy_wanted = pyqtSignal(object)

    def __init__(self, project: Project | None = None) -> None:
        super().__init__()
        self.project = project or Project()
        self.task: Task | None = None
        self._doubts: tuple[State, list[review.Doubt]] | None = None
        self._queue: tuple[State, list[tuple[review.Doubt, Stake]]] | None = None

    @property
    def state(self) -> State:
        return workbench.state_of(self.project)

    @property
    def name(self) -> str:
        origins = [each.origin for each in self.state.document.sources.values()]
        return Path(self.project.path or next(iter(origins), "") or "Untitled").stem

    def item(self, store: str, name: str | None) -> Any:
        return self.state.items.get(Ref(store, name or ""))

    @property
    def doubts(self) -> list[review.Doubt]:
        if self._doubts is None or self._doubts[0] is not self.state:
            self._doubts = self.state, review.doubts(self.state)
        return self._doubts[1]

    @property
    def queue(self) -> list[tuple[review.Doubt, Stake]]:
        """The doubts, with those first that could move an average most."""
        if self._queue is None or self._queue[0] is not self.state:
            self._queue = self.state, by_stake(self.state, self.doubts)
        return self._queue[1]

    @property
    def is_open(self) -> bool:
        return bool(self.state.items or self.project.undo_label or self.project.redo_label)

    @property
    def stale(self) -> set[Ref]:
        """The results that a new analysis might change."""
        steps = [step for step in self.project.steps if self.state.results[step.id].outdated]
        return {ref for step in (*steps, *self.project.outdated) for ref in step.outputs.values()}

    def replace(self, project: Project) -> None:
        self.project = project
        self.replaced.emit()
        self.changed.emit()

    def edit(self, change: Callable[[Project], Any]) -> bool:
        """Make a quick change at once. Says whether it was made."""
        if self._refused():
            return False
        try:
            with workbench.quietly() as notes:
                change(self.project)
        except SigmanError as error:
            self.failed.emit(error)
            return False
        self.noted.emit(notes)
        self.changed.emit()
        return True

    def run(
        self,
        title: str,
        change: Callable[[Project], Any],
        then: Callable[[Any], Any] | None = None,
        on_error: Callable[[BaseException], Any] | None = None,
        *,
        undoable: bool = True,
    ) -> None:
        """Work on a copy in the background, which becomes the project only if all goes well.

        Work that is not `undoable`, such as a save, counts once it is done, cancelled or not.
        """
        if self._refused():
            return
        copy = self.project.copy()
        task = self.task = Task(lambda: change(copy))

        def ended() -> None:
            self.task = None
            self.busy_changed.emit()
            if isinstance(task.error, Cancelled) or (task.cancelled and undoable):
                self.noted.emit(["Cancelled. Nothing was changed."])
            elif task.error:
                (on_error or self.failed.emit)(task.error)
            else:
                workbench.adopt(self.project, copy)
                self.noted.emit(
                    list(dict.fromkeys([*getattr(task.result, "notes", ()), *task.notes]))
                )
                self.changed.emit()
                if then:
                    then(task.result)

        task.progressed.connect(self.progressed)
        task.ended.connect(ended)
        task.start()
        self.busy_changed.emit()
        self.progressed.emit(title, None)

    def write(self, path: Path, work: Callable[[Project], Any]) -> None:
        self.run(
            f"Writing {path.name}", work, lambda _: self.said.emit(f"Wrote {path}"), undoable=False
        )

    def cancel(self) -> None:
        if self.task:
            self.task.cancel()

    def finish(self) -> None:
        while self.task:
            self.task.wait()

    def _refused(self) -> bool:
        if self.task:
            self.failed.emit(SigmanError("Sigman is still working. Wait for it, or press Cancel."))
        return self.task is not None
