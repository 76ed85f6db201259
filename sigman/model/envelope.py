"""What to draw of a waveform: at most a few points a pixel, and no spike lost."""

import numpy as np

from sigman.model.arrays import Floats
from sigman.model.samples import LEVELS, Samples, reduce_extremes
from sigman.model.waveform import Waveform


def envelope(signal: Waveform, start: float, end: float, pixels: int) -> tuple[Floats, Floats]:
    """Times and values of a line that looks like the signal from `start` to `end`.

    It is the samples themselves when zoomed in, and each pixel's minimum and maximum otherwise.
    NaN breaks the line. The cost depends on `pixels`, not on the length of the range.
    """
    per_pixel = int((end - start) * signal.rate / max(pixels, 1))
    first, stop = signal._index(start) - 1, signal._index(end) + 1
    indices, values = [np.empty(0)], [np.empty(0)]
    for offset, part in signal._samples.parts():
        low, high = max(first - offset, 0), min(stop - offset, part.length)
        if low < high:
            where, what = _outline(part, low, high, per_pixel)
            indices += [where + offset, where[-1:] + offset]
            values += [what, np.array([np.nan])]
    times = signal.start + np.concatenate(indices)[:-1] / signal.rate
    return times, np.concatenate(values)[:-1]


def _outline(samples: Samples, first: int, stop: int, per_pixel: int) -> tuple[Floats, Floats]:
    if per_pixel <= 2:
        return np.arange(first, stop, dtype=np.float64), samples.read(first, stop)
    level = max((level for level in LEVELS if level <= per_pixel), default=1)
    group = round(per_pixel / level)
    size = group * level
    # Bins are tied to the signal, not to the view, so the line does not shimmer in a pan.
    first_bin, stop_bin = first // size, -(-stop // size)
    if level == 1:
        lows = highs = samples.read(first_bin * size, min(stop_bin * size, samples.length))
    else:
        lows, highs = samples.extremes(level, first_bin * group, stop_bin * group).T
    extremes = reduce_extremes(lows, highs, group)
    centres = (first_bin + np.arange(len(extremes)) + 0.5) * size - 0.5
    return np.repeat(centres, 2), extremes.ravel()
