from typing import Annotated

import numpy as np

import sigman
from sigman import dsp

from ._course import RATE, Floats, course_of

_PERIODS_S = (0.3, 1.7)
_LEAST_RHYTHM = 0.25  # the autocorrelation at one period


@sigman.procedure(outputs="Cuff oscillations", listed=False, title="The cuff's oscillations")
def cuff_oscillations(cuff: sigman.Waveform) -> sigman.Waveform:
    """What is left of the cuff's pressure without its slow course, in holds and deflations."""
    course = course_of(cuff)
    times, inside = course.smooth.times, np.zeros(len(course.smooth), dtype=bool)
    for each in course.deflations:
        inside |= (times > each.hold_start + 1) & (times < each.end)
    return course.smooth.with_values(
        np.where(inside, course.smooth.values - course.trend.values, np.nan)
    )


@sigman.procedure(outputs="Cuff pulses", needs="cuff_oscillations", title="Pulses in a cuff")
def cuff_pulses(
    oscillations: Annotated[sigman.Waveform, sigman.Input(name="Cuff oscillations")],
) -> sigman.PointSet:
    """The peak of each pulse in a cuff's holds and deflations.

    Args:
        oscillations: The cuff's pressure without its slow course.
    """
    values = oscillations.values
    peaks = [first + _peaks(values[first:stop]) for first, stop in dsp.runs(~np.isnan(values))]
    return oscillations.points_at(
        oscillations.start + np.concatenate([[], *peaks]) / RATE, role="landmark"
    )


def _peaks(values: Floats) -> np.ndarray:
    from scipy.ndimage import gaussian_filter1d
    from scipy.signal import correlate, find_peaks

    slopes = gaussian_filter1d(values, 0.03 * RATE, order=1)
    rises = np.clip(slopes, 0, np.quantile(slopes, 0.97))  # so that one knock decides nothing
    rises -= gaussian_filter1d(rises, RATE)
    likeness = correlate(rises, rises)[len(rises) - 1 :][: round(_PERIODS_S[1] * RATE)]
    lags = find_peaks(likeness, height=_LEAST_RHYTHM * likeness[0])[0]
    if not len(lags := lags[lags >= _PERIODS_S[0] * RATE]):
        return np.empty(0)
    period = lags[likeness[lags] > 0.7 * likeness[lags].max()][0]
    steepest, reach = (
        find_peaks(slopes, height=0, distance=0.68 * period)[0],
        int(min(0.25 * RATE, period / 2)),
    )
    return np.array([at + values[at : at + reach].argmax() for at in steepest])
