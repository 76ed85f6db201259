"""What the pressure procedures share: where a pulse ends, and whether it is one."""

import functools

import numpy as np
from numpy.typing import NDArray

import sigman
from sigman import dsp

Floats = NDArray[np.float64]

RATE = 200.0  # of the rows that pulses are compared in
GAP = "gap in the pressure"
LONGEST_CYCLE_S = 2.0
_FLAT_S = 0.32  # a finger monitor holds each level for a beat when it recalibrates
_FLAT_SHARE = 0.015  # of the pulse's height
_FLAT_RATE = 50.0
_OFF_BASE = 0.15  # of the height: a slow diastole is level only near the foot
_SYSTOLE_S = 0.25
_FAINTEST_RISE = 0.3  # of the steepest rises around
_DICROTIC_RISE, _DICROTIC_WITHIN_S = 0.6, 0.45  # of the pulse's own rise; from it


def usual_lengths(lengths: Floats) -> Floats:
    """Cycle lengths to bound a search: a beat's own, or else that of its neighbours."""
    known = np.where(np.isnan(lengths), dsp.local_median(lengths, 2), lengths)
    return np.minimum(known, LONGEST_CYCLE_S)


def pulse_ends(beats: sigman.Beats, feet: Floats) -> Floats:
    """The next beat's foot or, where it has none, where that would be. NaN across a gap."""
    following = np.append(feet[1:], np.nan)[: len(feet)]
    return np.where(np.isnan(following + beats.ends), feet + beats.lengths, following)


def holds_plateau(
    pressure: sigman.Waveform, feet: Floats, lengths: Floats, heights: Floats
) -> NDArray[np.bool_]:
    """Whether each pulse touches a level stretch that is not just the end of a slow diastole."""
    before = _FLAT_S + 0.05
    seconds = before + np.fmax.reduce(lengths, initial=0) + _FLAT_S
    rows = dsp.smoothed_frames(pressure, feet - before, seconds, blur_s=0.015, rate=_FLAT_RATE)
    width = round(_FLAT_S * _FLAT_RATE)
    shifted = [rows[:, at : rows.shape[1] - width + 1 + at] for at in range(width)]
    low, high = functools.reduce(np.minimum, shifted), functools.reduce(np.maximum, shifted)
    after = np.arange(low.shape[1]) / _FLAT_RATE - before
    flat = (high - low < _FLAT_SHARE * heights[:, None]) & (after < lengths[:, None] - 0.05)
    base = rows[:, round(before * _FLAT_RATE), None]
    off_base = np.abs(low - base) > _OFF_BASE * heights[:, None]
    in_systole = (after > 0) & (after < _SYSTOLE_S)
    return np.any(flat & (off_base | in_systole), axis=1)


def steepest_rises(pressure: sigman.Waveform, least_rate: float = np.inf) -> Floats:
    """The steepest rise of every pulse, found without an ECG. A lower rate is quicker."""
    found = [np.empty(0)]
    for block in pressure.blocks():
        group = max(int(block.rate // least_rate), 1)
        if len(block) < 3 * group:
            continue
        rate, start = block.rate / group, block.start + (group - 1) / 2 / block.rate
        values = block.values[: len(block) // group * group].reshape(-1, group) @ np.ones(group)
        slopes = np.nan_to_num(dsp.blurred(values, 0.015 * rate, slope=True))
        peaks = dsp.peaks(slopes, distance=0.25 * rate, height=np.finfo(float).tiny)
        width = max(min(round(LONGEST_CYCLE_S * rate), len(slopes)), 1)
        tops = slopes[: len(slopes) // width * width].reshape(-1, width).max(axis=1)
        usual = np.interp(peaks, (np.arange(len(tops)) + 0.5) * width, dsp.local_median(tops, 2))
        # A dicrotic wave rises too, but soon after a steeper rise.
        nearby = dsp.local_maximum(slopes, round(_DICROTIC_WITHIN_S * rate))[peaks]
        peaks = peaks[slopes[peaks] > np.maximum(_FAINTEST_RISE * usual, _DICROTIC_RISE * nearby)]
        around = slopes[peaks[:, None] + np.arange(-1, 2)]
        exact = peaks - 1 + dsp.vertex(around, np.ones(len(peaks), dtype=np.intp))
        found.append(start + exact / rate)
    return np.concatenate(found)
