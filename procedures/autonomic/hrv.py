from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np

import sigman

from ._manoeuvres import Floats, Markers, Time, marker_events, normal_intervals
from ._spectra import HF, LF, transforms, within

_SHORTEST_S = {"LF": 120.0, "HF": 60.0}
_SEGMENT_S = 300.0
_MOST_SPECTRA = 6
_UNITS = dict.fromkeys(("mean_RR", "SDNN", "RMSSD", "SD1", "SD2"), "ms") | {
    "LF": "ms²",
    "HF": "ms²",
}
_MOST_EPOCHS = 20_000


@sigman.procedure(
    outputs=("HRV", "HRV plot"),
    needs=("r_peaks", "align_pressure", "pressure_points", "marker_pulses"),
    title="Heart rate variability",
)
def hrv(
    beats: sigman.Beats,
    markers: Markers,
    start: Time = None,
    end: Time = None,
    by: Literal["range", "phase", "epoch"] = "range",
    epoch_s: Annotated[float, sigman.Param(unit="s", min=10)] = 300.0,
) -> tuple[sigman.Table, sigman.Figure]:
    """Time-domain, Poincaré and spectral measures of the intervals between normal beats.

    No difference is taken across a gap, an excluded beat or an ectopic one. LF needs two minutes,
    and HF one.

    Args:
        beats: The beats.
        markers: The markers that part the phases.
        start: Where to start. Empty takes the selected range, or the first beat.
        end: Where to end.
        by: One row for the whole range, for each phase between markers, or for each epoch.
        epoch_s: An epoch's length.
    """
    if len(beats) < 3:
        raise sigman.SigmanError("There are fewer than three beats. Check the ECG.")
    times, intervals = beats.times, normal_intervals(beats)
    start, end = times[0] if start is None else start, times[-1] if end is None else end
    if end <= start:
        raise sigman.SigmanError(f"The end, {end:g} s, must come after the start, {start:g} s.")
    edges = [(start, "")]
    if by == "phase":
        edges += [pair for pair in marker_events(markers) if start <= pair[0] < end]
    elif by == "epoch":
        if end - start > _MOST_EPOCHS * epoch_s:
            raise sigman.SigmanError(
                f"From {start:g} to {end:g} s there would be over {_MOST_EPOCHS} epochs, which is "
                "the limit. Check start and end, or lengthen epoch_s."
            )
        edges = [(at, "") for at in np.arange(start, end, epoch_s)]
    rows, spectra, clouds = [], [], []
    for (first, label), (last, _) in pairwise([*edges, (end, "")]):
        if last > first:
            inside = (times >= first) & (times < last)
            own, label = (
                np.where(beats.ends[inside] <= last + 1e-9, intervals[inside], np.nan),
                label or f"{first:.0f}–{last:.0f} s",
            )
            row = {
                "label": label,
                "start": first,
                "end": last,
                **_time_domain(own, (~(beats.ends[inside] > last)).sum()),
            }
            powers, density = _spectrum(times[inside], own)
            rows.append(row | powers)
            spectra += [sigman.Series("line", *density, label=label)] if density else []
            clouds.append((times[inside][:-1], own[:-1], own[1:]))
    at, these, following = (np.concatenate(parts) for parts in zip(*clouds, strict=True))
    guides = [sigman.Series("vline", [*LF, HF[1]])]
    panels = [
        sigman.Panel(
            [sigman.Series("line", at, these, beats=at)], x_label="Time (s)", y_label="RR (ms)"
        ),
        sigman.Panel(
            [sigman.Series("scatter", these, following, beats=at)],
            x_label="RR (ms)",
            y_label="Next RR (ms)",
        ),
        sigman.Panel(spectra[:_MOST_SPECTRA] + guides, x_label="Frequency (Hz)", y_label="ms²/Hz"),
    ]
    units = _UNITS | {"start": "s", "end": "s", "pNN50": "%", "used": "%"}
    return sigman.Table(
        {name: [row[name] for row in rows] for name in rows[0]}, units=units
    ), sigman.Figure(panels)


def _time_domain(intervals: Floats, possible: int) -> dict[str, float]:
    known, paired = intervals[~np.isnan(intervals)], ~np.isnan(np.diff(intervals))
    steps, sums = np.diff(intervals)[paired], (intervals[1:] + intervals[:-1])[paired]
    counts = {"n": len(known), "used": 100 * len(known) / possible if possible else np.nan}
    if len(steps) < 2:
        return counts | dict.fromkeys(("mean_RR", "SDNN", "RMSSD", "pNN50", "SD1", "SD2"), np.nan)
    return counts | {
        "mean_RR": known.mean(),
        "SDNN": known.std(ddof=1),
        "RMSSD": np.sqrt(np.mean(steps**2)),
        "pNN50": 100 * (np.abs(steps).round(6) > 50).sum() / len(known),
        "SD1": steps.std(ddof=1) / np.sqrt(2),
        "SD2": sums.std(ddof=1) / np.sqrt(2),
    }


def _spectrum(
    times: Floats, intervals: Floats
) -> tuple[dict[str, Any], tuple[Floats, Floats] | None]:
    known = ~np.isnan(intervals)
    times, intervals = times[known], intervals[known]
    powers = dict.fromkeys(("LF", "HF", "LF/HF"), np.nan)
    # The range's first and last intervals are cut by its edges.
    length = intervals.sum() / 1000 + 2 * intervals.max(initial=0) / 1000
    if length < _SHORTEST_S["HF"]:
        return powers | {"note": "too short for LF and HF"}, None
    frequencies, segments = transforms(times, intervals / 1000, [intervals], _SEGMENT_S)
    if not len(segments):
        return powers | {"note": "too many beats are left out for a spectrum"}, None
    density = (np.abs(segments[:, 0]) ** 2).mean(axis=0)
    heard = frequencies < 500 / intervals.mean()  # above half the heart rate, all is a mirror image
    for name, band in (("LF", LF), ("HF", HF)):
        if length >= _SHORTEST_S[name]:
            powers[name] = density[within(frequencies, band) & heard].sum() * (
                frequencies[1] - frequencies[0]
            )
    shown = heard & (frequencies > 0.75 * LF[0])  # slower waves would dwarf the two bands
    powers["LF/HF"] = powers["LF"] / powers["HF"] if powers["HF"] > 0 else np.nan
    return powers | {"note": "too short for LF" if np.isnan(powers["LF"]) else ""}, (
        frequencies[shown],
        density[shown],
    )
