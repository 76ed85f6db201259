"""Which detected complexes are heartbeats at all, which are ectopic, and which need a look."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import sigman
from sigman import dsp

from ._qrs import Complexes, Floats
from ._stretches import rows_around

_EARLY, _LONG = 0.8, 1.6  # of the usual interval
_ALIKE = 0.8
_DISTINCT = 2.8  # the peaks of noise stand less far above its background
_REPEATING = 0.95  # and they correlate less with each other


@dataclass(frozen=True)
class Judged:
    times: Floats
    labels: NDArray[np.str_]
    quality: Floats
    reasons: NDArray[np.str_]
    searched: list[tuple[float, float]]  # the ranges that hold an ECG


def judge(ecg: sigman.Waveform, times: Floats, complexes: Complexes) -> Judged:
    if len(times) < 2:
        return Judged(times[:0], np.array([], str), times[:0], np.array([], str), [])
    likeness = _likeness(ecg, times)
    clarity, repeating = (dsp.local_median(each, 7) for each in (complexes.clarity, likeness))
    real = _holding_an_ecg(clarity, repeating, likeness)
    before = np.diff(times, prepend=np.nan)
    after = np.diff(times, append=np.nan)
    usual = dsp.local_median(before, 5)
    unlike = likeness < np.minimum(_ALIKE, repeating - 0.15)
    # Breathing speeds the heart up over several beats; a premature beat is sudden and then pauses.
    early = (
        (before < _EARLY * usual)
        & (before < _EARLY * np.roll(before, 1))
        & (after > before / _EARLY)
    )
    doubts = {
        "a weak or unclear complex": 1 / (1 + np.exp(1.5 - 1.5 * complexes.evidence)),
        "a noisy ECG": np.clip(complexes.clarity / (2 * _DISTINCT), 0, 1),
        "a long interval follows: a beat may be missing": np.where(after > _LONG * usual, 0.35, 1),
        "two short intervals: this may be no beat": np.where(before + after < 1.3 * usual, 0.3, 1),
        "an early beat": np.where(early, 0.48, 1),
        "unlike the beats around it": np.where(unlike, 0.48, 0.5 + np.maximum(likeness, 0) / 2),
    }
    scores = np.array(list(doubts.values()))
    worst = scores.min(axis=0)
    # Several doubts put a beat before those with one.
    quality = worst * (0.5 + 0.5 * np.minimum(2 * scores, 1).prod(axis=0))
    reasons = np.where(quality < 0.5, np.array(list(doubts))[scores.argmin(axis=0)], "")
    bounds = np.concatenate([[ecg.start], (times[1:] + times[:-1]) / 2, [ecg.end]])
    searched = [(bounds[first], bounds[stop]) for first, stop in dsp.runs(real)]
    labels = np.where(early | unlike, "ectopic", "")
    return Judged(times[real], labels[real], quality[real], reasons[real], searched)


def _holding_an_ecg(clarity: Floats, repeating: Floats, likeness: Floats) -> NDArray[np.bool_]:
    """Whether each complex lies in a run that stands out from the background or repeats itself."""
    repeats = (repeating > _REPEATING) & (clarity > 1.5) & (len(clarity) >= 20)
    real = np.zeros(len(clarity), dtype=bool)
    for first, stop in dsp.runs((clarity > _DISTINCT) | repeats):
        # Next to noise, a run starts and ends with two good complexes in a row.
        good = likeness[first:stop] > _ALIKE
        pairs = first + np.flatnonzero(good[1:] & good[:-1])
        if len(pairs) or stop - first == len(real):
            first, stop = pairs[0] if first else 0, pairs[-1] + 2 if stop < len(real) else stop
            real[first:stop] = stop - first >= min(8, len(real))
    return real


def _likeness(ecg: sigman.Waveform, times: Floats) -> Floats:
    """How well each complex, with a little around it, correlates with the median of its like."""
    step = max(int(ecg.rate // 100), 1)
    firsts = np.round((times - 0.08 - ecg.start) * ecg.rate).astype(int)
    rows = rows_around(ecg, firsts, round(0.2 * ecg.rate / step) * step)
    rows = (rows.reshape(-1, step) @ np.ones(step)).reshape(len(times), -1)
    rows -= rows.mean(axis=1, keepdims=True)
    ramp = np.linspace(-1, 1, rows.shape[1])
    rows -= np.outer(rows @ ramp / (ramp @ ramp), ramp)
    parts = np.array_split(rows, -(-len(rows) // 100))
    medians = [np.sort(part, axis=0)[len(part) // 2] for part in parts]
    return dsp.correlation(rows, np.repeat(medians, [len(part) for part in parts], axis=0))
