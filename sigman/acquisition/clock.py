"""Tying a device's sample clock to the computer's."""

import time
from collections import deque

from sigman.model.arrays import Floats

BLOCK_S = 0.025  # short, so that the biofeedback keeps up with the hand
_MOST_HELD = 20


class SampleClock:
    """A block can only come late, so the earliest of the recent ones tells the time best."""

    def __init__(self) -> None:
        self._ticked_at = time.monotonic()
        self._steady_at = self._ticked_at  # when a block last came with no others waiting
        self._zeros = deque([self._ticked_at], maxlen=400)  # when sample 0 was, by each block

    def tick(self, reached: float, *, had_piled_up: bool) -> None:
        """Note that the samples up to the time `reached` have come."""
        if not had_piled_up:
            self._steady_at = self._ticked_at
        self._ticked_at = time.monotonic()
        self._zeros.append(self._ticked_at - reached)

    def move_zero(self, seconds: float) -> None:
        self._zeros = deque((zero + seconds for zero in self._zeros), self._zeros.maxlen)

    def time_of(self, moment: float) -> float:
        """A moment of `time.monotonic` on the sample clock."""
        return moment - min(self._zeros)

    def ahead_of(self, reached: float) -> float:
        """How far the present is past the samples that have come."""
        now = time.monotonic()
        # A device without a clock may run slow, and then nothing is waiting.
        return min(max(self.time_of(now) - reached, 0), now - self._steady_at + 4 * BLOCK_S)


class Restart:
    """The first blocks after a device's clock stood still, held until they show when it started."""

    def __init__(self, rate: float) -> None:
        self.blocks: list[Floats] = []
        self._rate, self._estimates = rate, list[float]()

    def add(self, block: Floats) -> None:
        self.blocks.append(block)
        seconds = sum(each.shape[1] for each in self.blocks) / self._rate
        self._estimates.append(time.monotonic() - seconds)

    @property
    def moment(self) -> float:
        """When the first of these samples was taken."""
        return min(self._estimates)

    @property
    def is_settled(self) -> bool:
        """Blocks that were held up come in a rush, each showing an earlier start."""
        earlier = min(self._estimates[:-3], default=float("inf"))
        return earlier - self.moment < BLOCK_S / 2 or len(self.blocks) >= _MOST_HELD
