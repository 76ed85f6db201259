"""Comparing each beat with its neighbours. A row's result depends on those rows alone."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sigman.dsp.beat_windows import frames
from sigman.dsp.neighbourhoods import blurred
from sigman.model.arrays import Flags, Floats, Indices
from sigman.model.waveform import Waveform

_ROWS_AT_ONCE, _VALUES_AT_ONCE = 128, 1 << 17  # these stay in the processor's cache
_EARLY = 0.8  # of the intervals around


def neighbours(rows: Floats, each_side: int) -> Floats:
    """Each row with those around it, along a new last axis. Beyond the ends is NaN."""
    if not len(rows):
        return np.empty((*rows.shape, 2 * each_side + 1))
    edge = np.full((each_side, *rows.shape[1:]), np.nan)
    padded = np.ascontiguousarray(np.concatenate([edge, rows, edge]))
    padded.setflags(write=False)
    shape, strides = (*rows.shape, 2 * each_side + 1), (*padded.strides, padded.strides[0])
    return np.ndarray(shape, padded.dtype, padded, 0, strides)  # sliding_window_view, but quicker


def local_median(rows: Floats, each_side: int) -> Floats:
    """The median of each value, or row of values, and those around it. NaN is passed over."""
    windows, medians = neighbours(rows, each_side), np.empty(rows.shape)
    step = 2 * max(_VALUES_AT_ONCE // max(math.prod(windows.shape[1:]), 1), 1)
    for first in range(0, len(rows), step):
        part, some = medians[first : first + step], windows[first : first + step]
        part[...] = _whole_medians(some, each_side) if each_side else np.nan
        if (rest := np.isnan(part)).any():
            part[rest] = _medians(some[rest])
    return medians


def _whole_medians(windows: Floats, each_side: int) -> Floats:
    """Those of successive windows without NaN. Two share all but one value, and so one sort."""
    shared = np.array(windows[::2, ..., 1:], order="C")
    shared.sort(axis=-1)
    low, high = shared[..., each_side - 1].copy(), shared[..., each_side].copy()
    low[np.isnan(shared[..., -1])] = np.nan  # NaN is sorted last
    medians, count = np.empty(windows.shape[:-1]), len(windows) // 2
    medians[::2] = np.minimum(np.maximum(windows[::2, ..., 0], low), high)
    medians[1::2] = np.minimum(np.maximum(windows[1::2, ..., -1], low[:count]), high[:count])
    return medians


def _medians(windows: Floats) -> Floats:
    windows.sort(axis=1)
    medians, short = windows[:, windows.shape[1] // 2], np.isnan(windows[:, -1])
    some = windows[short]
    count, index = (~np.isnan(some)).sum(axis=1), np.arange(len(some))
    medians[short] = (some[index, (count - 1) // 2] + some[index, count // 2]) / 2
    return medians


def correlation(first: Floats, second: Floats) -> Floats:
    """Pearson's r along the last axis; 0 where either is flat."""
    first, second = (each - each.mean(axis=-1, keepdims=True) for each in (first, second))
    size = np.sqrt((first * first).sum(axis=-1) * (second * second).sum(axis=-1))
    return (first * second).sum(axis=-1) / np.maximum(size, np.finfo(float).tiny)


def premature(times: Floats) -> Flags:
    """Which beats come suddenly early and are followed by a pause. Breathing is more gradual."""
    before, after = np.diff(times, prepend=np.nan), np.diff(times, append=np.nan)
    return before < _EARLY * np.min([local_median(before, 5), np.roll(before, 1), after], axis=0)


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
    starts, count = np.asarray(starts, dtype=np.float64), round(seconds * rate)
    rows = np.empty((len(starts), count))
    for first in range(0, len(starts), _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        rows[part] = _smoothed(signal, starts[part], count, blur_s, rate)
    return rows


def _smoothed(signal: Waveform, starts: Floats, count: int, blur_s: float, rate: float) -> Floats:
    # Means of a few samples do a part of the smoothing, and leave far fewer to work on.
    group = max(int(min(signal.rate / rate, 1.5 * blur_s * signal.rate) + 1e-9), 1)
    coarse = signal.rate / group
    blur = math.sqrt(max((blur_s * signal.rate) ** 2 - (group**2 - 1) / 12, 0)) / group
    margin = math.ceil(3 * blur) + 2
    width = math.ceil(count / rate * coarse) + 2 * margin + 1
    raw, firsts = frames(
        signal, starts - (margin * group + (group - 1) / 2) / signal.rate, width * group
    )
    if group > 1:
        raw = sum((raw[:, at::group] for at in range(1, group)), raw[:, ::group]) / group
    if blur > 0:
        raw = blurred(raw, blur, truncate=3.0)
    offsets = np.nan_to_num(starts - firsts - (group - 1) / 2 / signal.rate, nan=margin / coarse)
    positions = offsets[:, None] * coarse
    if coarse == rate:
        share = positions - (margin - 1)
        a, b, c, d = (raw[:, margin + step : margin + step + count] for step in (-2, -1, 0, 1))
    else:
        positions = positions + np.arange(count) * (coarse / rate)
        before = positions.astype(np.intp)
        share = positions - before
        before += width * np.arange(len(raw))[:, None]
        a, b, c, d = (raw.ravel()[before + step] for step in (-1, 0, 1, 2))
    # Catmull-Rom: straight lines would put corners into the slopes of a slowly sampled signal.
    rest = 1 - share
    return (
        b * (1 + share**2 * (1.5 * share - 2.5))
        + c * (1 + rest**2 * (1.5 * rest - 2.5))
        - a * (share * rest**2 / 2)
        - d * (rest * share**2 / 2)
    )


def polarity(signal: Waveform, *, of_slope: bool = False) -> float:
    """1 if a pulsing signal's brief excursions point up, -1 if they clearly point down.

    With `of_slope`, it is judged by its slope: 1 if it rises fast and falls slowly.
    """
    block = max(signal.blocks(), key=len)
    starts = np.linspace(block.start + 0.1, block.end - 2.1, 32)
    rows = smoothed_frames(block, starts, 2.0, blur_s=0.01, rate=50.0)
    rows = np.diff(rows, axis=1) if of_slope else rows
    rows = np.sort(rows[~np.isnan(rows).any(axis=1)], axis=1)
    if not len(rows):
        return 1.0
    low, middle, high = rows[:, [2, 49, -3]].T
    margin = 1.0 if of_slope else 1.2
    return -1.0 if np.median(middle - low) > margin * np.median(high - middle) else 1.0
