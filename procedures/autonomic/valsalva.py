from typing import Annotated

import numpy as np

import sigman

from . import _manoeuvres as shared
from ._manoeuvres import Floats, Markers, Sbp, Time, extreme


@sigman.procedure(outputs=("Valsalva", "Valsalva plot"), needs=shared.NEEDS)
def valsalva(
    beats: sigman.Beats,
    markers: Markers,
    sbp: Sbp = None,
    mouth: Annotated[sigman.Waveform | None, sigman.Input(role="mouth_pressure")] = None,
    start: Time = None,
    end: Time = None,
) -> tuple[sigman.Table, sigman.Figure]:
    """The Valsalva ratio, SBP in the four phases, and the pressure's recovery time.

    The ratio is the longest RR in the 30 s after the release, over the shortest from the start to
    5 s after the release. The recovery time runs from phase III until SBP is back at its baseline.

    Args:
        beats: The beats. Only normal ones count.
        markers: `Valsalva` and `Release` mark the strain.
        sbp: The systolic pressure.
        mouth: The mouth pressure, which shows the strain where no marker does.
        start: When the strain starts. Empty takes the selected range, the markers or the pressure.
        end: When it is released.
    """
    start, end = shared.manoeuvre(
        "the strain", (start, end), markers, ("valsalva|strain", "release"), 15, mouth
    )
    times, intervals = beats.times, shared.normal_intervals(beats)
    shared.check_coverage("the strain and the 30 s after it", times, intervals, start, end + 30)
    marked = {
        "shortest": extreme(times, intervals, start, end + 5, -1),
        "longest": extreme(times, intervals, end, end + 30, 1),
    }
    ratio = marked["longest"][0] / marked["shortest"][0]
    row = {"start": start, "end": end, "ratio": ratio, "band": shared.band("valsalva", ratio)}
    row |= {f"{name}_RR": value for name, (value, _) in marked.items()}
    panels = [shared.trace(times, intervals, (start, end), marked, "RR (ms)")]
    if sbp is not None:
        pressures = beats.values_of(sbp.in_unit("mmHg"))
        baseline, phases = (
            shared.mean(times, pressures, start - 20, start),
            _phases(times, pressures, start, end),
        )
        row |= {"SBP_baseline": baseline} | {
            f"SBP_{name}": value for name, (value, _) in phases.items()
        }
        lowest, at = phases["III"]
        back = times[(times >= at) & (times < end + 60) & (pressures >= baseline)]
        row["recovery_time"] = back[0] - at if len(back) and not np.isnan(lowest) else np.nan
        panels.append(shared.trace(times, pressures, (start, end), phases, "SBP (mmHg)"))
    in_mmhg = " ".join(name for name in row if name.startswith("SBP"))
    return shared.one_row(
        row, ms="shortest_RR longest_RR", mmHg=in_mmhg, s="recovery_time"
    ), sigman.Figure(panels)


def _phases(
    times: Floats, pressures: Floats, start: float, end: float
) -> dict[str, tuple[float, float]]:
    first = extreme(times, pressures, start, start + 5, 1)
    early = extreme(times, pressures, first[1], end - 2, -1)
    late = extreme(times, pressures, early[1], end - 1, 1)
    third = extreme(times, pressures, max(end - 2, late[1]), end + 5, -1)
    return {
        "I": first,
        "II_early": early,
        "II_late": late,
        "III": third,
        "IV": extreme(times, pressures, third[1], end + 20, 1),
    }
