"""The files that a recording goes to, each with a thread that keeps it up to date."""

import shutil
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from sigman.formats.project_file.appending import Appender
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.state import State

_PERIOD_S = 0.2
_LEAST_FREE_BYTES = 100 << 20
_STALLED_S = 3.0
_LAST_TRIES_S, _LAST_WRITE_S = 3.0, 12.0  # the patience at the end: with errors, and with a hang


class Source(Protocol):
    """What is to be written."""

    @property
    def length(self) -> int: ...

    @property
    def first_kept(self) -> int:
        """The first sample that is still in memory."""

    def state(self) -> State: ...

    def samples_from(self, first: int) -> Floats: ...


class Copy:
    """It never gives up, and a drive that hangs holds up no other copy.

    Attributes:
        file: None until `create` has succeeded.
        error: Why the last write failed.
    """

    def __init__(self, path: Path, create: Callable[[], Appender], source: Source) -> None:
        self.path, self._create, self._source = path, create, source
        self.file: Appender | None = None
        self.error = ""
        self._state: State | None = None
        self._written_at = self._failed_at = time.monotonic()
        self._ending, self._abandoned = threading.Event(), False
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    @property
    def length(self) -> int:
        return file.length if (file := self.file) else 0

    @property
    def is_complete(self) -> bool:
        return self._state is self._source.state() and self.length == self._source.length

    @property
    def is_failing(self) -> bool:
        return bool(self.error) or time.monotonic() - self._written_at > _STALLED_S

    def end(self) -> None:
        """Nothing more will come, so the thread ends once it has written all."""
        self._written_at = time.monotonic()
        self._ending.set()

    def wait(self) -> None:
        """Wait for the end, as long as it gets on."""
        while (
            self._thread.is_alive()
            and self._failed_at - self._written_at < _LAST_TRIES_S
            and time.monotonic() - self._written_at < _LAST_WRITE_S
        ):
            self._thread.join(0.05)

    def abandon(self) -> None:
        self._abandoned = True

    def _run(self) -> None:
        while not self._abandoned and not (self._ending.is_set() and self.is_complete):
            try:
                is_behind = self._write()
            except (SigmanError, OSError) as error:
                self.error, self._failed_at = str(error), time.monotonic()
                time.sleep(_PERIOD_S)
            else:
                self.error, self._written_at = "", time.monotonic()
                self._ending.wait(0 if is_behind else _PERIOD_S)

    def _write(self) -> bool:
        """Says whether more was waiting than one write takes."""
        self.file = self.file or self._create()
        state, length = self._source.state(), self._source.length
        block = self._source.samples_from(self.file.length)
        written = self.file.append(block, None if state is self._state else state)
        self._state = state if written else None
        return self.file.length < length


class SpareCopy(Copy):
    """A second copy, which gives up its room before it would fill a disk."""

    def __init__(
        self, path: Path, create: Callable[[], Appender], source: Source, of: Copy
    ) -> None:
        super().__init__(path, create, source)
        self._original = of

    def discard(self) -> None:
        self.abandon()
        self._thread.join(_STALLED_S)
        self._delete()

    def _delete(self) -> None:
        self.file = None
        for path in (self.path, Path(f"{self.path}-journal")):
            with suppress(OSError):
                path.unlink()

    def _write(self) -> bool:
        if not self.file:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        is_needed = self._original.is_failing or self._original.length < self._source.first_kept
        if not is_needed and shutil.disk_usage(self.path.parent).free < _LEAST_FREE_BYTES:
            self.abandon()
            self._delete()
            raise SigmanError("The disk is nearly full.")
        return super()._write()
