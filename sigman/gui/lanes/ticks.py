"""Where an axis has its ticks."""

import functools
import math

import numpy as np

from sigman.model.arrays import Floats

_STEPS_S = [n * 10.0**power for power in range(-3, 0) for n in (1, 2, 5)]
_STEPS_S += [n * size for size in (1, 60) for n in (1, 2, 5, 10, 15, 30)]
_STEPS_S += [3600 * n for n in (1, 2, 3, 6, 12, 24)]
_PIXELS_PER_TICK, _PIXELS_PER_LEVEL = 80, 18


@functools.lru_cache(maxsize=8)
def time_ticks(start: float, end: float, pixels: float) -> tuple[Floats, int]:
    """Round times in minutes and seconds, and the decimals that tell them apart."""
    least = (end - start) * _PIXELS_PER_TICK / pixels
    step = next((each for each in _STEPS_S if each >= least), math.ceil(least / 86400) * 86400)
    numbers = np.arange(math.ceil(start / step), math.floor(end / step) + 1)
    return numbers.astype(np.float64) * step, max(-math.floor(math.log10(step)), 0)


def value_ticks(low: float, high: float, pixels: float) -> tuple[Floats, int]:
    least = (high - low) * _PIXELS_PER_LEVEL / max(pixels, 1)
    power = math.floor(math.log10(least))
    step = next(each for n in (1, 2, 5, 10) if (each := n * 10.0**power) >= least)
    numbers = np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    return numbers.astype(np.float64) * step, max(-math.floor(math.log10(step) + 1e-9), 0)
