"""Averages of per-beat quantities in windows of time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import sigman

Floats = NDArray[np.float64]
Counts = NDArray[np.intp]

OUTLIER_SD = 2.0
_LONGEST_CYCLE_S = 3.0


class Windows(NamedTuple):
    starts: Floats
    ends: Floats

    def holding(self, times: Floats) -> Counts:
        """How many of some ordered times lie in each window."""
        return np.searchsorted(times, self.ends) - np.searchsorted(times, self.starts)


class Averages(NamedTuple):
    mean: Floats
    sd: Floats
    n: Counts


def beat_times(points: sigman.PointSet) -> Floats:
    return points.times if points.beats is None else points.beats


def averages(
    points: sigman.PointSet, windows: Windows, *, by_time: bool, drop_outliers: bool = False
) -> Averages:
    known = ~np.isnan(points.values)
    first, stop = np.searchsorted(beat_times(points)[known], [*windows])
    # One entry for each beat of each window, since windows may overlap.
    window = np.repeat(np.arange(len(first)), stop - first)
    beat = first[window] + np.arange(len(window)) - np.searchsorted(window, window)
    values = points.values[known][beat]
    weights = _durations(points)[known][beat] if by_time else np.ones(len(beat))
    if drop_outliers:
        mean, sd, _ = grouped(window, values, len(first))
        near = (np.abs(values - mean[window]) < OUTLIER_SD * sd[window]) | ~(sd[window] > 0)
        window, values, weights = window[near], values[near], weights[near]
    found = grouped(window, values, len(first))
    total = np.bincount(window, weights, len(first))
    weighted = np.bincount(window, weights * values, len(first)) / np.where(
        total > 0, total, np.nan
    )
    return Averages(weighted, found.sd, found.n)


def grouped(group: Counts, values: Floats, size: int) -> Averages:
    count = np.bincount(group, minlength=size)
    mean = np.bincount(group, values, size) / np.where(count > 0, count, np.nan)
    squares = np.bincount(group, (values - mean[group]) ** 2, size)
    return Averages(mean, np.sqrt(squares / np.where(count > 1, count - 1, np.nan)), count)


def _durations(points: sigman.PointSet) -> Floats:
    """For a rate or a flow, how long each value holds. For any other quantity, ones."""
    values, times = points.values, beat_times(points)
    if points.unit == "bpm" and (values > 0).all():
        return 60 / values
    is_flow = points.unit.startswith(("L/min", "mmHg/min")) or points.name.split("_")[0] == "CO"
    if not is_flow or points.beats is None or len(times) < 2:
        return np.ones(len(times))
    beats = np.sort(np.append(times, list(points.missing)))
    lengths = np.diff(beats)
    lengths = np.append(lengths, lengths[-1])[np.searchsorted(beats, times)]
    return np.minimum(lengths, _LONGEST_CYCLE_S)
