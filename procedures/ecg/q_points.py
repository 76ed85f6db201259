import functools

import numpy as np

import sigman
from sigman import dsp

_RATE = 500.0
_BEFORE_S, _AFTER_S = 0.13, 0.03
_QUIET_S = 0.016  # longer than the turn at the bottom of a Q wave
_QUIET_SHARE = 0.05  # of the complex's steepest slope


@sigman.procedure(outputs="Q", reach=sigman.Reach(beats=5), title="Q points (QRS onset)")
def q_points(ecg: sigman.Waveform, beats: sigman.Beats) -> sigman.PointSet:
    """The onset of each QRS complex: the end of the last level stretch before R.

    It is found on the median of nine complexes, or on the beat alone if that has another shape.

    Args:
        ecg: The lead that R was found in.
        beats: The R peaks.
    """
    starts = beats.times - _BEFORE_S
    rows = dsp.smoothed_frames(ecg, starts, _BEFORE_S + _AFTER_S, blur_s=0.004, rate=_RATE)
    slopes = np.diff(rows, axis=1)
    usual = dsp.local_median(slopes, 4)
    alike = dsp.correlation(slopes, usual) > 0.8
    steepness = np.abs(np.where(alike[:, None], usual, slopes))
    width, last = round(_QUIET_S * _RATE), round((_BEFORE_S - 0.012) * _RATE)
    spans = functools.reduce(
        np.maximum, [steepness[:, at : last - width + 1 + at] for at in range(width)]
    )
    steepest = steepness.max(axis=1, keepdims=True)
    limit = np.maximum(_QUIET_SHARE * steepest, 1.5 * spans.min(axis=1, keepdims=True))
    quiet = spans <= np.minimum(limit, 0.25 * steepest)
    onsets = starts + (last - quiet[:, ::-1].argmax(axis=1)) / _RATE
    found = quiet.any(axis=1) & (steepest[:, 0] > 0)
    reasons = beats.reasons(
        (np.isnan(rows).any(axis=1), "gap in the ECG"), (~found, "no level stretch before the QRS")
    )
    return beats.points(np.where(found, onsets, np.nan), on=ecg, role="landmark", reasons=reasons)
