"""A project file that grows while it is recorded. Each append is one transaction."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sigman.formats.files import check_destination
from sigman.formats.project_file import chunks
from sigman.formats.project_file.database import writing
from sigman.formats.project_file.storing import Contents
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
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
        self._keys, self._view = [signal._samples.key for signal in signals], view
        Contents(state, view).write_anew(self.path)

    def append(self, block: Floats, state: State | None = None) -> None:
        """Add a row of samples to each signal and, if given, store a new state with them."""
        length = self.length + block.shape[1]
        with writing(self.path) as database:
            for key, values in zip(self._keys, block, strict=True):
                if len(values):
                    chunks.write_chunk(database, key, chunks.SAMPLES, self.length, values)
                    database.execute("UPDATE signals SET length = ? WHERE key = ?", (length, key))
            if state is not None:
                Contents(state, self._view).write(database)
        self.length = length

    def finish(self) -> None:
        """Add what makes a long recording quick to draw."""
        for key in self._keys:
            samples = chunks.FileSamples(self.path, key, self.length, has_pyramid=False)
            samples.extremes(
                chunks.LEVELS[0], 0, 0
            )  # it reads the file, so not while that is written
            with writing(self.path) as database:
                chunks.write_pyramid(database, samples)
