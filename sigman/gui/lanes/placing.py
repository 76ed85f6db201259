"""Where a point goes when the user puts it somewhere near."""

from collections.abc import Sequence

import numpy as np

from sigman.dsp.beat_windows import time_of_maximum, time_of_minimum
from sigman.model.inner import is_per_beat, rows_of
from sigman.model.points import PointSet
from sigman.model.waveform import Waveform

_SNAP_S = 0.04
_JUDGED = 15  # points


def snapped(points: PointSet, signal: Waveform, time: float) -> float:
    """The nearby peak or trough, if that is where the set's other points lie."""
    times = points.times
    near = times[np.argsort(np.abs(times - time))[:_JUDGED]]
    own, before, after = (signal.at(near + step) for step in (0, -_SNAP_S / 2, _SNAP_S / 2))
    on_peaks = ((own > before) & (own > after)).sum() > 0.7 * len(near) or not len(near)
    in_troughs = ((own < before) & (own < after)).sum() > 0.7 * len(near)
    if points.name.partition("_")[0] in ("B", "Q", "Foot") or not (on_peaks or in_troughs):
        return time
    find = time_of_maximum if on_peaks else time_of_minimum
    found = float(find(signal, [time - _SNAP_S], [time + _SNAP_S])[0])
    # An extreme at the edge of the search is only a slope.
    return found if abs(found - time) < _SNAP_S - 1.5 / signal.rate else time


def likeliest(sets: Sequence[PointSet], time: float) -> PointSet:
    """The set that a new point at `time` is meant for, by the usual delays after the beat."""

    def misfit(points: PointSet) -> float:
        rows = rows_of(points)
        if points.role == "beat" or not is_per_beat(points) or not len(points):
            return 0.03
        delay = np.nanmedian(rows.time - rows.place)
        row = np.abs(rows.place + delay - time).argmin()
        return float(abs(rows.place[row] + delay - time)) + 0.04 * bool(rows.present[row])

    return min(sets, key=misfit)
