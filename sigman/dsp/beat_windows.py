"""Looking at a waveform in one window per beat.

These read only around the windows, and a window's result does not depend on which others were
asked for. That is what lets a procedure declare a reach.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from sigman.model.arrays import Floats, Indices
from sigman.model.inner import samples_of
from sigman.model.samples import batches
from sigman.model.waveform import Waveform


def _first_samples(signal: Waveform, times: Floats) -> Indices:
    return np.ceil((times - signal.start) * signal.rate - 1e-6).astype(np.intp)


def frames(signal: Waveform, starts: ArrayLike, width: int) -> tuple[Floats, Floats]:
    """A row of `width` samples from each start on, and the time of each row's first sample.

    Samples outside the signal are NaN, and so is the whole row of a NaN start.
    """
    times = np.asarray(starts, dtype=np.float64)
    unknown = np.isnan(times)
    firsts = _first_samples(signal, np.where(unknown, signal.end, times))
    first_times = np.where(unknown, np.nan, signal.start + firsts / signal.rate)
    return samples_of(signal).frames(firsts, width), first_times


def windows(
    signal: Waveform, starts: ArrayLike, ends: ArrayLike
) -> Iterator[tuple[int, float, Floats]]:
    """Yield (row, time of the first sample, samples) for each window from a start up to its end.

    A window is passed over if it is empty, has a NaN bound, or holds a gap or the signal's edge.
    """
    starts, ends = np.asarray(starts, dtype=np.float64), np.asarray(ends, dtype=np.float64)
    rows = np.flatnonzero(ends > starts)
    firsts, stops = _first_samples(signal, starts[rows]), _first_samples(signal, ends[rows])
    inside = (firsts >= 0) & (firsts < stops) & (stops <= len(signal))
    rows, firsts, stops = rows[inside], firsts[inside], stops[inside]
    for batch in batches(firsts):
        low = int(firsts[batch].min())
        values = samples_of(signal).read(low, int(stops[batch].max()))
        gaps = np.flatnonzero(np.isnan(values)) + low
        whole = batch[np.searchsorted(gaps, firsts[batch]) == np.searchsorted(gaps, stops[batch])]
        bounds = zip(
            rows[whole].tolist(), firsts[whole].tolist(), stops[whole].tolist(), strict=True
        )
        for row, first, stop in bounds:
            yield row, signal.start + first / signal.rate, values[first - low : stop - low]


def window_mean(signal: Waveform, starts: ArrayLike, ends: ArrayLike) -> Floats:
    """The mean of each window, NaN where it is not whole."""
    means = np.full(np.shape(starts), np.nan)
    for row, _, values in windows(signal, starts, ends):
        means[row] = np.add.reduce(values) / len(values)
    return means


def time_of_maximum(signal: Waveform, starts: ArrayLike, ends: ArrayLike) -> Floats:
    """When the highest sample of each window occurs, NaN where the window is not whole."""
    times = np.full(np.shape(starts), np.nan)
    for row, first_time, values in windows(signal, starts, ends):
        times[row] = first_time + values.argmax() / signal.rate
    return times


def time_of_minimum(signal: Waveform, starts: ArrayLike, ends: ArrayLike) -> Floats:
    """When the lowest sample of each window occurs, NaN where the window is not whole."""
    times = np.full(np.shape(starts), np.nan)
    for row, first_time, values in windows(signal, starts, ends):
        times[row] = first_time + values.argmin() / signal.rate
    return times
