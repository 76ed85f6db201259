"""Copies of unsaved work, which outlive a crash."""

from contextlib import suppress
from pathlib import Path

from PyQt5.QtCore import QLockFile, QObject, QTimer

from sigman.engine import workbench
from sigman.gui.session import Session
from sigman.gui.tasks import Task
from sigman.model.arrays import new_key
from sigman.model.errors import SigmanError
from sigman.plugins.folders import home_folder

_DELAY_MS = 500


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old
    return lock


def abandoned() -> list[Path]:
    """The copies that no running Sigman owns, the latest first."""
    found = []
    for path in (home_folder() / "recovery").glob("[!~]*.sigman"):
        if (lock := _lock_for(path)).tryLock(0):
            lock.unlock()
            found.append(path)
    return sorted(found, key=lambda path: -path.stat().st_mtime)


def discard(path: Path) -> None:
    for file in path.parent.glob(f"{path.name}*"):
        with suppress(OSError):
            file.unlink()


class Recovery(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.path = home_folder() / "recovery" / f"{new_key()}.sigman"
        self.inherited: Path | None = None  # a recovered copy stays until its work is safe again
        self._lock = _lock_for(self.path)
        self._task: Task | None = None
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS, timeout=self._keep)
        session.changed.connect(self._changed)

    def _changed(self) -> None:
        if not self._session.project.modified:
            self.clear()
        elif not self._timer.isActive():
            self._timer.start()

    def _keep(self) -> None:
        if self._task or self._session.task:
            self._timer.start()
            return
        project = self._session.project.copy()
        with suppress(OSError):  # the copy's own error tells the user
            self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        self._task = Task(lambda: workbench.save_copy(project, self.path))
        self._task.ended.connect(self._kept)
        self._task.start()

    def _kept(self) -> None:
        error, self._task = self._task.error if self._task else None, None
        if error and not self._warned:
            self._warned = True
            self._session.failed.emit(
                SigmanError(f"Save your work: no safety copy can be kept. {error}")
            )
        elif not error:
            self._drop_inherited()

    def wait(self) -> None:
        if self._task:
            self._task.wait()

    def clear(self) -> None:
        self._timer.stop()
        self.wait()
        discard(self.path)
        self._drop_inherited()
        self._lock.unlock()

    def _drop_inherited(self) -> None:
        if self.inherited:
            discard(self.inherited)
            self.inherited = None
