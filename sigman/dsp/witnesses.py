"""Asking the pressure and the impedance whether the heart has beaten at some time."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sigman.dsp.ensembles import correlation, smoothed_frames
from sigman.dsp.lags import pulse_lags
from sigman.model.arrays import Floats, Indices
from sigman.model.roles import IMPEDANCE_ROLES
from sigman.model.waveform import Waveform

WITNESS_ROLES = ("pressure", "ppg", *IMPEDANCE_ROLES)

_RATE, _BLUR_S = 100.0, 0.012
_EJECTION_S = 0.14  # from R to about the peak of dZ/dt
_BEFORE_S, _AFTER_S = 0.12, 0.18  # around the peak of the trace
_WANDER_S, _ON_TIME_S = 0.06, 0.035
_MODELS = 8  # the sure beats around, which show what a trace looks like there
_ALIKE, _UNLIKE = 0.85, 0.6
_CLEAR, _FAINT = 0.35, 0.2  # of the usual trace; a dicrotic wave is fainter
_REFRACTORY_S = 0.28


@dataclass(frozen=True)
class _Witness:
    signal: Waveform
    lag: float

    def traces(self, times: Floats, margin: float = 0.0) -> Floats:
        """What follows each time: dZ/dt, or the slope of any other signal."""
        starts = times + self.lag - _BEFORE_S - margin
        seconds = _BEFORE_S + _AFTER_S + 2 * margin
        rows = smoothed_frames(self.signal, starts, seconds, blur_s=_BLUR_S, rate=_RATE)
        return rows if self.signal.role == "dzdt" else np.gradient(rows, axis=1)

    def testify(self, times: Floats, sure: Floats) -> tuple[Floats, Floats]:
        """For each time: 1, -1 or 0 as in `follows`, and how much later the trace would fit."""
        around, beside = _sure_beats_around(times, sure)
        needed, rows = np.unique(around, return_inverse=True)
        models = self.traces(sure[needed])[rows.reshape(around.shape)]
        models = np.nan_to_num(models - models.mean(axis=2, keepdims=True))
        usual = np.median(models, axis=1, keepdims=True)
        power = np.maximum((usual**2).sum(axis=2), np.finfo(float).tiny)
        alike = (correlation(models, usual) > _UNLIKE) & (
            (models * usual).sum(axis=2) > _FAINT * power
        )
        # A signal that fails the beats on either side says nothing by being silent between them.
        credible = (alike.mean(axis=1) >= 0.75) & (alike | ~beside).all(axis=1)
        shifted = sliding_window_view(self.traces(times, _WANDER_S), usual.shape[2], axis=1)
        gains = (shifted * (usual - usual.mean(axis=2, keepdims=True))).sum(axis=2) / power
        best = np.nan_to_num(gains, nan=-np.inf).argmax(axis=1)
        index = np.arange(len(times))
        gain, likeness = gains[index, best], correlation(shifted[index, best], usual[:, 0])
        found = (likeness > _ALIKE) & (gain > _CLEAR) & (alike.mean(axis=1) >= 0.5)
        absent = ((gain < _FAINT) | (likeness < _UNLIKE)) & credible
        return found.astype(float) - absent, best / _RATE - _WANDER_S


def _sure_beats_around(times: Floats, sure: Floats) -> tuple[Indices, np.ndarray]:
    """For each time the nearest sure beats, and which of those are its very neighbours."""
    following = np.searchsorted(sure, times)
    first = np.clip(following - _MODELS // 2, 0, len(sure) - _MODELS)
    around = first[:, None] + np.arange(_MODELS)
    beside = (around == following[:, None]) | (around == following[:, None] - 1)
    return around, beside


class Witnesses:
    """The recorded signals that pulse with the heart. A parameter of this type gets them all.

    A true beat is followed by an ejection and a pulse. What these look like, and how late they
    come, is learnt from the `sure` beats nearby: their times, in order.
    """

    def __init__(self, signals: Iterable[Waveform] = ()) -> None:
        self._signals = tuple(signals)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Witnesses) and self._signals == other._signals

    def __hash__(self) -> int:
        return hash(self._signals)

    def follows(self, times: Floats, sure: Floats) -> Floats:
        """For each time: 1 if a signal shows a beat just then, -1 if none does, 0 if in doubt."""
        verdicts, shifts = self._testimony(times, sure)
        confirmed = ((verdicts > 0) & (np.abs(shifts) < _ON_TIME_S)).any(axis=0)
        denied = (verdicts < 0).any(axis=0) & ~(verdicts > 0).any(axis=0)
        return confirmed.astype(float) - denied

    def beats_between(self, starts: Floats, ends: Floats, sure: Floats) -> tuple[Floats, Floats]:
        """When the signals show a beat between two known ones, and a verdict on each interval."""
        probes = [
            np.arange(start + _REFRACTORY_S, end - _REFRACTORY_S, 1.5 * _WANDER_S)
            for start, end in zip(starts, ends, strict=True)
        ]
        interval = np.repeat(np.arange(len(probes)), [len(each) for each in probes])
        times = np.concatenate([[], *probes])
        verdicts, shifts = self._testimony(times, sure)
        witness, probe = np.nonzero((verdicts > 0) & (np.abs(shifts) < _WANDER_S - 0.5 / _RATE))
        found = np.sort(times[probe] + shifts[witness, probe])
        shown = np.bincount(interval[probe], minlength=len(probes)) > 0
        denials = np.bincount(interval, (verdicts < 0).any(axis=0), len(probes))
        empty = denials > np.bincount(interval, minlength=len(probes)) / 2
        distinct = np.diff(found, prepend=-np.inf) > _REFRACTORY_S
        return found[distinct], np.where(shown, 1.0, np.where(empty, -1.0, 0.0))

    def _testimony(self, times: Floats, sure: Floats) -> tuple[Floats, Floats]:
        """A row for each witness."""
        said = [(np.zeros(len(times)), np.zeros(len(times)))]
        if len(times) and len(sure) >= _MODELS:
            witnesses = (_witness(signal, sure) for signal in self._signals)
            said += [witness.testify(times, sure) for witness in witnesses if witness]
        return np.array([each[0] for each in said]), np.array([each[1] for each in said])


def _witness(signal: Waveform, sure: Floats) -> _Witness | None:
    if signal.role in IMPEDANCE_ROLES:
        return _Witness(signal, _EJECTION_S)
    lags = [lag.seconds for lag in pulse_lags(signal, sure)]
    return _Witness(signal, min(lags, key=lambda lag: abs(lag - 0.3))) if lags else None
