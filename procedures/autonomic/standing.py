import re

import numpy as np

import sigman

from . import _manoeuvres as shared
from ._manoeuvres import Floats, Markers, Sbp, Time, extreme, mean

_LABELS = (r"stand(ing)?( ?up)?", r"sit.*|lie.*|supine")
_SETTLED_S, _AVERAGED_S, _USUAL_S = 30.0, 15.0, 180.0


@sigman.procedure(outputs=("Standing", "Standing plot"), needs=shared.NEEDS)
def standing(
    beats: sigman.Beats, markers: Markers, sbp: Sbp = None, start: Time = None, end: Time = None
) -> tuple[sigman.Table, sigman.Figure]:
    """The 30:15 ratio, and the fall in SBP on standing up.

    The ratio is the longest RR of beats 20 to 40, over the shortest of beats 5 to 25 before it.
    The fall is from the last 30 s of rest to the lowest 15 s after the first 30 s upright. The
    brief dip within those is given as `initial_fall`.

    Args:
        beats: The beats. Only normal ones count.
        markers: `Stand` marks standing up. Among unnamed pulses, it is the one that HR rises after.
        sbp: The systolic pressure.
        start: When the subject stands up. Empty takes the selected range or the markers.
        end: Until when the pressure is followed. Empty is three minutes.
    """
    times, intervals = beats.times, shared.normal_intervals(beats)
    start = _unnamed_start(markers, times, intervals) if start is None else start
    start, end = shared.manoeuvre("the standing", (start, end), markers, _LABELS, _USUAL_S)
    upright = times[times >= start][:40]
    if len(upright) < 40:
        raise sigman.SigmanError(
            f"Fewer than 40 beats follow {start:g} s. Check when the subject stood up."
        )
    shared.check_coverage("the first 40 beats upright", times, intervals, start, upright[-1])
    longest = extreme(times, intervals, upright[19], upright[39], 1)
    shortest = extreme(times, intervals, upright[4], min(upright[24], longest[1]), -1)
    ratio = longest[0] / shortest[0]
    row = {"start": start, "end": end, "ratio": ratio, "band": shared.band("standing", ratio)}
    row |= {"shortest_RR": shortest[0], "longest_RR": longest[0]}
    panels = [
        shared.trace(
            times,
            intervals,
            (start, upright[-1]),
            {"shortest": shortest, "longest": longest},
            "RR (ms)",
        )
    ]
    if sbp is not None:
        pressures = beats.values_of(sbp.in_unit("mmHg"))
        baseline, firsts = (
            mean(times, pressures, start - 30, start),
            np.arange(start + _SETTLED_S, end - _AVERAGED_S),
        )
        means = np.array([mean(times, pressures, at, at + _AVERAGED_S) for at in firsts])
        (lowest, at), dip = (
            extreme(firsts, means, start, end, -1),
            extreme(times, pressures, start, start + _SETTLED_S, -1),
        )
        searched = (times >= start + _SETTLED_S) & (times < end) & ~np.isnan(pressures)
        share = np.nansum(beats.lengths[searched]) / max(
            min(end, times[-1]) - start - _SETTLED_S, 1
        )
        lowest = lowest if _is_enough(share, len(firsts)) else np.nan
        row |= {"SBP_baseline": baseline, "SBP_fall": baseline - lowest}
        row |= {
            "fall_band": shared.band("fall", baseline - lowest),
            "initial_fall": baseline - dip[0],
        }
        used = (times >= at) & (times < at + _AVERAGED_S)
        marked = {"lowest 15 s": (pressures[used], times[used]), "initial dip": dip}
        panels.append(shared.trace(times, pressures, (start, end), marked, "SBP (mmHg)"))
    return shared.one_row(
        row, ms="shortest_RR longest_RR", mmHg="SBP_baseline SBP_fall initial_fall"
    ), sigman.Figure(panels)


def _is_enough(share: float, windows: int) -> bool:
    """The lowest pressure may lie in the very beats that are missing."""
    if not windows:
        sigman.warn("The fall in SBP needs over 45 s upright, so it is empty. Give a later end.")
    elif share < 0.9:
        outcome = "is left empty" if share < 0.5 else "may be too small"
        sigman.warn(f"SBP is known for only {share:.0%} of the standing, so its fall {outcome}.")
    return bool(windows) and share >= 0.5


def _unnamed_start(markers: Markers, times: Floats, intervals: Floats) -> float | None:
    events = shared.marker_events(markers)
    if not events or not all(re.fullmatch(r"M\d+|", text) for _, text in events):
        return None
    rises = [
        mean(times, intervals, at - 30, at) / mean(times, intervals, at + 5, at + 20)
        for at, _ in events
    ]
    best = int(np.nan_to_num(rises).argmax())
    if not rises[best] > 1.08:
        return None
    sigman.warn(
        f"Standing up was taken to be {events[best][1]}, after which HR rises most. If not, give "
        f"start."
    )
    return events[best][0]
