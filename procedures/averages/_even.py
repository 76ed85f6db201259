"""Per-beat values at any times."""

import numpy as np

import sigman

from ._averaging import Floats, beat_times

_LONGEST_CYCLE_S = 3.0


def interpolated(points: sigman.PointSet, times: Floats) -> Floats:
    """Straight lines between the values of successive beats. A gap stays a gap."""
    beats = np.append(beat_times(points), list(points.missing))
    values = np.append(points.values, np.full(len(beats) - len(points), np.nan))[np.argsort(beats)]
    beats = np.sort(beats)
    if len(beats) < 2:
        return np.full(np.shape(times), np.nan)
    lengths = np.diff(beats)[np.clip(np.searchsorted(beats, times, "right") - 1, 0, len(beats) - 2)]
    found = np.interp(times, beats, values, left=np.nan, right=np.nan)
    return np.where(lengths <= _LONGEST_CYCLE_S, found, np.nan)
