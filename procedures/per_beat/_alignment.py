"""Finding the offset and drift between two clocks from the beats that both have seen."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sigman import dsp

Floats = NDArray[np.float64]

_RATE = 10.0  # Hz, at which the two heart rates are compared
_CANDIDATES = 12
_MATCH_S = 0.15
_NARROWING_S = (0.4, 0.25, _MATCH_S)  # wide at first, while the drift is not known
_MOST_DRIFT = 2e-3  # s per s
_LEAST_OVERLAP_S = 30  # a shorter one counts as this long, so that it cannot win by chance
_TREND_BEATS = 8  # to either side
_WIDEST_SWING = 0.35  # of the interval; more is a missed or a false beat
_CLIP_MEDIANS = 3  # so that a few large swings do not decide
_MISFIT_QUANTILE = 0.6  # low enough to pass over beats that one side missed
RESOLUTION_S = 1e-3  # keeps limits and ratios sane where intervals agree exactly
_COMPARED = 4  # beats in a span: over one, the jitter of the pulse hides a wrong offset
FEWEST_BEATS = 30


@dataclass(frozen=True)
class Fit:
    offset: float  # at the time `centre` on the table's clock
    drift: float
    centre: float
    table_rows: NDArray[np.intp]  # the matched pairs
    own_rows: NDArray[np.intp]
    misfit: float  # how much the two clocks differ over spans of a few beats, in seconds

    def moved(self, times: Floats) -> Floats:
        return times + self.offset + self.drift * (times - self.centre)


def candidates(table: Floats, own: Floats) -> list[Fit]:
    """Fits at the offsets where the swings of the two heart rates agree most, the best first."""
    from scipy.signal import correlate, find_peaks

    (first, first_known), (second, second_known) = _swings(own), _swings(table)
    overlap = correlate(first_known, second_known, method="fft")
    chance = np.sqrt(np.maximum(overlap, _LEAST_OVERLAP_S * _RATE))  # how a chance match grows
    scores = correlate(first, second, method="fft") / chance
    peaks = find_peaks(scores, distance=_RATE)[0]
    lags = (peaks[np.argsort(-scores[peaks])[:_CANDIDATES]] - len(second) + 1) / _RATE
    # The beats before and after the best match are rivals too.
    beat = float(np.median(np.diff(own)))
    lags = np.concatenate([lags, lags[:1] - beat, lags[:1] + beat])
    fits = [refined(table, own, lag + own[0] - table[0]) for lag in lags]
    return sorted(
        (fit for fit in fits if len(fit.own_rows) >= FEWEST_BEATS), key=lambda f: f.misfit
    )


def _swings(times: Floats) -> tuple[Floats, Floats]:
    """The intervals less their trend, evenly sampled, and where they are known."""
    intervals = np.diff(times)
    trend = dsp.local_median(intervals, _TREND_BEATS)
    swings = intervals - trend
    known = np.abs(swings) < _WIDEST_SWING * trend
    limit = _CLIP_MEDIANS * np.median(np.abs(swings)) + RESOLUTION_S
    rows = np.searchsorted(times, np.arange(times[0], times[-1], 1 / _RATE), side="right") - 1
    rows = np.minimum(rows, len(intervals) - 1)
    return (np.clip(swings, -limit, limit) * known)[rows], known[rows].astype(float)


def refined(table: Floats, own: Floats, offset: float) -> Fit:
    """The offset and drift near a rough `offset`, by pairing beats and fitting in turn."""
    drift, centre = 0.0, float(table.mean())
    for within in _NARROWING_S:
        rows, mates = pairs(table + offset + drift * (table - centre), own, within)
        if len(rows) < FEWEST_BEATS:
            return Fit(offset, drift, centre, rows, mates, np.inf)
        times, gaps, half = table[rows], own[mates] - table[rows], len(rows) // 2
        # Slopes over half the recording each, whose median a few wrong pairs cannot tilt.
        slopes = (gaps[-half:] - gaps[:half]) / (times[-half:] - times[:half])
        drift, centre = (
            float(np.clip(np.median(slopes), -_MOST_DRIFT, _MOST_DRIFT)),
            float(np.median(times)),
        )
        offset = float(np.median(gaps - drift * (times - centre)))
    # Every beat that both could have seen counts, so a fit cannot win by leaving beats out.
    moved = table + offset + drift * (table - centre)
    rows, mates = pairs(moved[(inside := (moved > own[0]) & (moved < own[-1]))], own, np.inf)
    errors = own[mates] - moved[inside][rows]
    misfit = float(np.quantile(np.abs(errors[_COMPARED:] - errors[:-_COMPARED]), _MISFIT_QUANTILE))
    return Fit(offset, drift, centre, *pairs(moved, own), misfit)


def pairs(
    moved: Floats, own: Floats, within: float = _MATCH_S
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows of those beats that are each other's nearest, and near enough."""

    def nearest(times: Floats, among: Floats) -> NDArray[np.intp]:
        return np.searchsorted((among[1:] + among[:-1]) / 2, times)

    mates = nearest(moved, own)
    mutual = nearest(own, moved)[mates] == np.arange(len(moved))
    rows = np.flatnonzero(mutual & (np.abs(own[mates] - moved) <= within))
    return rows, mates[rows]
