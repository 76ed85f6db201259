from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np

import sigman
from sigman import dsp

from ._ejection import GAP, RATE, Floats, Upright, cycle_lengths, doubts, ensemble

Method = Literal["ensemble", "lozano", "zero_crossing", "fraction", "local_minimum", "chord"]

_BEFORE_S, _AFTER_S = 0.2, 0.04
_LOZANO_TOP_MS = 193.0
_BLUR_S = 0.003
_OWN_SHARE = 0.4  # of the beat itself, beside its ensemble
_LONGEST_RISE_S = 0.15  # up to C
_KNEE_WITHIN_S = 0.14  # before the middle of the rise
_WANDER_S = 0.03  # from the beats around, beyond which B is doubtful
_KNEE_SLOPE = 0.4  # of the rise's slope at half height
_SOFTNESS_S = 0.002  # places count as equally low within what the rise climbs in this time
_ONSET_BEYOND_KNEE = 1.25  # the bend begins before its middle, by a share of the rise's length


@sigman.procedure(outputs="B", reach=sigman.Reach(beats=16), title="B points (start of ejection)")
def b_points(
    dzdt: sigman.Waveform,
    beats: sigman.Beats,
    c: Annotated[sigman.PointSet, sigman.Input(name="C")],
    method: Method = "ensemble",
    fraction_percent: Annotated[float, sigman.Param(unit="%", min=0, max=90)] = 15.0,
    chord_ms: Annotated[float, sigman.Param(unit="ms", min=20, max=400)] = 150.0,
) -> sigman.PointSet:
    """The opening of the aortic valve: the foot of the rise of dZ/dt to C.

    `ensemble` is Sigman's own. It lines 13 beats up at half the height of their rise, and mixes
    their median with the beat itself. B is where that curve bends into the rise. Like `chord` it
    seeks the place farthest under a line, but the line's slope comes from the rise itself, so
    neither a double C nor the wave before the QRS moves it.

    The others follow their sources, beat by beat.
    `chord`: Drost et al. (2022, Psychopharmacology, doi:10.1007/s00213-022-06114-8). `lozano`:
    Lozano et al. (2007, Psychophysiology 44:113–119). `zero_crossing`: Sherwood et al. (1990,
    Psychophysiology 27:1–23), with the cycle's mean in place of zero. `fraction` and
    `local_minimum` are its customary variants.

    Args:
        dzdt: The impedance's derivative.
        beats: The R peaks.
        c: The C points.
        method: `ensemble` lines the beats around up on their rises, and finds the knee of that
            rise on their median. `zero_crossing` is the last crossing of the cycle's mean before
            C, `fraction` the last point at a part of C's height, `local_minimum` the last trough,
            and `chord` (Drost) the sample farthest below a straight line up to C. `lozano` is a
            formula of the time from R to C; it cannot exceed 87.2 ms, and was 48 ms off on a
            labelled recording (PEPbench).
        fraction_percent: For `fraction`: the part of C's height over the cycle's mean.
        chord_ms: For `chord`: how long before C the line starts.
    """
    upright, peaks = Upright.of(dzdt), beats.times_of(c)
    rows = upright.rows(peaks - _BEFORE_S, _BEFORE_S + _AFTER_S, _BLUR_S)
    usual = ensemble(rows[:, ::3])
    if method == "ensemble":
        times = _knees(upright, peaks, rows, beats.times)
    elif method == "lozano":
        times = _lozano(beats.times, peaks)
    elif method == "chord":
        times = _by_rule(upright, peaks - chord_ms / 1000, peaks, _below_chord)
    elif method == "local_minimum":
        times = _by_rule(upright, beats.times, peaks, _last_minimum)
    else:
        means = upright.sign * dsp.window_mean(
            dzdt, beats.times, beats.times + cycle_lengths(beats)
        )
        share = fraction_percent / 100 if method == "fraction" else 0.0
        levels = means + share * (upright.sign * dzdt.at(peaks) - means)
        times = _by_rule(upright, beats.times, peaks, lambda row, v: _last_crossing(v, levels[row]))
    quality, cases = doubts(
        dsp.correlation(rows[:, ::3], usual), times - beats.times, "B", _WANDER_S
    )
    early = times <= beats.times
    reasons = beats.reasons(
        (np.isnan(peaks), "no C"),
        (np.isnan(times) & np.isnan(rows).any(axis=1), GAP),
        (np.isnan(times), f"the method {method} finds no B between R and C"),
        (early, "B would come before R"),
        *cases,
    )
    times = np.where(early, np.nan, times)
    return beats.points(times, on=dzdt, role="landmark", reasons=reasons, quality=quality)


