"""The thread that puts a recording on the disk, so that reading never waits for it."""

import datetime
import queue
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from sigman.acquisition.setups import Channel
from sigman.engine.internal import quietly, state_of
from sigman.engine.project import Project, open_project
from sigman.formats.project_file import PENDING_STEPS
from sigman.formats.project_file.appending import Appender
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.points import PointSet
from sigman.model.state import State
from sigman.model.table import Table
from sigman.model.waveform import Waveform

_PERIOD_S = 0.2


class Writer:
    """`problem` says why it can write no more."""

    def __init__(
        self, path: Path, channels: Sequence[Channel], rate: float, device: str, subject: Any
    ) -> None:
        self.problem = ""
        self._base, steps = Project(), []
        self._origin = f"recorded with {device} on {datetime.datetime.now():%Y-%m-%d %H:%M:%S}"
        for each in channels:
            name, unit = (each.name, each.unit) if each.a is None else (f"{each.name} raw", "V")
            self._base.add(name, Waveform([], rate, unit=unit, role=each.role), origin=self._origin)
            settings = {
                "signal": name,
                "a": each.a,
                "b": each.b,
                "unit": each.unit,
                "output": each.name,
            }
            steps += [{"procedure": "calibrate", "with": settings}] * (each.a is not None)
        for each in [each for each in channels if each.role == "marker"][:1]:
            steps.append({"procedure": "marker_pulses", "with": {"marker": each.name}})
        self._base.set_subject(**subject)
        signals = list(self._base.waveforms.values())
        self._file = Appender(path, signals, state_of(self._base), {PENDING_STEPS: steps})
        self._blocks: queue.SimpleQueue[Floats] = queue.SimpleQueue()
        self._empty = np.empty((len(channels), 0))
        self._items: dict[str, Any] = {}
        self._stored, self._ending = self._items, threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def add(self, block: Floats) -> None:
        if not self.problem:
            self._blocks.put(block)

    def set_item(self, name: str, item: PointSet | Table) -> None:
        self._items = self._items | {name: item}

    def finish(self) -> Project:
        """Write what is left, and give the recording with its closing steps."""
        self._ending.set()
        self._thread.join()
        with suppress(SigmanError):  # it only makes drawing quicker
            self._file.finish()
        with quietly():
            project = open_project(self._file.path)
        try:
            project.save()
        except SigmanError as error:
            self.problem = self.problem or str(error)
        return project

    def _run(self) -> None:
        last, blocks = False, [self._empty]
        while not last:
            last = self._ending.wait(_PERIOD_S)
            blocks += [self._blocks.get() for _ in range(self._blocks.qsize())]
            items = self._items
            try:
                self._file.append(
                    np.hstack(blocks), None if items is self._stored else self._state(items)
                )
                self._stored, blocks = items, [self._empty]
            except SigmanError as error:
                # While a backup program holds the file, the samples wait in memory.
                if last or "another program is using it" not in str(error):
                    self.problem = f"The recording has stopped. {error}"
                    return

    def _state(self, items: dict[str, Any]) -> State:
        project = self._base.copy()
        for name, item in items.items():
            project.add(name, item, origin=self._origin)
        return state_of(project)
