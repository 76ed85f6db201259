"""Reading a device: first as a preview, and then into a project file."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from sigman.acquisition.device import open_device
from sigman.acquisition.live import Live
from sigman.acquisition.setups import Setup
from sigman.acquisition.storing import Writer
from sigman.engine.project import EVENTS, Project
from sigman.formats.project_file import SUFFIX
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.points import PointSet

BLOCK_S = 0.025  # short, so that the biofeedback keeps up with the hand
_RETRY_S = 0.5
_PULSE_VOLTS = 0.5
Listener = Callable[[float, Floats], None]  # the time of a block's first sample, and the block


class Recorder:
    """Times are on the sample clock. They count from the preview's start until `record`.

    Attributes:
        listeners: Called in the reading thread with each block.
        interruption: Why no samples come just now. The recorder keeps trying.
        ended: Set when the reading is over, by `stop` or by itself.
    """

    def __init__(self, setup: Setup) -> None:
        self.setup, self.device = setup, open_device(setup)
        self.device.start()
        self.rate, self.channels = self.device.rate, self.device.channels
        self.live = Live(self.channels, self.rate)
        self.listeners: list[Listener] = []
        self.markers: list[tuple[float, str]] = []
        self.gaps: list[tuple[float, str]] = []
        self.last_marker: float | None = None
        self.interruption, self._failure = "", ""
        self.ended, self.lock = threading.Event(), threading.RLock()
        self.writer: Writer | None = None
        self._position, self._limit = 0, np.inf
        self._zeros = deque([time.monotonic()], maxlen=400)  # when sample 0 was, by each block
        self._in_pulse = False
        self._thread = threading.Thread(target=self._run, daemon=True)

    def preview(self) -> None:
        if not self._thread.ident:
            self._thread.start()

    def record(
        self,
        path: Path,
        *,
        seconds: float | None = None,
        subject: Any = None,
        then: Callable[[], Any] | None = None,
    ) -> None:
        """Start the file at time 0. `then` is called before its first sample is read."""
        path = path if path.suffix.lower() == SUFFIX else Path(f"{path}{SUFFIX}")
        writer = Writer(path, self.channels, self.rate, self.setup.device, subject or {})
        with self.lock:
            passed = self._position / self.rate
            self._zeros = deque((zero + passed for zero in self._zeros), self._zeros.maxlen)
            self.writer, self._position, self.markers, self.gaps, self.last_marker = (
                writer,
                0,
                [],
                [],
                None,
            )
            self._limit = np.inf if seconds is None else round(seconds * self.rate)
            if then:
                then()
        self.preview()

    @property
    def time(self) -> float:
        return self._position / self.rate

    @property
    def problem(self) -> str:
        """Why it has ended by itself, if that was a fault."""
        return self._failure or (self.writer.problem if self.writer else "")

    def mark(self, label: str, at: float | None = None) -> None:
        """Set a marker now, which is a little after the last sample that has come in."""
        with self.lock:
            if at is None:
                ahead = max(time.monotonic() - min(self._zeros) - self.time, 0)
                at = self.time + (ahead if self.interruption else min(ahead, 4 * BLOCK_S))
            self.last_marker = round(at * self.rate) / self.rate
            self.markers.append((self.last_marker, label))
            self._store(EVENTS, self.markers, "marker")

    def end(self) -> None:
        self.ended.set()

    def stop(self) -> Project | None:
        """End the reading, and give the recording, if one was started."""
        self.end()
        if self._thread.ident:
            self._thread.join()
        else:
            self.device.stop()
        return self.writer.finish() if self.writer else None

    def _store(self, name: str, events: list[tuple[float, str]], role: str) -> None:
        if self.writer:
            times, labels = zip(*events, strict=True)
            self.writer.set_item(name, PointSet(times, labels=labels, role=role))

    def _run(self) -> None:
        try:
            while not self.ended.is_set() and not self.problem and self._position < self._limit:
                if (block := self._read()) is None:
                    break
                with self.lock:
                    self._take(block)
        except Exception as error:  # a plug-in's fault must not cost what is recorded
            self._failure = f"The recording has stopped, as {self.setup.device} failed: {error!r}."
        finally:
            with suppress(Exception):
                self.device.stop()
            self.ended.set()

    def _read(self) -> Floats | None:
        try:
            if self.interruption:
                self.device.start()
            block = self.device.read(max(round(BLOCK_S * self.rate), 1))
        except SigmanError as error:
            if self.interruption:
                self.ended.wait(_RETRY_S)
            self.interruption = self.interruption or str(error)
            with suppress(SigmanError):
                self.device.stop()
            overdue = time.monotonic() - min(self._zeros) > self._limit / self.rate
            self._failure = self.interruption if overdue else ""
            return np.empty((len(self.channels), 0))
        if block is not None and np.shape(block)[:-1] != (len(self.channels),):
            raise ValueError(f"read must give a row for each of {len(self.channels)} channels")
        return None if block is None else np.array(block, dtype=float)

    def _take(self, block: Floats) -> None:
        if not block.shape[1]:
            return
        if self.interruption:
            # The device's clock stood still, so the computer's tells how much is missing.
            resumed = round((time.monotonic() - min(self._zeros)) * self.rate) - block.shape[1]
            self.gaps.append((self.time, f"Gap: {self.interruption}"))
            self._store("Gaps", self.gaps, "segment")
            self.interruption = ""
            while self._position < min(resumed, self._limit):
                self._pass_on(np.full((len(block), min(resumed - self._position, 1 << 16)), np.nan))
        self._pass_on(block)
        self._zeros.append(time.monotonic() - self.time)

    def _pass_on(self, block: Floats) -> None:
        block, start = block[:, : int(min(self._limit - self._position, block.shape[1]))], self.time
        if not block.shape[1]:
            return
        self._position += block.shape[1]
        if self.writer:
            self.writer.add(block)
        self.live.add(block)
        for values in [
            row for row, each in zip(block, self.channels, strict=True) if each.role == "marker"
        ][:1]:
            high = np.abs(values) > _PULSE_VOLTS
            if high.any() and not self._in_pulse:
                self.last_marker = start + high.argmax() / self.rate
            self._in_pulse = bool(high[-1])
        for listener in list(self.listeners):
            listener(start, block)
