"""The pulses, blocks and held codes of one trigger line."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Annotated

import numpy as np

import sigman
from sigman import dsp

from ._trigger_levels import (
    BRIEF_S,
    Floats,
    Indices,
    Levels,
    levels_of,
    median,
    noise_of,
    resting_level,
)

Pause = Annotated[float, sigman.Param(unit="s", min=0)]
UNDER_WAY = "under way"

_CLEAR_OF_NOISE = 8.0  # in SDs
_SMALL = 0.1  # of the highest pulse: a lower one must be rectangular to count
_FINEST = 2e-4  # of the range: the noise that a line without any is granted
_LONGER_THAN_QRS_S = 0.08  # since the ECG can leak into a neighbouring channel
_LONGEST_RIPPLE_S = 0.25
_LARGEST_BYTE = 255
_MOST_VOLTS = 10


@dataclass(frozen=True)
class Pulse:
    """A time away from rest at one level.

    Attributes:
        held: The line came straight from another level, and not from rest.
        unseen: It began before the recording or in a gap, so `start` is where it is first seen.
    """

    start: float
    end: float
    level: float
    held: bool = False
    unseen: bool = False

    @property
    def under_way(self) -> bool:
        """Whether its start is unknown. A brief one cannot have begun much earlier."""
        return self.unseen and self.end - self.start > BRIEF_S


class Line:
    """A trigger channel with its gaps closed, so that a pulse across a gap stays one pulse."""

    def __init__(self, signal: sigman.Waveform, pause_s: float) -> None:
        self.name, self.unit, self.rate = signal.name, signal.unit, signal.rate
        parts = [
            (block.start + first / block.rate, values[first:stop])
            for block, values in ((each, each.values) for each in signal.blocks())
            for first, stop in dsp.runs(np.isfinite(values))
        ]
        if not parts:
            raise sigman.SigmanError(f"'{self.name}' has no samples. Choose another channel.")
        self.values = np.concatenate([part for _, part in parts]) if parts[1:] else parts[0][1]
        self._starts = [float(start) for start, _ in parts]
        self._offsets = [0, *accumulate(len(part) for _, part in parts[:-1])]
        self._pause = pause_s * self.rate
        self._lowest, self._highest = float(self.values.min()), float(self.values.max())
        extent, noise = self._highest - self._lowest, noise_of(self.values, self.rate)
        self._whole = noise == 0 and bool((self.values == self.values.round()).all())
        self._byte = self._whole and extent <= _LARGEST_BYTE
        self.noise = max(noise, min(_FINEST * extent, 0.01 if self._whole else np.inf))
        self.levels: Levels = levels_of(self.values, self.noise, self._pause)

    def pulses(self, rest: float | None, threshold: float | None = None) -> list[Pulse]:
        """All pulses in order. With a `threshold`, each crossing of it is one."""
        if self._lowest == self._highest:
            return []
        low, high = self._resting_band(rest, coded=threshold is None)
        if threshold is not None:
            rest = (low + high) / 2
            sign = 1 if threshold >= rest else -1
            runs = self._runs(sign, threshold, threshold)
            return self._timed([self._shape(first, stop, rest, sign) for first, stop in runs])
        return self._timed(self._found(low, high))

    def codes(self, pulses: list[Pulse], always: bool = False) -> list[str] | None:
        """The pulses' levels as names, if they are codes and no mere heights of a voltage."""
        levels = np.array([pulse.level for pulse in pulses])
        whole, distinct = levels.round(), len(set(levels.round()))
        measured = self.unit not in ("", "counts")
        volts = measured or (not self._whole and np.abs(whole).max(initial=0) <= _MOST_VOLTS)
        several = distinct > 2 or any(pulse.held for pulse in pulses) or not volts
        if distinct > 1 and several and self.noise < 0.2 and np.abs(levels - whole).max() < 0.2:
            return [f"{level + 0:.0f}" for level in whole]
        decimals = max(0, -int(np.ceil(np.log10(4 * self.noise)))) if self.noise else 0
        return [f"{round(each, decimals) + 0:.10g}" for each in levels] if always else None

    def _resting_band(self, given: float | None, coded: bool) -> tuple[float, float]:
        levels = self.levels
        if not len(levels.bands):
            rest = float(np.median(self.values)) if given is None else given
            return rest, rest
        if given is not None:
            number = levels.nearest(given)
            seen = abs(levels.middles[number] - given) < self._smallest_step() / 2
            return tuple(levels.bands[number]) if seen else (given, given)
        number, sure = resting_level(levels, self.values, self.rate)
        if coded and self._never_rests(number):
            zero = levels.nearest(0)
            at_zero = abs(levels.middles[zero]) < self._smallest_step() / 2
            return tuple(levels.bands[zero]) if at_zero else (0.0, 0.0)
        if not sure:
            level = f"{round(levels.middles[number], 2) + 0:g} {self.unit}".strip()
            sigman.warn(
                f"'{self.name}' was taken to rest at {level}, so its markers are where it leaves "
                "that level. If it rests at another, give that as rest."
            )
        return tuple(levels.bands[number])

    def _smallest_step(self) -> float:
        return float(np.diff(self.levels.middles).min(initial=self._highest - self._lowest))

    def _never_rests(self, rest: int) -> bool:
        """Whether the line steps from code to code, so that `rest` is only one more of them."""
        levels = self.levels
        away = levels.numbers != rest
        direct = (away[1:] & away[:-1] & (np.diff(levels.numbers) != 0)).sum()
        returns = (away[:-1] & ~away[1:]).sum()
        long = away.any() and np.median(levels.lengths[away]) > BRIEF_S * self.rate
        return bool(long and direct and 2 * direct >= returns)

    def _found(self, low: float, high: float) -> list[Pulse]:
        """Pulses with their start and end in samples."""
        rest, clear = (low + high) / 2, _CLEAR_OF_NOISE * self.noise
        extreme = max(self._highest - rest, rest - self._lowest)
        # By the first large swing, since a rebound can be as large as its pulse.
        top, bottom = rest + 0.8 * extreme, rest - 0.8 * extreme
        way = 1 if self._highest > top else -1
        if self._highest > top and self._lowest < bottom:
            way = 1 if (self.values > top).argmax() < (self.values < bottom).argmax() else -1
        large: list[Pulse] = []
        small: list[Pulse] = []
        for sign in (way, -way):
            reach = max(min((high - low) / 2 + clear, _SMALL * extreme), clear)
            leave = max(reach - clear / 2, clear / 2)
            for first, stop in self._runs(sign, rest + sign * reach, rest + sign * leave):
                shapes = self._codes_in(first, stop, rest, sign)
                tall = max(abs(each.level - rest) for each in shapes) >= _SMALL * extreme
                (large if (tall and sign == way) or shapes[1:] else small).extend(shapes)
        return sorted(large + self._true_ones(small, large, rest, way), key=lambda p: p.start)

    def _runs(self, sign: int, reach: float, leave: float) -> Indices:
        """Stretches beyond `leave` that get beyond `reach`. Those with a brief pause are one."""
        if self._highest <= reach if sign > 0 else self._lowest >= reach:
            return np.empty((0, 2), dtype=np.intp)
        runs, tops = (
            dsp.runs(self.values > level if sign > 0 else self.values < level)
            for level in (leave, reach)
        )
        runs = runs[np.unique(np.searchsorted(runs[:, 0], tops[:, 0], side="right") - 1)]
        apart = runs[1:, 0] - runs[:-1, 1] >= self._pause
        firsts, lasts = np.append(True, apart)[: len(runs)], np.append(apart, True)[: len(runs)]
        return np.column_stack([runs[firsts, 0], runs[lasts, 1]])

    def _shape(self, first: int, stop: int, rest: float, sign: int, height: float = 0.0) -> Pulse:
        """One pulse, from where it passes half its height to where it is last beyond that."""
        part = sign * (self.values[first:stop] - rest)
        height = height or _height(part)
        beyond = np.flatnonzero(part >= height / 2)
        return Pulse(first + beyond[0], first + beyond[-1] + 1, rest + sign * height)

    def _codes_in(self, first: int, stop: int, rest: float, sign: int) -> list[Pulse]:
        """One pulse for each level that is held within a stretch away from rest."""
        levels = self.levels
        held: list[tuple[int, int, int, float]] = []
        for row in range(np.searchsorted(levels.stops, first, side="right"), len(levels.stops)):
            begin, end = max(levels.firsts[row], first), min(levels.stops[row], stop)
            if begin >= stop:
                break
            part, number = self.values[begin:end], levels.numbers[row]
            level = median(part)
            height = sign * (level - rest)
            if held and (held[-1][2] == number or self._is_ripple(held[-1][3], level, end - begin)):
                held[-1] = (held[-1][0], end, *held[-1][2:])
            # A slow edge or a decay may seem steady for a moment, but not for as long as it took.
            elif end - begin >= max(begin - (held[-1][1] if held else first), self._pause / 2):
                third = len(part) // 3 + 1
                tilt = abs(median(part[:third]) - median(part[-third:]))
                if height > _CLEAR_OF_NOISE / 2 * self.noise and tilt < height / 3:
                    held.append((begin, end, number, level))
        if not held:
            return [self._shape(first, stop, rest, sign)]
        starts = [self._shape(first, held[0][1], rest, sign, abs(held[0][3] - rest)).start]
        for (left, _, _, before), (_, end, _, after) in pairwise(held):
            past_half = (self.values[left:end] - before) / (after - before) >= 0.5
            starts.append(left + 1 + int(np.cumsum(past_half - 0.5).argmin()))
        ends = [
            *starts[1:],
            self._shape(held[-1][0], stop, rest, sign, abs(held[-1][3] - rest)).end,
        ]
        return [
            Pulse(start, end, level, held=start != starts[0])
            for start, end, (*_, level) in zip(starts, ends, held, strict=True)
        ]

    def _is_ripple(self, before: float, level: float, length: int) -> bool:
        slight = abs(level - before) < _SMALL * (self._highest - self._lowest)
        return slight and not self._whole and length < _LONGEST_RIPPLE_S * self.rate

    def _true_ones(
        self, small: list[Pulse], large: list[Pulse], rest: float, way: int
    ) -> list[Pulse]:
        """The small pulses that are no crosstalk, no spike and no undershoot of a large one."""
        if self._byte or not small:
            return small
        lengths = [each.end - each.start for each in large] or [np.inf]
        shortest = min(np.median(lengths) / 2, _LONGER_THAN_QRS_S * self.rate)
        edges = np.sort([-np.inf, np.inf, *(at for each in large for at in (each.start, each.end))])
        heights = np.array([each.level - rest for each in small])

        def is_true(pulse: Pulse, height: float) -> bool:
            part = self.values[int(pulse.start) : int(pulse.end)]
            flat = np.abs(part - pulse.level) <= 2.5 * self.noise + 0.1 * abs(height)
            before = edges[np.searchsorted(edges, pulse.start, side="right") - 1]
            rebound = way * height < 0 and pulse.start - before < max(self._pause, len(part))
            return bool(len(part) >= shortest and flat.mean() >= 2 / 3 and not rebound)

        true = np.array(list(map(is_true, small, heights)))
        if true.mean() < 0.5:  # among many disturbances, some are rectangular by chance
            true &= np.abs(heights) > 2 * np.median(np.abs(heights[~true]))
        if len(left := np.flatnonzero(~true & (way * heights > 0))):
            sigman.warn(
                f"'{self.name}' has {len(left)} small deflection{'s' * (len(left) > 1)} unlike "
                f"its pulses, first at {self._time(small[left[0]].start):.1f} s, which got no "
                "marker. To count such ones too, set the threshold."
            )
        return [each for each, keep in zip(small, true, strict=True) if keep]

    def _timed(self, pulses: list[Pulse]) -> list[Pulse]:
        def unseen(at: float) -> bool:
            hidden = self._time(at) - self._time(at - 1) if at else np.inf
            return hidden * self.rate > max(self._pause, 1) + 1

        return [
            replace(p, start=self._time(p.start), end=self._time(p.end), unseen=unseen(p.start))
            for p in pulses
        ]

    def _time(self, index: float) -> float:
        part = bisect_right(self._offsets, index) - 1
        return float(self._starts[part] + (int(index) - self._offsets[part]) / self.rate)


def _height(part: Floats) -> float:
    """The value at which a pulse settles: after a slow edge, or after the bits of a port have."""
    middle = float(np.median(part))
    if middle > 0 and (part == middle).mean() > 0.5:
        return middle
    top = np.sort(part[part >= part.max() / 2])
    third = len(top) // 3
    widths = top[third:] - top[: len(top) - third]
    at = int(widths.argmin())
    settled = third and widths[at] < 0.01 * top[at]
    return float(np.median(top[at : at + third + 1] if settled else top))


def warn_of_unknown_starts(name: str, times: Floats | list[float]) -> None:
    if len(times):
        sigman.warn(
            f"'{name}' is already on at {', '.join(f'{each:.10g}' for each in times[:5])} s, where "
            "the recording begins or a gap ends. When it came on is not known, so there is no "
            "marker. If you know, add one by hand."
        )