def _knees(upright: Upright, peaks: Floats, rows: Floats, starts: Floats) -> Floats:
    # The middle of the rise is far better defined than a round or double top.
    middles = peaks - _BEFORE_S + _middle_of_rise(rows) / RATE
    before = _KNEE_WITHIN_S
    own = upright.rows(middles - before, before + 0.02, _BLUR_S)
    usual = ensemble(own)
    mixed = (1 - _OWN_SHARE) * usual + _OWN_SHARE * own
    after = np.arange(own.shape[1]) / RATE - before
    middle = round(before * RATE)
    steepness = (usual[:, middle + 2] - usual[:, middle - 2]) * RATE / 4
    # The knee is where the curve lies lowest under a line with a part of the rise's slope.
    scores = _KNEE_SLOPE * steepness[:, None] * after - mixed
    allowed = (after < 0) & (middles[:, None] + after > starts[:, None])
    scores = np.where(allowed, scores, -np.inf)
    # All places that are nearly as low have a say, so that B cannot jump between two of them.
    with np.errstate(invalid="ignore", divide="ignore"):
        weights = np.exp(
            (scores - scores.max(axis=1, keepdims=True))
            / (_SOFTNESS_S * np.abs(steepness[:, None]))
        )
        knee = (weights * after).sum(axis=1) / weights.sum(axis=1)
    return middles + knee * _ONSET_BEYOND_KNEE


def _middle_of_rise(rows: Floats) -> Floats:
    """The column at which each row last passes half its height before C."""
    top = round(_BEFORE_S * RATE)
    rise = rows[:, top - round(_LONGEST_RISE_S * RATE) : top + 1]
    half = (rise[:, -1] + rise.min(axis=1)) / 2
    last = rise.shape[1] - 2 - (rise[:, :-1] <= half[:, None])[:, ::-1].argmax(axis=1)
    low, high = (rise[np.arange(len(rise)), last + step] for step in (0, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        return top - rise.shape[1] + 1 + last + np.clip((half - low) / (high - low), 0, 1)


def _lozano(starts: Floats, peaks: Floats) -> Floats:
    rz = 1000 * (peaks - starts)
    if (late := rz > _LOZANO_TOP_MS).any():
        sigman.warn(
            f"In {late.sum()} beats C comes over {_LOZANO_TOP_MS:g} ms after R. There Lozano's "
            "formula is past its top and puts B too early. Choose another method."
        )
    return starts + (1.233 * rz - 0.0032 * rz**2 - 31.59) / 1000


def _by_rule(
    upright: Upright, starts: Floats, peaks: Floats, rule: Callable[[int, Floats], float]
) -> Floats:
    times, rate = np.full(len(peaks), np.nan), upright.signal.rate
    for row, first, values in dsp.windows(upright.signal, starts, peaks + 0.5 / rate):
        times[row] = first + rule(row, upright.sign * values) / rate
    return times


def _below_chord(_: int, values: Floats) -> float:
    return float((np.linspace(values[0], values[-1], len(values)) - values).argmax())


def _last_minimum(_: int, values: Floats) -> float:
    troughs = np.flatnonzero((values[1:-1] <= values[:-2]) & (values[1:-1] < values[2:]))
    return troughs[-1] + 1.0 if len(troughs) else np.nan


def _last_crossing(values: Floats, level: float) -> float:
    below = np.flatnonzero((values[:-1] <= level) & (values[1:] > level))
    if not len(below):
        return np.nan
    return float(below[-1] + (level - values[below[-1]]) / np.diff(values)[below[-1]])
