from typing import Annotated

import numpy as np

import sigman

from . import _manoeuvres as shared
from ._manoeuvres import Markers, Time, extreme


@sigman.procedure(outputs=("Deep breathing", "Deep breathing plot"), needs=shared.NEEDS)
def deep_breathing(
    beats: sigman.Beats,
    markers: Markers,
    start: Time = None,
    end: Time = None,
    breaths_per_minute: Annotated[float, sigman.Param(min=2, max=15)] = 6.0,
) -> tuple[sigman.Table, sigman.Figure]:
    """The highest less the lowest heart rate in each paced breath, averaged over the breaths.

    Args:
        beats: The beats. Only normal ones count.
        markers: `Deep breathing` and `Normal breathing` mark the test.
        start: When the first breath starts. Empty takes the selected range or the markers.
        end: When the last one ends.
        breaths_per_minute: The pace.
    """
    labels = ("deep.?breath.*|breath.*", "normal.?breath.*")
    start, end = shared.manoeuvre("the deep breathing", (start, end), markers, labels, 60)
    times, intervals, period = beats.times, shared.normal_intervals(beats), 60 / breaths_per_minute
    shared.check_coverage("the deep breathing", times, intervals, start, end)
    rates, firsts = 60_000 / intervals, np.arange(start, end - 0.95 * period, period)
    whole = [
        at
        for at in firsts
        if np.nansum(intervals[(times >= at) & (times < at + period)]) > 700 * period
    ]
    if not whole:
        raise sigman.SigmanError(
            f"No whole breath of {period:g} s has its beats. Give a longer range."
        )
    highs, lows = (
        np.transpose([extreme(times, rates, at, at + period, way) for at in whole])
        for way in (1, -1)
    )
    difference = float(np.mean(highs[0] - lows[0]))
    row = {
        "start": start,
        "end": end,
        "difference": difference,
        "band": shared.band("breathing", difference),
    }
    row |= {
        "ratio": np.mean(highs[0] / lows[0]),
        "breaths": len(whole),
        "breaths_per_minute": breaths_per_minute,
    }
    panel = shared.trace(times, rates, (start, end), {"highest": highs, "lowest": lows}, "HR (bpm)")
    return shared.one_row(row, bpm="difference"), sigman.Figure([panel])
