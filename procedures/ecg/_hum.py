"""Mains hum around a QRS complex, fitted on both sides of it. A notch filter would ring there."""

import functools

import numpy as np

from ._qrs import Floats

COMPLEX_S, FLANK_S = 0.07, 0.1  # on each side of R


@functools.lru_cache(maxsize=8)
def hum_model(rate: float) -> tuple[Floats, Floats]:
    """For rows of a complex and its flanks: `rows @ fitting` is how much of each wave they hold."""
    half, flank = round(COMPLEX_S * rate), round(FLANK_S * rate)
    times = np.arange(-half - flank, half + flank + 1) / rate
    waves = [wave(2 * np.pi * hz * times) for hz in (50, 60) for wave in (np.sin, np.cos)]
    slow = [(10 * times) ** power * (side * times > 0) for power in range(4) for side in (-1, 1)]
    terms = np.column_stack(waves + slow)
    terms[flank:-flank] = 0
    fitting = np.linalg.pinv(terms, rcond=1e-7)[: len(waves)].T
    return fitting, np.array(waves)
