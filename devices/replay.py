from pathlib import Path
from typing import Annotated, Any

import numpy as np

import sigman


@sigman.device
class Replay(sigman.Device):
    """Any recording, as if it were live. Slower channels are interpolated to the fastest's rate."""

    def __init__(
        self,
        setup: sigman.Setup,
        file: Annotated[Path, sigman.Param(help="The recording or project to play.")],
        speed: Annotated[
            float, sigman.Param(min=0.01, help="How many times faster than life.")
        ] = 1.0,
        rate: Annotated[
            float | None, sigman.Param(unit="Hz", help="In place of the file's own.")
        ] = None,
    ) -> None:
        super().__init__(setup)
        project = sigman.open(file, rate=rate)
        sources = [
            name for name in project.waveforms if not project.origin(name, store="waveforms")
        ]
        if not sources:
            raise sigman.SigmanError(f"{file.name} holds no waveform to play. Choose another file.")
        self.channels = self.channels or tuple(
            sigman.Channel(
                name=name,
                role=project.waveforms[name].role,
                unit=project.waveforms[name].unit,
                range=None,
            )
            for name in sources
        )
        self._signals = [_as_acquired(project, each) for each in self.channels]
        self.rate = max(signal.rate for signal in self._signals)
        self._start = min(signal.start for signal in self._signals)
        self._count = round((max(signal.end for signal in self._signals) - self._start) * self.rate)
        self._position, self._speed = 0, speed

    @classmethod
    def available(cls, **options: Any) -> list[str]:
        return ["Plays the recording that its option `file` names."]

    def read(self, count: int) -> np.ndarray | None:
        count = min(count * int(min(max(self._speed / 2, 1), 40)), self._count - self._position)
        if not count:
            return None
        self.pace(count / self.rate / self._speed)
        times = self._start + (self._position + np.arange(count)) / self.rate
        self._position += count
        return np.array([signal.at(times) for signal in self._signals])


def _as_acquired(project: sigman.Project, channel: sigman.Channel) -> sigman.Waveform:
    """The samples before the set-up's calibration, which the recorder will apply."""
    raw = f"{channel.name} raw"
    signal = project.waveforms[raw if raw in project.waveforms else channel.name]
    if channel.range is None or not signal.unit:
        return signal
    try:
        return signal.in_unit("V")
    except sigman.SigmanError:
        raise sigman.SigmanError(
            f"The set-up takes '{channel.name}' in volts, but it is in {signal.unit}. "
            "Replay it without a set-up."
        ) from None
