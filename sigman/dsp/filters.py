"""Zero-phase filters that never reach across a gap."""

import functools
from collections.abc import Callable
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from sigman.dsp.block_filter import GRAIN, BlockFilter
from sigman.dsp.filter_design import butterworth_system, notch_system
from sigman.model.arrays import Flags, Floats, Indices
from sigman.model.errors import SigmanError

FilterKind = Literal["lowpass", "highpass", "bandpass", "bandstop"]
_LOWEST_SHARE = 2e-7  # of the rate: a period of over an hour at 1 kHz


def runs(flags: Flags) -> Indices:
    """Rows of (first, stop) for each stretch in which `flags` holds."""
    flags = np.asarray(flags)
    changes = np.empty(len(flags) + 1, dtype=bool)  # np.diff would first make a padded copy
    np.not_equal(flags[1:], flags[:-1], out=changes[1:-1])
    changes[0], changes[-1] = flags[:1].any(), flags[-1:].any()
    return np.flatnonzero(changes).reshape(-1, 2)


def between_gaps(values: Floats, function: Callable[[Floats], Floats], shortest: int = 1) -> Floats:
    """Apply `function` to each stretch without NaN. One under `shortest` samples becomes a gap."""
    if len(values) >= max(shortest, 1) and not np.isnan(values.min()):
        return function(values)
    stretches = runs(~np.isnan(values))
    result = np.full(len(values), np.nan)
    for first, stop in stretches:
        if stop - first >= shortest:
            result[first:stop] = function(values[first:stop])
    return result


def butterworth(
    values: Floats,
    rate: float,
    cutoff: ArrayLike,
    kind: FilterKind = "lowpass",
    order: int = 4,
    *,
    mirror: bool = False,
) -> Floats:
    """A Butterworth filter of `order`, run forwards and backwards. A band has two cut-offs (Hz).

    Each stretch keeps its trend beyond its ends, which pins the result to its end samples. With
    `mirror` it is mirrored instead, as suits a noisy signal.
    """
    edges = np.atleast_1d(np.asarray(cutoff, dtype=np.float64))
    _check_frequencies(edges, rate)
    if len(edges) != (2 if kind.startswith("band") else 1) or np.any(np.diff(edges) <= 0):
        wanted = "two cut-offs, the lower first" if kind.startswith("band") else "one cut-off"
        raise SigmanError(f"A {kind} filter takes {wanted}.")
    if order < 0 or order != int(order):
        raise SigmanError(f"A filter's order is a whole number such as 4, unlike {order}.")
    one_way = _butterworth(int(order), tuple(edges), _full_name(kind), rate)
    return _both_ways(values, one_way, settling=3 * rate / edges[0], mirror=mirror)


def _full_name(kind: str) -> str:
    """SciPy's short names, such as "low" and "band", serve too."""
    for name in get_args(FilterKind):
        if name.startswith({"lp": "low", "hp": "high"}.get(kind.lower(), kind.lower())):
            return name
    raise SigmanError(f"'{kind}' is no kind of filter. Choose {', '.join(get_args(FilterKind))}.")


@functools.lru_cache(maxsize=32)
def _butterworth(order: int, edges: tuple[float, ...], kind: str, rate: float) -> BlockFilter:
    return BlockFilter(butterworth_system(order, edges, kind, rate))


def notch(values: Floats, rate: float, frequency: float, width: float = 2.0) -> Floats:
    """Remove a band of `width` Hz around `frequency`, forwards and backwards."""
    _check_frequencies(np.array([frequency]), rate)
    one_way = BlockFilter(notch_system(frequency, width, rate))
    return _both_ways(values, one_way, settling=3 * rate / width)


def _check_frequencies(frequencies: Floats, rate: float) -> None:
    for frequency in frequencies:
        if not rate * _LOWEST_SHARE <= frequency < rate / 2:
            raise SigmanError(
                f"A signal sampled at {rate:g} Hz cannot be filtered at {frequency:g} Hz. "
                f"Choose a frequency between {rate * _LOWEST_SHARE:g} and {rate / 2:g} Hz, or "
                "resample it first."
            )


def _both_ways(
    values: Floats, one_way: BlockFilter, settling: float, *, mirror: bool = False
) -> Floats:
    """What SciPy's `sosfiltfilt` gives, in one copy of a signal where that makes five."""

    def filtered(stretch: Floats) -> Floats:
        margin = max(min(int(settling), len(stretch) - 1), 1)
        before, after = stretch[margin:0:-1], stretch[: -margin - 2 : -1][1:]
        if not mirror:
            before, after = 2 * stretch[0] - before, 2 * stretch[-1] - after
        end = len(stretch) + 2 * margin
        line = np.concatenate([before, stretch, after, np.zeros(-end % GRAIN)])
        one_way.run(line)
        line[end:] = line[end - 1]  # the way back starts at rest at this level
        one_way.run(line[::-1])
        return line[margin : end - margin]

    sections = (one_way.states + 1) // 2
    return between_gaps(values, filtered, shortest=3 * (2 * sections + 1))


def derivative(values: Floats, rate: float) -> Floats:
    """The slope per second, by central differences."""
    return between_gaps(values, lambda stretch: np.gradient(stretch, 1 / rate), shortest=2)


def clusters(flags: Flags, fewest: int) -> Indices:
    """Like `runs`, but bridging short breaks, and only those with `fewest` flags or more.

    A break is bridged if it is shorter than `fewest`, as long as most of the cluster is flagged.
    """
    found: list[list[int]] = []
    for first, stop in runs(flags).tolist():
        found.append([first, stop, stop - first])
        while len(found) > 1:
            (start, end, count), (later, last, more) = found[-2:]
            if later - end >= fewest or 2 * (count + more) <= last - start:
                break
            found[-2:] = [[start, last, count + more]]
    return np.array([each[:2] for each in found if each[2] >= fewest], dtype=np.intp).reshape(-1, 2)
