from typing import Annotated

import numpy as np

import sigman
from sigman import dsp

_CLEAR_OF_NOISE = 10.0  # in SDs
_JUDGED = 100_000  # samples, for the resting level and the noise
_LOWEST_SHARE = 0.1  # of the highest pulse


@sigman.procedure(outputs="Pulses", title="Markers from pulses")
def marker_pulses(
    marker: sigman.Waveform,
    threshold: float | None = None,
    labels: tuple[str, ...] = (),
    shortest_pause_s: Annotated[float, sigman.Param(unit="s", min=0)] = 0.05,
) -> sigman.PointSet:
    """A marker at the start of each pulse in a channel. Its value is the pulse's level.

    Args:
        marker: The channel with the pulses, which may point up or down.
        threshold: The level that a pulse crosses, in the channel's unit. Empty puts it clear of
            the noise, at a tenth of the highest pulse or more.
        labels: Names for the markers, in order. Empty numbers them.
        shortest_pause_s: Pulses closer than this are one, as when a switch bounces.
    """
    blocks = [block.values for block in marker.blocks()]
    some = np.concatenate([values[:: len(values) // _JUDGED + 1] for values in blocks])
    some = some[~np.isnan(some)]
    if not len(some):
        raise sigman.SigmanError(f"'{marker.name}' has no samples. Choose another channel.")
    rest = float(np.median(some))
    if threshold is None:
        extreme = max(
            (f.reduce(each, initial=rest) - rest for each in blocks for f in (np.fmax, np.fmin)),
            key=abs,
        )
        noise = 1.48 * np.median(np.abs(some - rest))
        threshold = rest + np.sign(extreme) * max(
            _CLEAR_OF_NOISE * noise, _LOWEST_SHARE * abs(extreme)
        )
    sign = 1.0 if threshold >= rest else -1.0
    pulses = [
        pulse
        for block in marker.blocks()
        for pulse in _pulses(block, sign, rest, threshold, shortest_pause_s)
    ]
    if labels and len(labels) != len(pulses):
        raise sigman.SigmanError(
            f"There are {len(labels)} labels for {len(pulses)} pulses in '{marker.name}'. "
            "Give one for each, or set the threshold."
        )
    if not pulses:
        sigman.warn(f"'{marker.name}' has no pulses. If it should, set the threshold.")
    times, levels = np.reshape(pulses, (-1, 2)).T
    names = labels or [f"M{number}" for number in range(1, len(pulses) + 1)]
    return sigman.PointSet(times, levels, labels=names, unit=marker.unit, role="marker")


def _pulses(
    block: sigman.Waveform, sign: float, rest: float, threshold: float, pause_s: float
) -> list[tuple[float, float]]:
    runs = dsp.runs(block.values > threshold if sign > 0 else block.values < threshold)
    apart = runs[1:, 0] - runs[:-1, 1] >= pause_s * block.rate
    firsts, stops = (
        runs[np.append(True, apart)[: len(runs)], 0],
        runs[np.append(apart, True)[: len(runs)], 1],
    )
    pulses = []
    for first, stop in zip(firsts, stops, strict=True):
        part = sign * (block.values[first:stop] - rest)
        height = float(np.median(part[part >= np.nanmax(part) / 2]))
        edge = first + int((part >= height / 2).argmax())
        pulses.append((block.start + edge / block.rate, rest + sign * height))
    return pulses
