"""Work off the GUI thread, with progress and Cancel."""

import gc
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from PyQt5.QtCore import QObject, pyqtSignal

from sigman.model.errors import Cancelled
from sigman.model.feedback import collecting_notes, watching_progress


class Task(QObject):
    """Runs a function in a thread. When it has ended, `result`, `error` and `notes` are set."""

    progressed = pyqtSignal(str, object)
    ended = pyqtSignal()
    _done = pyqtSignal()
    running: ClassVar[set["Task"]] = set()

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__()
        self.result: Any = None
        self.error: BaseException | None = None
        self.notes: list[str] = []
        self.cancelled = False
        self._work = work
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._done.connect(self.wait)

    def start(self) -> None:
        # Python may collect garbage in any thread, and a widget must die in the GUI's.
        gc.disable()
        Task.running.add(self)
        self._thread.start()

    def cancel(self) -> None:
        self.cancelled = True

    def wait(self) -> None:
        """Block until the work is over, and announce its end once."""
        if self in Task.running:
            self._thread.join()
            Task.running.remove(self)
            if not Task.running:
                gc.enable()
            self.ended.emit()

    def _run(self) -> None:
        try:
            with collecting_notes() as self.notes, watching_progress(self._report):
                self.result = self._work()
        except BaseException as error:  # shown by whoever started the work
            self.error = error
        self._done.emit()

    def _report(self, text: str, fraction: float | None) -> None:
        if self.cancelled:
            raise Cancelled
        self.progressed.emit(text, fraction)
