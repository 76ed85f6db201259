"""Channels that an export pads with blanks to the rate of a faster one."""

from collections.abc import Sequence

import numpy as np

from sigman.model.feedback import warn
from sigman.model.waveform import Waveform

_FEWEST = 8  # values, to show a pattern


def at_own_rate(blocks: Sequence[Waveform], channel: str, name: str) -> list[Waveform]:
    """The filled blocks, without the blanks if only every so many rows hold a value."""
    filled = [part for block in blocks if len(block) for part in block.blocks()]
    slower = [_unpadded(block, channel, name) for block in filled]
    if all(own is block for own, block in zip(slower, filled, strict=True)):
        return filled
    return [block for block in slower if not np.isnan(block.values).all()]


def _unpadded(block: Waveform, channel: str, name: str) -> Waveform:
    known = ~np.isnan(block.values)
    count = np.count_nonzero(known)
    if count < _FEWEST or np.count_nonzero(known[1:] & known[:-1]) > 0.75 * count:
        return block
    rows = np.flatnonzero(known)
    steps, start = np.diff(rows), block.start + rows[0] / block.rate
    every = int(np.gcd.reduce(steps))
    if every > 1 and np.median(steps) == every:
        values = block.values[rows[0] : rows[-1] + 1 : every]
        return Waveform(values, block.rate / every, start=start, unit=block.unit)
    # As 400 Hz among rows of 1000 Hz: each sample stands in the row that is nearest.
    for digits in range(1, 5):
        rate = float(f"{block.rate / steps.mean():.{digits}g}")
        if np.ptp(rows - np.arange(count) * block.rate / rate) < 1:
            return Waveform(block.values[rows], rate, start=start, unit=block.unit)
    if np.median(steps) > 1:
        warn(
            f"'{channel}' has values in only {count} scattered rows of {name}, with gaps between "
            "them. To analyse it as a signal, export it at an even rate."
        )
    return block
