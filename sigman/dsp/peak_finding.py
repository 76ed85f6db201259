"""The peaks of `scipy.signal.find_peaks` with a `distance`, without the wait for its import."""

import numpy as np

from sigman.model.arrays import Flags, Floats, Indices

_ROUNDS = 6


def peaks(values: Floats, distance: float = 1, height: float = -np.inf) -> Indices:
    """The indices of local maxima of at least `height`, and of the middles of flat ones.

    From the highest down, each removes those that are less than `distance` samples from it.
    """
    values = np.asarray(values)
    found = _local_maxima(values)
    found = found[values[found] >= height]
    return found[_survivors(found, values[found], distance)]


def _local_maxima(values: Floats) -> Indices:
    rises, falls = values[1:] > values[:-1], values[1:] < values[:-1]
    if not (level := values[1:] == values[:-1]).any():
        return np.flatnonzero(rises[:-1] & falls[1:]) + 1
    steps = np.flatnonzero(~level)
    tops = np.flatnonzero(rises[steps[:-1]] & falls[steps[1:]])
    return (steps[tops] + 1 + steps[tops + 1]) // 2


def _survivors(places: Indices, heights: Floats, distance: float) -> Flags:
    higher, lower = _rivals(places, heights, distance)
    kept = np.ones(len(places), dtype=bool)
    for _ in range(_ROUNDS):  # a peak that no other threatens removes its rivals
        threatened = np.zeros(len(places), dtype=bool)
        threatened[lower] = True
        kept[lower[~threatened[higher]]] = False
        undecided = kept[higher] & kept[lower]
        higher, lower = higher[undecided], lower[undecided]
    # A long staircase of peaks would take a round for each step.
    for pair in np.lexsort((higher, heights[higher]))[::-1].tolist():
        if kept[higher[pair]]:
            kept[lower[pair]] = False
    return kept


def _rivals(places: Indices, heights: Floats, distance: float) -> tuple[Indices, Indices]:
    """The higher and the lower of each two peaks that are too close. Of equals, the later wins."""
    earlier, later = [np.empty(0, dtype=np.intp)], [np.empty(0, dtype=np.intp)]
    for apart in range(1, len(places)):
        if not len(close := np.flatnonzero(places[apart:] - places[:-apart] < distance)):
            break
        earlier.append(close)
        later.append(close + apart)
    first, second = np.concatenate(earlier), np.concatenate(later)
    wins = heights[first] > heights[second]
    return np.where(wins, first, second), np.where(wins, second, first)
