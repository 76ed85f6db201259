import numpy as np

import sigman
from sigman import dsp

from ._beat_judging import judge
from ._hum import COMPLEX_S, FLANK_S, hum_model
from ._qrs import Floats, find_complexes
from ._stretches import rows_around, unbroken_stretches

_LOWEST_RATE = 100.0
_LONGEST_PAUSE_S = 3.0
_SLIGHT_HUM, _HUM_CHECKED_EVERY = 0.01, 8  # of the complex; beats
_BLUR_S = 0.003  # takes noise and the sampling grid out of the peak's place


@sigman.procedure(outputs="R", then="heart_rate", title="R peaks")
def r_peaks(ecg: sigman.Waveform) -> sigman.PointSet:
    """Find the heartbeats in an ECG of either polarity and any unit, and then RR and HR.

    Each R lies on the main deflection of its QRS complex, between samples. A beat that comes
    early or has another shape is labelled `ectopic`. Flat and noisy stretches become gaps, and no
    interval is taken across them.

    Args:
        ecg: One lead.
    """
    if ecg.rate < _LOWEST_RATE:
        raise sigman.SigmanError(
            f"'{ecg.name}' is sampled at {ecg.rate:g} Hz, and R peaks need {_LOWEST_RATE:g} Hz or "
            "more. Choose another channel, or check the rate."
        )
    found, searched = [], []
    for stretch in unbroken_stretches(ecg):
        sigman.progress("Finding R peaks", (stretch.start - ecg.start) / (ecg.end - ecg.start))
        complexes = find_complexes(stretch.values, stretch.rate)
        times = _on_peaks(stretch, stretch.start + complexes.times)
        judged = judge(stretch, times, complexes)
        found.append(judged)
        searched += judged.searched
    if not any(len(each.times) for each in found):
        sigman.warn(
            f"No heartbeats were found in '{ecg.name}': it is flat, too short or only noise. "
            "Check that this channel is the ECG and that its sampling rate is right."
        )
        return ecg.points_at([], role="beat")
    edges = np.array([ecg.start, *np.ravel(searched), ecg.end]).reshape(-1, 2)
    gaps = edges[edges[:, 1] - edges[:, 0] > 0.5 / ecg.rate]
    if (lost := np.diff(gaps).sum()) > 1:
        sigman.warn(
            f"No beats were taken from {lost:.0f} s of '{ecg.name}' that are missing, flat or only "
            f"noise, first at {gaps[0, 0]:.1f} s."
        )
    columns = {
        name: np.concatenate([getattr(each, name) for each in found])
        for name in ("times", "labels", "quality", "reasons")
    }
    _warn_of_pauses(ecg.name, columns["times"], gaps)
    return ecg.points_at(**columns, role="beat", gaps=gaps)


def _warn_of_pauses(name: str, times: Floats, gaps: Floats) -> None:
    lengths, broken = np.diff(times), np.diff(np.searchsorted(gaps[:, 0], times)) > 0
    if len(long := np.flatnonzero((lengths > _LONGEST_PAUSE_S) & ~broken)):
        sigman.warn(
            f"'{name}' shows no beat for over {_LONGEST_PAUSE_S:g} s in {len(long)} place(s), "
            f"first at {times[long[0]]:.1f} s. If that is a lost signal and no pause, exclude it."
        )


def _on_peaks(ecg: sigman.Waveform, centres: Floats) -> Floats:
    """The main deflection near each centre: on the usual side, unless the other is far larger."""
    from scipy.ndimage import gaussian_filter1d

    if not len(centres):
        return centres
    half = round(COMPLEX_S * ecg.rate)
    columns = np.round((centres - ecg.start) * ecg.rate).astype(int)[:, None]
    rows = gaussian_filter1d(
        _without_hum(ecg, columns, half), _BLUR_S * ecg.rate, axis=1, truncate=3.0
    )
    rows -= (rows[:, :1] + rows[:, -1:]) / 2
    up, down = rows.max(axis=1), -rows.min(axis=1)
    lean = (up - down) / np.maximum(up + down, np.finfo(float).tiny)
    usual = np.median(lean)
    other = (np.abs(lean - usual) > 0.5) & (np.abs(lean) > 0.3)
    rows *= np.where(np.where(other, lean, usual) < 0, -1.0, 1.0)[:, None]
    peaks = dsp.vertex(rows, rows.argmax(axis=1)) + columns[:, 0] - half
    return ecg.start + np.clip(peaks, 0, len(ecg) - 1) / ecg.rate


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
