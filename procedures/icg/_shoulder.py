"""Whether dZ/dt rises to C in two stages, which leaves two candidates for B.

It is judged once for the recording and from the signal alone. So B cannot change sides from beat
to beat, nor when a few beats are computed again.
"""

from dataclasses import dataclass

import numpy as np

from sigman import dsp

from ._ejection import RATE, Floats, Upright, best_column

_PROBES, _PROBE_S, _PROBE_RATE = 96, 1.2, 62.5
_RISE_S = 0.2  # before C
_BLUR_S = 0.004
_SLACK = 0.6  # of the slopes of both stages; the rise slackens to less between them
_LOWEST, _HIGHEST = 0.2, 0.7  # of the whole rise


@dataclass(frozen=True)
class Shoulder:
    height: float  # as a share of the whole rise
    before_c_s: float
    lower_stage_s: float  # its steepest place, before C


def shoulder_of(upright: Upright) -> Shoulder | None:
    rise = _usual_rise(upright)
    if rise is None:
        return None
    slopes = np.gradient(rise)
    heights = (rise - rise.min()) / np.ptp(rise)
    inner = slopes[1:-1]
    dips = 1 + np.flatnonzero((inner <= slopes[:-2]) & (inner < slopes[2:]))
    for at in dips[::-1]:
        if not _LOWEST < heights[at] < _HIGHEST or at <= (foot := int(rise.argmin())):
            continue
        steepest = foot + int(slopes[foot:at].argmax())
        if slopes[at] < _SLACK * min(slopes[steepest], slopes[at:].max()):
            times = ((len(rise) - 1 - int(each)) / RATE for each in (at, steepest))
            return Shoulder(float(heights[at]), *times)
    return None


def _usual_rise(upright: Upright) -> Floats | None:
    """The median of the rises to the highest peaks of stretches all through the recording."""
    block = max(upright.signal.blocks(), key=len)
    first, last = block.start + _RISE_S + 0.05, block.end - 0.05
    if (seconds := min(_PROBE_S, last - first)) < _RISE_S:  # an average beat is short
        return None
    starts = np.linspace(first, last - seconds, _PROBES)
    probes = dsp.smoothed_frames(block, starts, seconds, blur_s=3 * _BLUR_S, rate=_PROBE_RATE)
    tops = best_column(upright.sign * probes)
    whole = (tops > 0) & (tops < probes.shape[1] - 1)
    rows = upright.rows((starts + tops / _PROBE_RATE)[whole] - _RISE_S, _RISE_S, _BLUR_S)
    rows = rows[~np.isnan(rows).any(axis=1)]
    if not len(rows):
        return None
    rise = np.median(rows - rows.mean(axis=1, keepdims=True), axis=0)
    return rise if np.ptp(rise) > 0 else None
