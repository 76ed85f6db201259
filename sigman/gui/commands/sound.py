"""Hearing the selected range of a waveform."""

from pathlib import Path

from sigman.formats.writing import write_recording
from sigman.gui.commands.analysis import reveal
from sigman.gui.commands.base import Commands
from sigman.model.document import Ref
from sigman.model.recording import Recording
from sigman.plugins.folders import home_folder


class Sound(Commands):
    def _recording(self, ref: Ref) -> Recording:
        return Recording(
            waveforms={ref.name: self.session.item(*ref).crop(*self.focus.selection or ())}
        )

    def save(self, ref: Ref) -> None:
        recording = self._recording(ref)
        if path := self.asker.target("Save the range", ["Sound (*.wav)"], self.session.name)[0]:
            self.session.write(path, lambda _: write_recording(recording, path))

    def listen(self, ref: Ref) -> None:
        """The system's player plays it, as Qt's own needs libraries that many machines lack."""
        recording = self._recording(ref)

        def written(_: object) -> Path:
            home_folder().mkdir(parents=True, exist_ok=True)
            return write_recording(recording, home_folder() / "selection.wav")[0]

        self.session.run("Making the sound", written, reveal)
