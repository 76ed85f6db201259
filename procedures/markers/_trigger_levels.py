"""The levels that a trigger line holds, its noise, and the level at which it rests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sigman import dsp

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

BRIEF_S = 2.0  # what lasts longer is a block or a held code, and no longer a pulse
_MEDIAN_OF = 2000
_JUDGED = 20_000  # samples, for the noise
_HUM_LAG_S = 0.03  # samples this far apart differ by most of a hum's swing, at 50 and at 60 Hz
_FLICKERING = 0.05  # the share of samples that change, above which the smallest step is noise
_STEADY_SD = 2.0
_APART_SD = 3.0
_TILES_HELD = 3


@dataclass(frozen=True)
class Levels:
    """The stretches in which a line is steady, each with the number of its level, from low to high.

    Attributes:
        bands: The lowest and highest value of each level. They differ where it drifts.
    """

    firsts: Indices
    stops: Indices
    numbers: Indices
    bands: Floats

    @property
    def middles(self) -> Floats:
        return self.bands.mean(axis=1)

    @property
    def lengths(self) -> Indices:
        return self.stops - self.firsts

    def nearest(self, value: float) -> int:
        return int(np.abs(self.middles - value).argmin())


def noise_of(values: Floats, rate: float) -> float:
    """The SD of the noise, from differences, so that it does not matter how the time is shared."""
    at = np.arange(0, len(values), len(values) // _JUDGED + 1)
    near, far = (
        np.abs(values[np.minimum(at + lag, len(values) - 1)] - values[at])
        for lag in (1, max(round(_HUM_LAG_S * rate), 1))
    )
    noise = 1.05 * max(np.median(near), np.median(far))
    step = np.median(near[near > 0]) if (near > 0).mean() > _FLICKERING else 0.0
    return float(noise or (step / 2 if step < 0.05 * np.ptp(values) else 0.0))


def levels_of(values: Floats, noise: float, held: float) -> Levels:
    """The levels that are kept for at least `held` samples."""
    size = max(round(held / _TILES_HELD), 1)
    tiles = _rough_medians(values[: len(values) // size * size].reshape(-1, size))
    a, b, c = tiles[:-2], tiles[1:-1], tiles[2:]
    spread = np.maximum(np.maximum(a, b), c) - np.minimum(np.minimum(a, b), c)
    steady = np.flatnonzero(spread <= _STEADY_SD * noise)
    heights = (a + b + c)[steady] / 3
    if not len(steady):
        none = np.empty(0, dtype=np.intp)
        return Levels(none, none, none, np.empty((0, 2)))
    bands = _bands(heights, noise)
    numbers = np.searchsorted(bands[:, 0], heights, side="right") - 1
    # Noise breaks a steady stretch for a few tiles, which does not end it.
    breaks = np.flatnonzero((np.diff(numbers) != 0) | (np.diff(steady) > _TILES_HELD + 1))
    firsts, lasts = np.append(0, breaks + 1), np.append(breaks, -1)
    stops = (steady[lasts] + _TILES_HELD) * size
    return Levels(steady[firsts] * size, stops, numbers[firsts], bands)


def _rough_medians(rows: Floats) -> Floats:
    """The median of five samples in each row, which is many times quicker than sorting."""
    a, b, c, d, e = (rows[:, tenth * rows.shape[1] // 10].copy() for tenth in (1, 3, 5, 7, 9))
    f = np.maximum(np.minimum(a, b), np.minimum(c, d))
    g = np.minimum(np.maximum(a, b), np.maximum(c, d))
    return np.maximum(np.minimum(f, g), np.minimum(np.maximum(f, g), e))


def median(values: Floats) -> float:
    """From a few thousand values at most, and without the overhead of np.median."""
    some = np.sort(values[:: len(values) // _MEDIAN_OF + 1])
    return float(some[(len(some) - 1) // 2] + some[len(some) // 2]) / 2


def _bands(heights: Floats, noise: float) -> Floats:
    """The range of each group of heights. While the line is away, a level may drift on unseen."""
    ends = np.flatnonzero(np.abs(np.diff(heights)) > _APART_SD * noise) + 1
    edges = np.concatenate([[0], ends, [len(heights)]])
    longest = int(np.diff(edges).argmax())
    low, high = np.quantile(heights[edges[longest] : edges[longest + 1]], [0.25, 0.75])
    drift = min(4 * (high - low) - _APART_SD * noise, 0.05 * np.ptp(heights))
    ordered = np.sort(heights)
    gaps = np.flatnonzero(np.diff(ordered) > max(_APART_SD * noise, drift))
    return np.column_stack([ordered[np.append(0, gaps + 1)], ordered[np.append(gaps, -1)]])


def resting_level(levels: Levels, values: Floats, rate: float) -> tuple[int, bool]:
    """The number of the level at which the line rests, and whether that is beyond doubt.

    A line tends to start and to end at rest, to spend most time there, and to rest at zero.
    """
    first, last = levels.numbers[[0, -1]].tolist()
    usual, zero = int(np.bincount(levels.numbers, levels.lengths).argmax()), levels.nearest(0)
    clues = [first, last, usual, zero]
    if clues.count(favourite := max(clues, key=clues.count)) >= 3:
        return favourite, True
    middles = levels.middles
    half_step = np.abs(np.delete(middles, usual) - middles[usual]).min() / 2
    away = np.diff(dsp.runs(np.abs(values - middles[usual]) > half_step))
    away = away[away > away.max() / 1000]  # not the chatter of noise
    if np.median(away) < BRIEF_S * rate:
        return usual, usual == zero
    if len(middles) > 2:
        return zero, True
    return (first if first == last else zero), False
