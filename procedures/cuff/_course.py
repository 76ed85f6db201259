"""The slow course of a cuff's pressure: inflations, holds and deflations."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

import sigman
from sigman import dsp

Floats = NDArray[np.float64]

RATE = 100.0
_PULSE_BAND_HZ = 12  # keeps the pulses, and none of the hum
_TREND_SD_S = 0.6  # of a Gaussian that is wide enough to smooth the pulses away
_PAD_S = 3
_EMPTY_MMHG, _LOWEST_PEAK_MMHG = 25.0, 70.0
_HOLD_MMHG = 3.0  # a pressure this near to the peak is still held
_FAST_MMHG_S = 5.0  # 2 to 3 is usual
# The final emptying is faster than this, and than so many times the usual fall.
_DUMP_MMHG_S, _DUMP_TIMES_USUAL = 9.0, 2.5
_SHORTEST_S = 8.0  # of a deflation
_PUMPED_MMHG = 40.0  # a rise this large is a new inflation
_RESTING_MMHG = 1.0
_DRIFT_HZ = 0.4
_UPSTROKE_S, _UPSTROKE_SHARE = 0.35, 0.6  # the longest from foot to peak, and as part of a beat


@dataclass(frozen=True)
class Deflation:
    inflation_start: float
    hold_start: float
    start: float
    end: float
    peak: float
    fall: float  # mmHg/s

    def warnings(self) -> list[str]:
        return [f"let down too fast ({self.fall:.1f} mmHg/s)"] if self.fall > _FAST_MMHG_S else []


@dataclass(frozen=True)
class Course:
    smooth: sigman.Waveform  # without hum; gaps are bridged
    trend: sigman.Waveform  # without the pulses
    deflations: list[Deflation]


def course_of(cuff: sigman.Waveform) -> Course:
    """The cuff's pressure at `RATE`, its trend, and each slow deflation in it."""
    from scipy.ndimage import gaussian_filter1d

    cuff = cuff.in_unit("mmHg")
    times = cuff.start + np.arange(int((cuff.end - cuff.start) * RATE)) / RATE
    cutoff = min(_PULSE_BAND_HZ, 0.4 * cuff.rate)
    values = cuff.with_values(dsp.butterworth(cuff.values, cuff.rate, cutoff)).at(times)
    if (known := ~np.isnan(values)).sum() < _SHORTEST_S * RATE:
        raise sigman.SigmanError(
            f"'{cuff.name}' is too short for a deflation. Choose another channel."
        )
    values = np.interp(times, times[known], values[known])
    pad = round(_PAD_S * RATE)
    # An odd reflection carries the slope on, so the trend does not bend at the ends.
    padded = np.pad(values, pad, "reflect", reflect_type="odd")
    trend = gaussian_filter1d(padded, _TREND_SD_S * RATE)[pad:-pad]
    found = [_deflation(times[a:b], trend[a:b]) for a, b in _inflations(trend)]
    if not (deflations := [each for each in found if each]):
        raise sigman.SigmanError(
            f"'{cuff.name}' never falls slowly from over {_LOWEST_PEAK_MMHG:g} mmHg. Check that it "
            "is the cuff's pressure, and its calibration."
        )
    smooth, slow = (
        sigman.Waveform(v, RATE, start=cuff.start, unit="mmHg") for v in (values, trend)
    )
    return Course(smooth, slow, deflations)


def _inflations(trend: Floats) -> Iterator[tuple[int, int]]:
    """The samples of each. Between two, the cuff need not be emptied."""
    from scipy.signal import find_peaks

    for first, stop in dsp.runs(trend > _EMPTY_MMHG):
        part = trend[first:stop]
        tops = find_peaks(np.pad(part, 1), prominence=_PUMPED_MMHG)[0] - 1
        valleys = [a + int(part[a:b].argmin()) for a, b in pairwise(tops)]
        for a, b in pairwise([0, *valleys, len(part)]):
            top = a + int(part[a:b].argmax())
            rising, falling = part[a : top + 1][::-1], part[top:b]
            yield first + top + 1 - _until_rest(rising), first + top + _until_rest(falling)


def _until_rest(falling: Floats) -> int:
    """How many samples there are before a long stay at the lowest pressure."""
    low = int((falling < falling.min() + _RESTING_MMHG).argmax())
    return low + 1 if len(falling) - low > _SHORTEST_S / 2 * RATE else len(falling)


def _deflation(times: Floats, trend: Floats) -> Deflation | None:
    if trend.max() < _LOWEST_PEAK_MMHG or len(trend) < _SHORTEST_S * RATE:
        return None
    top, falls = np.flatnonzero(trend > trend.max() - _HOLD_MMHG), -np.gradient(trend) * RATE
    usual = np.median(falls[top[-1] :])
    fast = falls > max(_DUMP_MMHG_S, _DUMP_TIMES_USUAL * usual)
    # A fast fall early on, or at a high pressure, is not yet the final emptying.
    dumping = fast & (times > times[top[-1]] + _SHORTEST_S / 2) & (trend < 0.5 * trend.max())
    last = max(int(dumping.argmax() - RATE / 2), 0) if dumping.any() else len(trend) - 1
    if times[last] - times[top[-1]] < _SHORTEST_S:
        return None
    fall = float(np.median(falls[top[-1] : last]))
    return Deflation(times[0], times[top[0]], times[top[-1]], times[last], float(trend.max()), fall)


def levelled(smooth: sigman.Waveform, peaks: Floats) -> tuple[sigman.Waveform, Floats]:
    """The pulses at `peaks`, less a spline through their minima, and the times of those minima."""
    from scipy.interpolate import PchipInterpolator

    # On a falling pressure, the lowest sample before a peak need not be its foot.
    quick = smooth.with_values(dsp.butterworth(smooth.values, RATE, _DRIFT_HZ, "highpass", 2))
    period = float(np.median(np.diff(peaks)))
    feet = dsp.time_of_minimum(quick, peaks - min(_UPSTROKE_S, _UPSTROKE_SHARE * period), peaks)
    known = np.unique(feet[~np.isnan(feet)])
    base = PchipInterpolator(known, smooth.at(known), extrapolate=False)(smooth.times)
    return smooth.with_values(smooth.values - base), feet


def reading_table(rows: list[dict[str, object]]) -> sigman.Table:
    units = dict.fromkeys(("SBP", "MAP", "DBP", "peak"), "mmHg") | {"HR": "bpm", "fall": "mmHg/s"}
    units |= {name: "mmHg" for name in rows[0] if name.endswith((" low", " high"))}
    for row in (row for row in rows if row["note"]):
        sigman.warn(f"The deflation at {row['start']:.0f} s: {row['note']}.")
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    return sigman.Table(columns, units=units | {"start": "s", "end": "s"})
