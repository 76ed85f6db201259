"""Measures of a run of normal intervals, in ms, in which NaN marks one that is left out."""

import numpy as np

from sigman import dsp

from ._manoeuvres import Floats

TIME_DOMAIN = ("mean_RR", "SDNN", "RMSSD", "pNN50", "SD1", "SD2")
_SHORT_SCALES, _LONG_SCALES = range(4, 17), range(17, 65)  # beats
_FEWEST_BOXES = 4  # of the longest scale
_TOLERANCE_SD, _PATTERN = 0.2, 2  # of sample entropy
_FEWEST_FOR_ENTROPY, _MOST_FOR_ENTROPY = 100, 20_000
_HISTOGRAM_MS = 1000 / 128
_LONGEST_BRIDGED = 3  # intervals in a row; a couplet spoils that many


def time_domain(intervals: Floats) -> dict[str, float]:
    known, paired = intervals[~np.isnan(intervals)], ~np.isnan(np.diff(intervals))
    steps, sums = np.diff(intervals)[paired], (intervals[1:] + intervals[:-1])[paired]
    if len(steps) < 2:
        return dict.fromkeys(TIME_DOMAIN, np.nan)
    return {
        "mean_RR": known.mean(),
        "SDNN": known.std(ddof=1),
        "RMSSD": np.sqrt(np.mean(steps**2)),
        "pNN50": 100 * (np.abs(steps).round(6) > 50).sum() / len(known),
        "SD1": steps.std(ddof=1) / np.sqrt(2),
        "SD2": sums.std(ddof=1) / np.sqrt(2),
    }


def nonlinear(intervals: Floats) -> dict[str, float]:
    return {
        "triangular_index": _triangular_index(intervals[~np.isnan(intervals)]),
        "DFA_alpha1": _scaling(intervals, _SHORT_SCALES),
        "DFA_alpha2": _scaling(intervals, _LONG_SCALES),
        "SampEn": _sample_entropy(intervals),
    }


def _triangular_index(known: Floats) -> float:
    """The number of intervals over the height of their histogram."""
    if len(known) < _FEWEST_FOR_ENTROPY:
        return np.nan
    return len(known) / np.bincount((known // _HISTOGRAM_MS).astype(int)).max()


def _scaling(intervals: Floats, scales: range) -> float:
    """Detrended fluctuation analysis. No box of beats reaches across one that is left out."""
    runs = [intervals[first:stop] for first, stop in dsp.runs(~np.isnan(intervals))]
    fluctuations = []
    for size in scales:
        boxes = [run[: len(run) // size * size].reshape(-1, size) for run in runs]
        if sum(map(len, boxes)) < _FEWEST_BOXES:
            return np.nan
        profiles, places = np.cumsum(np.concatenate(boxes), axis=1), np.linspace(-1, 1, size)
        profiles -= profiles.mean(axis=1, keepdims=True)
        residuals = profiles - np.outer(profiles @ places / (places @ places), places)
        fluctuations.append(np.sqrt(np.mean(residuals**2)))
    if min(fluctuations) < 1e-6:
        return np.nan  # a paced rhythm
    return float(np.polyfit(np.log(scales), np.log(fluctuations), 1)[0])


def _sample_entropy(intervals: Floats) -> float:
    """How unlikely runs of two like intervals are to go on alike."""
    from scipy.spatial import KDTree

    if not _FEWEST_FOR_ENTROPY <= (~np.isnan(intervals)).sum() <= _MOST_FOR_ENTROPY:
        return np.nan
    runs = np.lib.stride_tricks.sliding_window_view(intervals, _PATTERN + 1)
    runs, tolerance = (
        runs[~np.isnan(runs).any(axis=1)],
        _TOLERANCE_SD * np.nanstd(intervals, ddof=1),
    )
    trees = [KDTree(runs[:, :length]) for length in (_PATTERN, _PATTERN + 1) if len(runs)]
    alike = [tree.count_neighbors(tree, tolerance, p=np.inf) - len(runs) for tree in trees]
    return float(np.log(alike[0] / alike[1])) if alike and alike[1] else np.nan


def bridged(times: Floats, intervals: Floats, whole: np.ndarray) -> Floats:
    """Short runs that are left out, but whose beats are all known, filled by a cubic curve."""
    from scipy.interpolate import PchipInterpolator

    known, filled = ~np.isnan(intervals), intervals.copy()
    if known.sum() > 3:
        curve = PchipInterpolator(times[known], intervals[known], extrapolate=False)
        for first, stop in dsp.runs(~known):
            if stop - first <= _LONGEST_BRIDGED and whole[first:stop].all():
                filled[first:stop] = curve(times[first:stop])
    return filled


def without_trend(intervals: Floats, smoothing: float) -> Floats:
    """Less their slow trend by smoothness priors, but with their mean."""
    from scipy.linalg import solveh_banded

    known = ~np.isnan(intervals)
    if known.sum() < 4:
        return intervals
    # The normal equations of the known values plus the trend's squared second differences.
    count, weight = len(intervals), smoothing**2
    bands = np.zeros((3, count))
    bands[0, 2:] = weight
    bands[1, 1:] = weight * np.convolve(np.ones(count - 2), [-2, -2])
    bands[2] = weight * np.convolve(np.ones(count - 2), [1, 4, 1]) + known
    rest = intervals - np.nanmean(intervals)
    return intervals - solveh_banded(bands, np.nan_to_num(rest))
