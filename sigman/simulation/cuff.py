"""A cuff with a microphone under it, on the virtual subject's arm."""

from collections.abc import Sequence

import numpy as np

from sigman.model.arrays import Floats

_PUMP_MMHG_S, _DUMP_MMHG_S = 25.0, 60.0
_FLOOR_MMHG = 30.0
_SOUND_S = 0.08


class VirtualCuff:
    """Pulses follow the artery's volume under the cuff. It sounds whenever it snaps open."""

    def __init__(
        self, rate: float, *, seed: int = 0, hum: float = 0.02, loudness: float = 1.0
    ) -> None:
        from scipy.signal import butter

        self._rate, self._hum, self._loudness = rate, hum, loudness
        self._random, self._position = np.random.default_rng(seed), 0
        self._course: tuple[Sequence[float], Sequence[float]] = [0.0], [0.0]
        self._ringing, self._was_open, self._drift = np.zeros(0), True, np.zeros((1, 2))
        self._high_pass = butter(2, 0.08, "highpass", fs=rate, output="sos")

    def inflate(self, peak: float = 170.0, *, hold_s: float = 1.0, fall: float = 2.5) -> float:
        """Pump up to `peak`, hold, and let down at `fall` mmHg/s. Gives the seconds it takes."""
        steps = [
            0,
            peak / _PUMP_MMHG_S,
            hold_s,
            (peak - _FLOOR_MMHG) / fall,
            _FLOOR_MMHG / _DUMP_MMHG_S,
        ]
        self._course = (
            list(self._position / self._rate + np.cumsum(steps)),
            [0, peak, peak, _FLOOR_MMHG, 0],
        )
        return float(sum(steps))

    def read(self, arterial: Floats) -> tuple[Floats, Floats]:
        """The cuff's pressure (mmHg) and the microphone's volts, for some arterial pressure."""
        from scipy.signal import sosfilt

        count = len(arterial)
        times = (self._position + np.arange(count)) / self._rate
        self._position += count
        cuff = np.interp(times, *self._course)
        across = arterial - cuff
        # The artery collapses quickly below no pressure, and stiffens slowly above it.
        volume = np.where(
            across < 0,
            np.exp(np.minimum(across, 0) / 12),
            1 + 2.5 * -np.expm1(-np.abs(across) / 30),
        )
        volume = np.minimum(cuff / 30, 1) * (volume + 0.004 * arterial)
        pulses, self._drift = sosfilt(self._high_pass, volume, zi=self._drift)
        is_open = across > 0
        ring = np.arange(round(_SOUND_S * self._rate)) / self._rate
        sound = np.pad(self._ringing, (0, count + len(ring) - len(self._ringing)))
        for at in np.flatnonzero(is_open & ~np.append(self._was_open, is_open[:-1])):
            sound[at : at + len(ring)] = (
                0.4 * self._loudness * np.sin(2 * np.pi * 65 * ring) * np.exp(-ring / 0.018)
            )
        self._ringing, self._was_open = sound[count:], bool(is_open[-1])
        noise = self._random.normal(size=(2, count))
        hum = self._hum * np.sin(2 * np.pi * 50 * times)
        return cuff + 1.2 * pulses + 0.02 * noise[0], sound[:count] + hum + 0.01 * noise[1]
