"""Placing R on the main deflection of its complex, and on the same one from beat to beat."""

import numpy as np

import sigman
from sigman import dsp

from ._hum import COMPLEX_S, FLANK_S, hum_model
from ._qrs import Floats
from ._shapes import Flags
from ._stretches import rows_around

_SLIGHT_HUM = 0.01  # of the complex
_HUM_CHECKED_EVERY = 8  # beats
_OTHER_SIDE, _ONE_SIDED = 0.5, 0.3  # in lean, which runs from -1 (all down) to 1 (all up)
_BLUR_S = 0.003  # takes noise and the sampling grid out of the peak's place
_SAME_PEAK_S = 0.012
_RIVAL = 0.5  # of the highest peak
_AROUND = 30  # beats on each side


def on_peaks(ecg: sigman.Waveform, centres: Floats, lined_up: Flags) -> Floats:
    """The main deflection near each centre: on the usual side, unless the other is far larger.

    Where a complex has two peaks of about one size, the larger in each beat would make RR jump. So
    the complexes that are `lined_up` with the usual one keep to the peak of those around.
    """
    if not len(centres):
        return centres
    half = round(COMPLEX_S * ecg.rate)
    columns = np.round((centres - ecg.start) * ecg.rate).astype(int)[:, None]
    rows = dsp.blurred(_without_hum(ecg, columns, half), _BLUR_S * ecg.rate, truncate=3.0)
    rows -= (rows[:, :1] + rows[:, -1:]) / 2
    rows[_sides(rows, lined_up) < 0] *= -1
    tops = rows.argmax(axis=1)
    if lined_up.any():
        tops[lined_up] = _kept_to_one_peak(rows, tops, lined_up, round(_SAME_PEAK_S * ecg.rate))
    peaks = dsp.vertex(rows, tops) + columns[:, 0] - half
    return ecg.start + np.clip(peaks, 0, len(ecg) - 1) / ecg.rate


def _sides(rows: Floats, lined_up: Flags) -> Floats:
    up, down = rows.max(axis=1), -rows.min(axis=1)
    lean = (up - down) / np.maximum(up + down, np.finfo(float).tiny)
    usual = np.median(lean)
    if (np.abs(lean[lined_up] - usual) > _OTHER_SIDE).any():
        lean[lined_up] = dsp.local_median(lean[lined_up], _AROUND)
    other = (np.abs(lean - usual) > _OTHER_SIDE) & (np.abs(lean) > _ONE_SIDED)
    return np.where(np.where(other, lean, usual) < 0, -1.0, 1.0)


def _kept_to_one_peak(rows: Floats, tops: np.ndarray, among: Flags, reach: int) -> np.ndarray:
    tops = tops[among]
    if np.ptp(tops) <= reach:
        return tops
    usual = dsp.local_median(tops.astype(float), _AROUND)
    astray = np.flatnonzero(np.abs(tops - usual) > reach)
    some = rows[np.flatnonzero(among)[astray]]
    near = np.abs(np.arange(rows.shape[1]) - usual[astray, None]) <= reach
    near[:, [0, -1]] = False
    near[:, 1:-1] &= (some[:, 1:-1] >= some[:, :-2]) & (some[:, 1:-1] >= some[:, 2:])
    rivals = np.where(near, some, -np.inf)
    found = rivals.max(axis=1) > _RIVAL * some.max(axis=1)
    tops[astray[found]] = rivals.argmax(axis=1)[found]
    return tops


def _without_hum(ecg: sigman.Waveform, centres: np.ndarray, half: int) -> Floats:
    """The samples around each centre, less the mains hum that is fitted on both sides of them."""
    flank = round(FLANK_S * ecg.rate)
    firsts, width = centres[:, 0] - half - flank, 2 * (half + flank) + 1
    fitting, hums = hum_model(ecg.rate)
    some = rows_around(ecg, firsts[::_HUM_CHECKED_EVERY], width)
    if (np.abs(some @ fitting).max(axis=1) < _SLIGHT_HUM * np.ptp(some, axis=1)).all():
        return rows_around(ecg, firsts + flank, 2 * half + 1)
    rows = rows_around(ecg, firsts, width)
    return rows[:, flank:-flank] - rows @ fitting @ hums[:, flank:-flank]
