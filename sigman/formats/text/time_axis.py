"""Telling evenly spaced times, rounded or with holes, from those of points."""

from dataclasses import dataclass

import numpy as np

from sigman.model.arrays import Floats, Indices
from sigman.model.errors import SigmanError
from sigman.model.waveform import Waveform

_JITTER = 0.05  # of a step
_LONG_HOLE = 1 << 16  # samples; a longer one takes no memory
_FEWEST_FOR_HOLES = 8
_PIECE = 1 << 15  # stays in the processor's cache


@dataclass(frozen=True)
class Axis:
    start: float
    rate: float
    positions: Indices | None  # each row's sample, where there are holes

    def blocks(self, values: Floats, unit: str) -> list[Waveform]:
        if self.positions is None:
            return [Waveform(values, self.rate, start=self.start, unit=unit)]
        cuts = np.flatnonzero(np.diff(self.positions) > _LONG_HOLE) + 1
        blocks = []
        for where, part in zip(np.split(self.positions, cuts), np.split(values, cuts), strict=True):
            filled = np.full(where[-1] - where[0] + 1, np.nan)
            filled[where - where[0]] = part
            start = self.start + where[0] / self.rate
            blocks.append(Waveform(filled, self.rate, start=start, unit=unit))
        return blocks


def even_axis(times: Floats, name: str) -> Axis | None:
    """The sampling that `times` come from; None if they are the times of points."""
    if len(times) < 3:
        return None
    count = len(times)
    step = (times[-1] - times[0]) / (count - 1)
    if step > 0 and _range_of_steps(times) < 1e-4 * step:
        return Axis(float(times[0]), _rate(step), None)
    steps, rounding = np.diff(times), _rounding(times)
    if step > 0 and steps.min() >= 0:
        spread = np.ptp(times - step * np.arange(count))
        # Rounding that is as coarse as a step shows as many odd steps; one or two are holes.
        odd = (np.abs(steps - np.median(steps)) > step / 2).sum()
        rounded = spread <= 1.5 * rounding and (rounding < 0.6 * step or odd > 4)
        if spread < 2 * _JITTER * step or (rounded and step < 0.1):
            return Axis(float(times[0]), _whole_rate(times, step, spread) or _rate(step), None)
    return _with_holes(times, steps, rounding, name) if count >= _FEWEST_FOR_HOLES else None


def _range_of_steps(times: Floats) -> float:
    pieces = (np.diff(times[at : at + _PIECE + 1]) for at in range(0, len(times) - 1, _PIECE))
    return float(np.ptp([(steps.min(), steps.max()) for steps in pieces]))


def _rate(step: float) -> float:
    return float(f"{1 / step:.9g}")


def _whole_rate(times: Floats, step: float, spread: float) -> float | None:
    """A whole number of Hz, if that fits rounded times as well as their mean step does."""
    rate = float(round(1 / step))
    fits = rate and np.ptp(times - np.arange(len(times)) / rate) <= 1.05 * spread
    return rate if fits else None


def _rounding(times: Floats) -> float:
    """The last decimal place that the largest times were written with."""
    last = times[-500:]
    for digits in range(10):
        for place in (60 * 10.0 ** -(digits + 1), 10.0**-digits):  # in minutes, or in seconds
            if np.abs(last / place - np.round(last / place)).max() < 1e-3:
                return place
    return float(np.spacing(np.float32(np.abs(last).max())))


def _with_holes(times: Floats, steps: Floats, rounding: float, name: str) -> Axis | None:
    usual = float(np.median(steps))
    slack = max(_JITTER * usual, 1.01 * rounding if rounding < 0.55 * usual < 0.05 else 0)
    plain = np.abs(steps - usual) <= slack
    if usual <= 0 or plain.mean() < 0.75:
        return None
    step = float(steps[plain].mean())
    # Beats can be as regular as this, but only samples stay on one grid.
    stretch = np.append(0, np.cumsum(~plain))
    drift = times - step * np.arange(len(times))
    drift -= drift[np.searchsorted(stretch, stretch)]
    if np.abs(drift).max() > (1e-3 * step if step >= 0.1 else max(2 * slack, step / 2)):
        return None
    jumps = np.round(steps / step)
    if (wrong := np.flatnonzero(jumps < 1)).size:
        raise SigmanError(
            f"The time in {name} goes from {times[wrong[0]]:.10g} to {times[wrong[0] + 1]:.10g} s "
            f"in row {wrong[0] + 2} of the data. Remove repeated rows, or save each recording "
            "in a file of its own."
        )
    if jumps.sum() > 1e12:
        return None
    positions = np.append(0, np.cumsum(jumps)).astype(np.intp)
    fitted = (times[-1] - times[0]) / positions[-1]
    on_grid = np.abs(times - times[0] - fitted * positions).max() <= slack
    return Axis(float(times[0]), _rate(fitted if on_grid else step), positions)
