"""What the intervals alone say against a beat."""

import numpy as np

from sigman.dsp.ensembles import local_median, neighbours, premature
from sigman.dsp.filters import runs
from sigman.model.arrays import Flags, Floats

_LONG = 1.6  # of the longer intervals around
_SUDDEN = 1.35  # of the intervals on both sides; a heart that slows stays slow for a beat or two
_EARLY = 0.85  # of the usual interval
_UNEVEN = 0.2  # from one interval to the next, as a logarithm
_ONE_CYCLE = 1.3
_AROUND = 5  # intervals on each side
_LONGEST_PATTERN = 8  # beats: a breath, or the cycle of a bigeminy or trigeminy
_PAIRS_AROUND = 20
_DISORDER = 0.1  # of an interval of 1 s; a slower heart may vary more
_FADING = 0.7  # of that, out to which a stretch extends
_FEWEST_IRREGULAR, _EARLY_SHARE = 30, 0.05
_NORMAL_SHARE = 0.15  # of the intervals; bigeminy leaves too few to judge by


def precedes_a_hole(times: Floats) -> Flags:
    """Which beats are followed by room for another. The pause after an early beat is none."""
    before, after = np.diff(times, prepend=np.nan), np.diff(times, append=np.nan)
    holes = after > _SUDDEN * np.fmin(before, np.append(after[1:], np.nan))
    around = np.sort(neighbours(before, _AROUND)[holes], axis=1)
    known = np.maximum((~np.isnan(around)).sum(axis=1) - 1, 0)
    usual, longer = (around[np.arange(len(around)), known * tenths // 10] for tenths in (5, 7))
    holes[holes] = (after[holes] > _LONG * longer) & ~(before[holes] < _EARLY * usual)
    return holes


def splits_a_cycle(times: Floats) -> Flags:
    """Which beats leave the rhythm even when they are taken away."""
    before, after = np.diff(times, prepend=np.nan), np.diff(times, append=np.nan)
    return before + after < _ONE_CYCLE * local_median(before, _AROUND)


def off_beat(times: Floats) -> Flags:
    """Which beats had a much shorter or longer time to fill than the one before or after."""
    change = np.abs(np.diff(np.log(np.diff(times, prepend=np.nan)), prepend=np.nan)) > _UNEVEN
    return change | np.append(change[1:], False)[: len(change)]


def irregular_stretches(beat_times: Floats, normal: Flags) -> Floats:
    """Rows of (start, end) for the stretches whose rhythm has no order, as in atrial fibrillation.

    There an interval between `normal` beats resembles none of the eight before it. Breathing and
    regular ectopic beats repeat themselves within that span. It needs 30 beats, goes by the
    intervals alone, and is no diagnosis.
    """
    times, normal = np.asarray(beat_times, dtype=np.float64), np.asarray(normal, dtype=bool)
    if len(times) < _FEWEST_IRREGULAR:
        return np.empty((0, 2))
    intervals = np.diff(times)
    between_normal = np.log(np.where(normal[1:] & normal[:-1] & (intervals > 0), intervals, np.nan))
    lags = range(1, _LONGEST_PATTERN + 1)
    misfits = [each for lag in lags if (each := _misfit(between_normal, lag)) is not None]
    if not misfits:
        return np.empty((0, 2))
    usual = np.clip(local_median(intervals, _PAIRS_AROUND), 0.75, 1.2)
    disorder = np.min(misfits, axis=0) / (_DISORDER * usual)
    # However deep a sinus arrhythmia is, it has hardly a beat that comes suddenly early.
    early = ~normal | premature(times)
    named = np.zeros(len(intervals), dtype=bool)
    found = [
        (first, stop)
        for first, stop in runs(disorder > _FADING)
        if stop - first >= _FEWEST_IRREGULAR
        and (disorder[first:stop] > 1).mean() > 1 / 3
        and early[first:stop].mean() > _EARLY_SHARE
        and np.isfinite(between_normal[first:stop]).mean() > _NORMAL_SHARE
    ]
    # Near its edges the even side outvotes a stretch, so it goes on while the steps stay large.
    uneven = np.abs(np.diff(intervals, prepend=np.nan)) > _DISORDER * intervals
    for first, stop in found:
        before, after = uneven[:first][::-1], uneven[stop:]
        named[first - _lasting(before) : stop + _lasting(after)] = True
    return times[runs(named)]


def _lasting(uneven: Flags) -> int:
    """How many intervals pass until there are four even ones in a row."""
    calm = np.convolve(np.append(uneven[:_FEWEST_IRREGULAR], [0] * 4), np.ones(4), "valid") == 0
    return int(calm.argmax())


def _misfit(values: Floats, lag: int) -> Floats | None:
    """Around each value, the median difference between those that lie `lag` apart."""
    differences = np.abs(values[lag:] - values[:-lag])
    known = np.flatnonzero(~np.isnan(differences))
    if len(known) < _PAIRS_AROUND // 2:
        return None
    medians = local_median(differences[known], _PAIRS_AROUND)
    return np.interp(np.arange(len(values)), known + lag / 2, medians)
