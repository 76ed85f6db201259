from typing import Annotated, Any

import numpy as np

import sigman
from sigman import dsp

from ._manoeuvres import NEEDS, Floats, Time, normal_intervals
from ._spectra import LF, transforms, within

_SEGMENT_S, _FEWEST_SEGMENTS, _LEAST_COHERENCE = 64.0, 4, 0.5


@sigman.procedure(
    outputs=("Baroreflex", "Baroreflex plot"), needs=NEEDS, title="Baroreflex sensitivity"
)
def baroreflex(
    beats: sigman.Beats,
    sbp: Annotated[sigman.PointSet, sigman.Input(name="SBP", unit="mmHg")],
    start: Time = None,
    end: Time = None,
    lag: Annotated[int, sigman.Param(unit="beats", min=0, max=5)] = 0,
    least_sbp_step: Annotated[float, sigman.Param(unit="mmHg", min=0)] = 1.0,
    least_rr_step: Annotated[float, sigman.Param(unit="ms", min=0)] = 5.0,
    least_r: Annotated[float, sigman.Param(min=0, max=1)] = 0.85,
) -> tuple[sigman.Table, sigman.Figure]:
    """The slope of RR on SBP in runs of three or more beats, and the gain in the LF band.

    The spectral gain is the transfer function's mean where the coherence is over 0.5.

    Args:
        beats: The beats. Only normal ones count.
        sbp: The systolic pressure.
        start: Where to start. Empty takes the selected range, or the first beat.
        end: Where to end.
        lag: 0 pairs a beat's SBP with the interval to the next R, and 1 with the one after that.
        least_sbp_step: SBP must step by more than this from each beat of a run to the next.
        least_rr_step: And RR by more than this, in the same direction.
        least_r: A run's correlation must be above this.
    """
    inside = (beats.times >= (-np.inf if start is None else start)) & (
        beats.times < (np.inf if end is None else end)
    )
    times, own = beats.times[inside], normal_intervals(beats)[inside]
    pressures = np.where(beats.normal, beats.values_of(sbp), np.nan)[inside]
    if (known := ~np.isnan(own + pressures)).sum() < 10:
        raise sigman.SigmanError(
            "Fewer than ten normal beats have an SBP there. Choose another range."
        )
    ahead = dsp.neighbours(own, lag)[:, lag:]  # a lag never reaches across a gap
    intervals = np.where(np.isnan(ahead).any(axis=1), np.nan, ahead[:, -1])
    row: dict[str, Any] = {"start": times[0], "end": times[-1]}
    slopes, series = {}, []
    for name, way in (("up", 1), ("down", -1)):
        steps = (way * np.diff(pressures) > least_sbp_step) & (
            way * np.diff(intervals) > least_rr_step
        )
        runs = [slice(first, stop + 1) for first, stop in dsp.runs(steps) if stop - first >= 2]
        runs = [run for run in runs if dsp.correlation(pressures[run], intervals[run]) > least_r]
        slopes[name] = [np.polyfit(pressures[run], intervals[run], 1)[0] for run in runs]
        x, y, at = (
            np.concatenate([[], *(np.append(v[run], np.nan) for run in runs)])
            for v in (pressures, intervals, times)
        )
        series.append(sigman.Series("line", x, y, label=name, beats=at))
    for ending, some in (
        ("", slopes["up"] + slopes["down"]),
        ("_up", slopes["up"]),
        ("_down", slopes["down"]),
    ):
        row |= {f"BRS{ending}": np.mean(some) if some else np.nan, f"runs{ending}": len(some)}
    row |= {"used": 100 * known.mean(), **_spectral(times[known], own[known], pressures[known])}
    units = dict.fromkeys(("BRS", "BRS_up", "BRS_down", "LF_gain"), "ms/mmHg") | {
        "start": "s",
        "end": "s",
        "used": "%",
    }
    panel = sigman.Panel(series, x_label="SBP (mmHg)", y_label="RR (ms)")
    return sigman.Table({name: [value] for name, value in row.items()}, units=units), sigman.Figure(
        [panel]
    )


def _spectral(times: Floats, intervals: Floats, pressures: Floats) -> dict[str, Any]:
    frequencies, segments = transforms(times, intervals / 1000, [pressures, intervals], _SEGMENT_S)
    if len(segments) < _FEWEST_SEGMENTS or intervals.sum() < 2500 * _SEGMENT_S:
        return {
            "LF_gain": np.nan,
            "coherence": np.nan,
            "note": "the spectral gain needs 160 s of beats",
        }
    x, y = np.moveaxis(segments[:, :, within(frequencies, LF)], 1, 0)
    cross, x_power, y_power = (
        np.abs((a.conj() * b).mean(axis=0)) for a, b in ((x, y), (x, x), (y, y))
    )
    coherence = cross**2 / np.maximum(x_power * y_power, 1e-12)
    if not (coherent := coherence > _LEAST_COHERENCE).any():
        return {
            "LF_gain": np.nan,
            "coherence": coherence.max(),
            "note": "SBP and RR are not coherent in the LF band",
        }
    return {
        "LF_gain": (cross / x_power)[coherent].mean(),
        "coherence": coherence[coherent].mean(),
        "note": "",
    }
