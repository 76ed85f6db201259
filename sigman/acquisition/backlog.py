"""The samples of a recording that are still in memory."""

import threading
from collections import deque

import numpy as np

from sigman.model.arrays import Floats


class Backlog:
    """It holds the samples from `first` up to `length`."""

    def __init__(self, channels: int) -> None:
        self.first = self.length = 0
        self._empty = np.empty((channels, 0))
        self._blocks: deque[Floats] = deque()
        self._lock = threading.Lock()

    def add(self, block: Floats) -> None:
        with self._lock:
            self._blocks.append(block)
            self.length += block.shape[1]

    def forget_before(self, index: int) -> None:
        with self._lock:
            while self._blocks and self.first + self._blocks[0].shape[1] <= index:
                self.first += self._blocks.popleft().shape[1]

    def read(self, first: int, stop: int) -> Floats | None:
        """What has come of a range, or None if its start is forgotten."""
        with self._lock:
            start, blocks = self.first, list(self._blocks)
        if first < start:
            return None
        parts = [self._empty]
        for block in blocks:
            parts.append(block[:, max(first - start, 0) : max(stop - start, 0)])
            start += block.shape[1]
        return np.hstack(parts)
