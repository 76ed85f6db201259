"""Which detected complexes are heartbeats at all, which are ectopic, and which need a look."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import sigman
from sigman import dsp

from ._qrs import Complexes, Floats
from ._stretches import rows_around

_LONG = 1.6  # of the usual interval
_HELD_S = 0.3  # a live lead moves within this time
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
    shapes = _shapes(ecg, times)
    likeness = _likeness(shapes, np.ones(len(times), dtype=bool))
    clarity, repeating = (dsp.local_median(each, 7) for each in (complexes.clarity, likeness))
    real = _holding_an_ecg(clarity, repeating, likeness)
    before = np.diff(times, prepend=np.nan)
    after = np.diff(times, append=np.nan)
    usual = dsp.local_median(before, 5)
    if (likeness < _ALIKE).any():  # where many beats are ectopic, the later ones are the normal
        likeness = _likeness(shapes, before >= dsp.local_median(before, 10))
    # The better of the neighbours set the standard, as half of them may be ectopic too.
    better = np.sort(sliding_window_view(np.pad(likeness, 7, "reflect"), 15), axis=1)[:, 10]
    unlike, early = likeness < np.minimum(_ALIKE, better - 0.15), dsp.premature(times)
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
    for at in np.flatnonzero(real[:-1] & real[1:] & (after > _LONG * usual)[:-1]):
        if _goes_dead(ecg.crop(times[at], times[at + 1])):
            margin = after[at] / 10
            searched = _less(searched, times[at] + margin, times[at + 1] - margin)
    labels = np.where(early | unlike, "ectopic", "")
    return Judged(times[real], labels[real], quality[real], reasons[real], searched)


def _goes_dead(ecg: sigman.Waveform) -> bool:
    """Whether a long interval holds one value for a while, as when the amplifier saturates."""
    still = dsp.runs(ecg.values[1:] == ecg.values[:-1])
    return bool((np.diff(still) > _HELD_S * ecg.rate).any())


def _less(ranges: list[tuple[float, float]], start: float, end: float) -> list[tuple[float, float]]:
    parts = [part for a, b in ranges for part in ((a, min(b, start)), (max(a, end), b))]
    return [(a, b) for a, b in parts if a < b]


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


def _shapes(ecg: sigman.Waveform, times: Floats) -> Floats:
    """Each complex with a little around it, less its level and slope."""
    step = max(int(ecg.rate // 100), 1)
    firsts = np.round((times - 0.08 - ecg.start) * ecg.rate).astype(int)
    rows = rows_around(ecg, firsts, round(0.2 * ecg.rate / step) * step)
    rows = (rows.reshape(-1, step) @ np.ones(step)).reshape(len(times), -1)
    rows -= rows.mean(axis=1, keepdims=True)
    ramp = np.linspace(-1, 1, rows.shape[1])
    rows -= np.outer(rows @ ramp / (ramp @ ramp), ramp)
    return rows


def _likeness(shapes: Floats, models: NDArray[np.bool_]) -> Floats:
    """How well each complex correlates with the median of the `models` in its hundred."""
    parts, medians = np.array_split(np.arange(len(shapes)), -(-len(shapes) // 100)), []
    for part in parts:
        chosen = part[models[part]] if models[part].any() else part
        medians.append(np.sort(shapes[chosen], axis=0)[len(chosen) // 2])
    return dsp.correlation(shapes, np.repeat(medians, [len(part) for part in parts], axis=0))
