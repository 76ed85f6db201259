"""Comparing each beat with its neighbours. A row's result depends on those rows alone."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from sigman.dsp.beat_windows import frames
from sigman.model.arrays import Floats, Indices
from sigman.model.waveform import Waveform


def neighbours(rows: Floats, each_side: int) -> Floats:
    """Each row with those around it, along a new last axis. Beyond the ends is NaN."""
    if not len(rows):
        return np.empty((*rows.shape, 2 * each_side + 1))
    edge = np.full((each_side, *rows.shape[1:]), np.nan)
    return sliding_window_view(np.concatenate([edge, rows, edge]), 2 * each_side + 1, axis=0)


def local_median(rows: Floats, each_side: int) -> Floats:
    """The median of each value, or row of values, and those around it. NaN is passed over."""
    ordered = np.sort(neighbours(rows, each_side), axis=-1)
    count = ordered.shape[-1] - np.isnan(ordered).sum(axis=-1, keepdims=True)
    low, high = (np.take_along_axis(ordered, at // 2, -1) for at in (count - 1, count))
    return (low[..., 0] + high[..., 0]) / 2


def correlation(first: Floats, second: Floats) -> Floats:
    """Pearson's r along the last axis; 0 where either is flat."""
    first, second = (each - each.mean(axis=-1, keepdims=True) for each in (first, second))
    size = np.sqrt((first * first).sum(axis=-1) * (second * second).sum(axis=-1))
    return (first * second).sum(axis=-1) / np.maximum(size, np.finfo(float).tiny)


def vertex(rows: Floats, columns: Indices) -> Floats:
    """Where the peak or trough at one column of each row lies between samples, by a parabola."""
    inner = np.clip(columns, 1, rows.shape[1] - 2)
    left, middle, right = (rows[np.arange(len(rows)), inner + step] for step in (-1, 0, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        shift = (left - right) / (2 * (left - 2 * middle + right))
    return np.where((np.abs(shift) <= 0.5) & (inner == columns), columns + shift, columns)


def smoothed_frames(
    signal: Waveform, starts: ArrayLike, seconds: float, *, blur_s: float, rate: float
) -> Floats:
    """A row of values at `rate` from exactly each start on, whatever the signal's own rate.

    The signal is smoothed by a Gaussian with the SD `blur_s`, which neither shifts nor rings. It
    is NaN within three such SDs of a gap or of the signal's edge.
    """
    from scipy.ndimage import gaussian_filter1d

    margin = math.ceil(3 * blur_s * signal.rate) + 3
    starts = np.asarray(starts, dtype=np.float64)
    width = math.ceil(seconds * signal.rate) + 2 * margin
    raw, firsts = frames(signal, starts - margin / signal.rate, width)
    if blur_s > 0:
        raw = gaussian_filter1d(raw, blur_s * signal.rate, axis=1, truncate=3.0)
    offsets = np.nan_to_num(starts - firsts, nan=margin / signal.rate)
    positions = (offsets[:, None] + np.arange(round(seconds * rate)) / rate) * signal.rate
    before = positions.astype(np.intp)
    share = positions - before
    before += width * np.arange(len(raw))[:, None]
    a, b, c, d = (raw.ravel()[before + step] for step in (-1, 0, 1, 2))
    # Catmull-Rom: straight lines would put corners into the slopes of a slowly sampled signal.
    cubic = 2 * a - 5 * b + 4 * c - d + share * (3 * (b - c) + d - a)
    return b + share / 2 * (c - a + share * cubic)
