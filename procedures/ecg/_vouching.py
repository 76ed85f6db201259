"""Holding the complexes against the pulses and ejections that must follow true beats."""

import numpy as np

import sigman
from sigman import dsp

from ._beat_judging import EVEN, Judged
from ._qrs import REFRACTORY_S, Floats
from ._shapes import Flags, shapes_at

_ROOM = 1.45  # of the shorter intervals around
_SEARCHED_S, _STEP_S = 0.06, 0.004
_RECOGNISED = 0.7
_MODELS = 20


def revision(
    ecg: sigman.Waveform, judged: Judged, witnesses: sigman.Witnesses
) -> tuple[Flags, Floats]:
    """Which complexes are no beats, and where there are beats that were passed over.

    A false one is followed by nothing, and the rhythm is even without it. A missed one is found by
    looking again where a pulse has no R.
    """
    times, sure = judged.times, judged.times[judged.sure]
    denied = ~judged.sure & judged.in_ecg & ~judged.own_focus
    denied[denied] = witnesses.follows(times[denied], sure) < 0
    pulses = _within_intervals(judged, witnesses, ~denied)[0]
    missed = _complexes_near(ecg, pulses[_distance(times, pulses) > _SEARCHED_S], sure)
    false = _needless(times, denied, missed) | (denied & (_distance(missed, times) < REFRACTORY_S))
    return false, missed[_distance(times[~false], missed) > REFRACTORY_S]


def _distance(ordered: Floats, times: Floats) -> Floats:
    """How far each time lies from the nearest of some ordered ones."""
    bounded = np.concatenate([[-np.inf], ordered, [np.inf]])
    following = np.searchsorted(bounded, times)
    return np.minimum(bounded[following] - times, times - bounded[following - 1])


def _needless(times: Floats, denied: Flags, missed: Floats) -> Flags:
    """Which denied complexes lie within one ordinary cycle. A real early beat leaves a pause."""
    needless, whole = denied.copy(), ~denied[:-1] & ~denied[1:]
    if not denied.any() or whole.sum() < 3:
        return denied & False
    # The longer of two in a row, since in bigeminy the long cycles are ordinary too.
    cycles = np.diff(times)[whole]
    ordinary = dsp.local_median(np.fmax(cycles, np.roll(cycles, 1)), 5)
    beats = np.concatenate([[-np.inf], np.sort(np.append(times[~denied], missed)), [np.inf]])
    spans = np.diff(beats)[np.searchsorted(beats, times[denied]) - 1]
    needless[denied] = spans < EVEN * np.interp(times[denied], times[1:][whole], ordinary)
    return needless


def _complexes_near(ecg: sigman.Waveform, expected: Floats, sure: Floats) -> Floats:
    found = []
    for time in expected:
        first = max(int(np.searchsorted(sure, time)) - _MODELS // 2, 0)
        usual = np.median(shapes_at(ecg, sure[first : first + _MODELS]), axis=0)
        places = time + np.arange(-_SEARCHED_S, _SEARCHED_S, _STEP_S)
        likeness = dsp.correlation(shapes_at(ecg, places), usual)
        found += [places[likeness.argmax()]] if likeness.max() > _RECOGNISED else []
    return np.array(found)


def vouched(judged: Judged, witnesses: sigman.Witnesses) -> tuple[Flags, Flags]:
    """Which beats the other signals confirm, and which are followed by a beat that is missing."""
    times, sure = judged.times, judged.sure
    confirmed = np.zeros(len(times), dtype=bool)
    confirmed[~sure] = witnesses.follows(times[~sure], times[sure]) > 0
    verdicts = _within_intervals(judged, witnesses, np.ones(len(times), dtype=bool))[1]
    return confirmed, np.where(verdicts == 0, judged.before_hole, verdicts > 0)


def _within_intervals(
    judged: Judged, witnesses: sigman.Witnesses, kept: Flags
) -> tuple[Floats, Floats]:
    """The pulses between some of the complexes, and a verdict on the interval after each."""
    times, verdicts = judged.times[kept], np.zeros(kept.sum())
    if witnesses == sigman.Witnesses() or len(times) < 3:
        return times[:0], verdicts
    intervals, in_ecg = np.diff(times), judged.in_ecg[kept]
    shorter = np.sort(dsp.neighbours(intervals, 10), axis=1)[:, 4]
    long, holes = intervals > _ROOM * shorter, judged.before_hole[kept][:-1]
    if not (long | holes).any():
        return times[:0], verdicts
    # The pause after a beat that is early by nature holds no other.
    paused = judged.early[kept][:-1] & (intervals < 2 * dsp.local_median(intervals, 5))
    roomy = (long & ~paused) | holes
    at = np.flatnonzero(roomy & in_ecg[:-1] & in_ecg[1:])
    sure = judged.times[judged.sure]
    found, verdicts[at] = witnesses.beats_between(times[at], times[at + 1], sure)
    return found, verdicts
