"""The stretches of an ECG that give no beats."""

import numpy as np

import sigman
from sigman import dsp

from ._beat_judging import Judged
from ._qrs import REFRACTORY_S, Complexes
from ._shapes import Flags

Stretch = tuple[float, float, str]

FLAT = "the ECG is flat: a lead is off, or the amplifier is at its limit"
NOISE = "the ECG is only noise"
TOO_FAST = f"the heart rate is near or over the limit of {60 / REFRACTORY_S:.0f} a minute"

_HELD_S = 0.3  # a live lead moves within this time
_AT_THE_LIMIT = 1.15  # of the refractory time


def unusable_stretches(ecg: sigman.Waveform, judged: Judged, too_fast: Flags) -> list[Stretch]:
    times = judged.times
    bounds = np.concatenate([[ecg.start], (times[1:] + times[:-1]) / 2, [ecg.end]])
    stretches = [
        (bounds[first], bounds[stop], reason)
        for flags, reason in ((too_fast, TOO_FAST), (~judged.in_ecg & ~too_fast, NOISE))
        for first, stop in dsp.runs(flags)
    ]
    usable = judged.in_ecg & ~too_fast
    for at in np.flatnonzero(usable[:-1] & usable[1:] & judged.before_hole[:-1]):
        if _goes_dead(ecg.crop(times[at], times[at + 1])):
            margin = (times[at + 1] - times[at]) / 10
            stretches.append((times[at] + margin, times[at + 1] - margin, FLAT))
    return stretches


def beyond_the_limit(times: np.ndarray, complexes: Complexes) -> Flags:
    """Where beats come so fast that some are passed over, and the rate would be too low."""
    pressed = complexes.crowded | (np.diff(times, append=np.nan) < _AT_THE_LIMIT * REFRACTORY_S)
    if not pressed.any():
        return pressed
    return np.nanmean(dsp.neighbours(pressed.astype(float), 10), axis=1) > 0.7


def _goes_dead(ecg: sigman.Waveform) -> bool:
    """Whether a long interval holds one value for a while, as when the amplifier saturates."""
    still = dsp.runs(ecg.values[1:] == ecg.values[:-1])
    return bool((np.diff(still) > _HELD_S * ecg.rate).any())
