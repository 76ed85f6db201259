"""A project file that grows while it is recorded. Each append is one transaction."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.files import check_destination
from sigman.formats.project_file import chunks
from sigman.formats.project_file.database import writing
from sigman.formats.project_file.storing import Contents
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.inner import samples_of
from sigman.model.state import State
from sigman.model.waveform import Waveform


class Appender:
    """`signals` are the empty waveforms in `state` that the samples go to."""

    def __init__(
        self, path: Path, signals: Sequence[Waveform], state: State, view: dict[str, Any]
    ) -> None:
        check_destination(path)
        if path.exists():
            raise SigmanError(
                f"{path} exists, and a recording never replaces a file. Choose another name."
            )
        self.path, self.length = path.resolve(), 0
        self._keys, self._view = [samples_of(signal).key for signal in signals], view
        Contents(state, view).write_anew(self.path)

    def append(self, block: Floats, state: State | None = None) -> bool:
        """Add a row of samples to each signal and, if given, store a new state with them.

        A write that seemed to fail may have reached a network share, or the other way round.
        If so, this only corrects `length`, and returns False.
        """
        length = self.length + block.shape[1]
        with writing(self.path) as database:
            lengths = dict(database.execute("SELECT key, length FROM signals"))
            if not lengths.keys() >= set(self._keys):
                raise SigmanError(f"{self.path} was saved over by another program.")
            if lengths[self._keys[0]] != self.length:
                self.length = lengths[self._keys[0]]
                return False
            for key, values in zip(self._keys, block, strict=True):
                if len(values):
                    chunk = chunks.chunk_of(key, chunks.SAMPLES, self.length, values)
                    chunks.insert(database, [chunk])
                    database.execute("UPDATE signals SET length = ? WHERE key = ?", (length, key))
            if state is not None:
                Contents(state, self._view).write(database)
        self.length = length
        return True

    def read(self, first: int, stop: int) -> Floats:
        """Samples that were appended, a row for each signal."""
        return np.array([self._samples(key, stop).read(first, stop) for key in self._keys])

    def finish(self) -> None:
        """Add what makes a long recording quick to draw."""
        for key in self._keys:
            # Making it reads the file, so not while that is written.
            pyramid = list(chunks.pyramid_chunks(self._samples(key, self.length)))
            with writing(self.path) as database:
                chunks.insert(database, pyramid)

    def _samples(self, key: str, length: int) -> chunks.FileSamples:
        return chunks.FileSamples(self.path, key, length, has_pyramid=False)
