"""What the intervals alone say against a beat."""

import numpy as np

from sigman.dsp.ensembles import local_median, neighbours
from sigman.model.arrays import Flags, Floats

_LONG = 1.6  # of the longer intervals around
_SUDDEN = 1.35  # of the intervals on both sides; a heart that slows stays slow for a beat or two
_EARLY = 0.85  # of the usual interval
_UNEVEN = 0.2  # from one interval to the next, as a logarithm
_ONE_CYCLE = 1.3
_AROUND = 5  # intervals on each side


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
