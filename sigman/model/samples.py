"""Where a waveform's samples live: in memory, in a file, or as a view of other samples."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sigman.model.arrays import Floats, Indices, frozen, new_key

# A level of the min/max pyramid sums up this many samples an entry. It adds 7 % to the data.
LEVELS = (32, 256, 2048, 16_384, 131_072)
_BATCH = 1 << 20


class Samples(ABC):
    """An immutable row of float64 samples, read piece by piece."""

    def __init__(self, length: int, key: str | None = None) -> None:
        self.length = length
        self.key = key or new_key()
        self._levels: dict[int, Floats] = {}

    @abstractmethod
    def _read(self, first: int, stop: int) -> Floats:
        """The samples of a range that lies within the row."""

    def read(self, first: int, stop: int) -> Floats:
        """The samples from `first` up to `stop`, read-only, with NaN outside the row."""
        if 0 <= first < stop <= self.length:
            return self._read(first, stop)
        padded = np.full(max(stop - first, 0), np.nan)
        low, high = max(first, 0), min(stop, self.length)
        if low < high:
            padded[low - first : high - first] = self._read(low, high)
        return frozen(padded)

    def frames(self, firsts: Indices, width: int) -> Floats:
        """A matrix with `width` samples from each of `firsts`, reading only around them."""
        if len(firsts) and np.ptp(firsts) < _BATCH:
            return self._near_frames(firsts, width)
        matrix = np.empty((len(firsts), width))
        for rows in batches(firsts):
            matrix[rows] = self._near_frames(firsts[rows], width)
        return matrix

    def _near_frames(self, firsts: Indices, width: int) -> Floats:
        low, high = int(firsts.min()), int(firsts.max()) + width
        return sliding_window_view(self.read(low, high), width)[firsts - low]

    def extremes(self, level: int, first: int, stop: int) -> Floats:
        """Rows of (min, max), each over `level` samples, for the entries `first` up to `stop`."""
        if level not in self._levels:
            self._levels[level] = frozen(self._build(level))
        return self._levels[level][first:stop]

    def _build(self, level: int) -> Floats:
        if level != LEVELS[0]:
            finer = LEVELS[LEVELS.index(level) - 1]
            below = self.extremes(finer, 0, -(-self.length // finer))
            return reduce_extremes(below[:, 0], below[:, 1], level // finer)
        pieces = [np.empty((0, 2))]
        for first in range(0, self.length, _BATCH):
            values = self._read(first, min(first + _BATCH, self.length))
            pieces.append(reduce_extremes(values, values, level))
        return np.concatenate(pieces)

    def parts(self) -> Sequence[tuple[int, "Samples"]]:
        """The stretches that hold data, each with its first index."""
        return ((0, self),)


def batches(firsts: Indices) -> list[Indices]:
    """Groups of positions in `firsts` whose indices lie close enough to be read at once."""
    order = np.argsort(firsts, kind="stable")
    cuts = np.flatnonzero(np.diff(firsts[order] // _BATCH)) + 1
    return np.split(order, cuts) if len(order) else []


def reduce_extremes(lows: Floats, highs: Floats, size: int) -> Floats:
    """Rows of (min, max) over each `size` entries. A row is NaN only if all of them are."""
    if size < LEVELS[0] and len(lows) and len(lows) % size == 0:  # far faster for small groups
        turned = lows.reshape(-1, size).T.copy()
        other = turned if highs is lows else highs.reshape(-1, size).T.copy()
        return np.column_stack([np.fmin.reduce(turned), np.fmax.reduce(other)])
    edges = np.arange(0, len(lows), size)
    if not len(edges):
        return np.empty((0, 2))
    return np.column_stack([np.fmin.reduceat(lows, edges), np.fmax.reduceat(highs, edges)])


class ArraySamples(Samples):
    """Samples in memory."""

    def __init__(self, values: Floats) -> None:
        super().__init__(len(values))
        self._values = values

    def _read(self, first: int, stop: int) -> Floats:
        return self._values[first:stop]


class SparseSamples(Samples):
    """Stretches of samples with long pauses between them, which take no memory."""

    def __init__(self, parts: Sequence[tuple[int, Samples]]) -> None:
        super().__init__(parts[-1][0] + parts[-1][1].length)
        self._parts = tuple(parts)

    def _read(self, first: int, stop: int) -> Floats:
        values = np.full(stop - first, np.nan)
        for offset, part in self._parts:
            low, high = max(first, offset), min(stop, offset + part.length)
            if low < high:
                values[low - first : high - first] = part.read(low - offset, high - offset)
        return frozen(values)

    def parts(self) -> Sequence[tuple[int, Samples]]:
        return self._parts


class ViewSamples(Samples):
    """Other samples, scaled and with some ranges blanked as they are read."""

    def __init__(self, base: Samples, scale: float, blanks: Sequence[tuple[int, int]]) -> None:
        super().__init__(base.length)
        self._base, self._scale, self._blanks = base, scale, tuple(blanks)

    def _read(self, first: int, stop: int) -> Floats:
        values = self._base.read(first, stop)
        blanks = [(low, high) for low, high in self._blanks if low < stop and high > first]
        if self._scale == 1 and not blanks:
            return values
        values = values * self._scale
        for low, high in blanks:
            values[max(low - first, 0) : high - first] = np.nan
        return frozen(values)


def viewed(base: Samples, scale: float = 1.0, blanks: Sequence[tuple[int, int]] = ()) -> Samples:
    """A scaled or blanked view of `base` that keeps its pauses."""
    parts = [
        (offset, ViewSamples(part, scale, [(low - offset, high - offset) for low, high in blanks]))
        for offset, part in base.parts()
    ]
    return SparseSamples(parts) if len(parts) > 1 else parts[0][1]
