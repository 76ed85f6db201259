"""The microphone's level in a band, and the band in which the sounds stand out most."""

import numpy as np

from sigman import dsp

from ._course import Floats

Band = tuple[float, float]
CLASSIC: Band = (40, 80)
# Octaves that overlap by half. Lower tones are the pulse's thump, also heard where no sound is.
_HIGHER: tuple[Band, ...] = ((56, 112), (80, 160), (112, 224), (160, 320), (224, 448))
_FIR_S = 0.1
_LEVEL_S = 0.016  # about one wave of a sound
_SOUNDS_A_MINUTE = 12  # a deflation takes about a minute, and has at least so many
_CLEARER = 1.5  # by this factor, or the classic band stays


def level_of(values: Floats, rate: float) -> Floats:
    return dsp.moving_mean(np.abs(values), rate, _LEVEL_S)


def band_passed(values: Floats, rate: float, band: Band) -> Floats:
    from scipy import signal

    length = round(_FIR_S * rate) | 1  # odd, so that it delays nothing
    taps = signal.firwin(length, band, pass_zero=False, fs=rate)
    taps -= taps.mean()  # so that none of the microphone's offset passes
    return dsp.between_gaps(values, lambda part: signal.oaconvolve(part, taps, "same"), length)


def clearest_band(values: Floats, rate: float) -> Band:
    bands = [CLASSIC, *(band for band in _HIGHER if band[1] < rate / 2)]
    contrasts = [_contrast(level_of(band_passed(values, rate, each), rate), rate) for each in bands]
    best = int(np.argmax(contrasts))
    return bands[best] if contrasts[best] > _CLEARER * contrasts[0] else CLASSIC


def by_second(level: Floats, rate: float) -> Floats:
    """A row for each whole second that has no gap."""
    width = round(rate)
    seconds = level[: len(level) // width * width].reshape(-1, width)
    return seconds[~np.isnan(seconds).any(axis=1)]


def _contrast(level: Floats, rate: float) -> float:
    """How many times the loudest peaks exceed the noise around them.

    The pump raises its own second's noise, and a knock is loud in every band, so neither decides.
    """
    seconds = by_second(level, rate)
    noises = np.median(seconds, axis=1)
    if not len(seconds) or not (usual := np.median(noises)) > 0:
        return 1.0
    ratios = np.sort(seconds.max(axis=1) / np.maximum(noises, usual))
    loudest = ratios[-round(_SOUNDS_A_MINUTE * max(len(ratios) / 60, 1)) :]
    return float(np.exp(np.log(np.maximum(loudest, 1)).mean()))
