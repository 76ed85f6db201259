from typing import Annotated, Literal

import numpy as np

import sigman
from sigman import dsp

from ..averages._bins import binned
from ._ejection import Floats, Upright
from .b_points import b_points
from .c_points import c_points
from .x_points import x_points

_BEFORE_S, _AFTER_S, _RATE = 0.25, 0.85, 500.0
_FEWEST_BEATS = 3
_APART_MS = 10.0
_UNITS = {"time": "s", "HR": "bpm", "RB": "ms", "RC": "ms", "LVET": "ms", "Z0": "ohm"}
_UNITS |= {"SV_Kubicek": "mL", "PEP": "ms", "start": "s", "end": "s"}
_ROWS = {
    "marker": ("Marker", "The beats in a window around each marker."),
    "phase": ("Phase", "The beats in each phase."),
}


@sigman.procedure(outputs=("Ensembles", "Ensemble beats"), title="Ensemble averages at markers")
def ensemble_table(
    dzdt: sigman.Waveform,
    beats: sigman.Beats,
    markers: Annotated[
        dict[str, sigman.PointSet], sigman.Input(role="marker", only_if={"by": ("marker",)})
    ],
    c: Annotated[sigman.PointSet, sigman.Input(name="C")],
    z0: Annotated[sigman.PointSet | None, sigman.Input(name="Z0")] = None,
    before_s: Annotated[float, sigman.Param(unit="s", only_if={"by": ("marker",)})] = 1.0,
    after_s: Annotated[float, sigman.Param(unit="s", only_if={"by": ("marker",)})] = 4.0,
    electrode_distance_cm: Annotated[float | None, sigman.Param(unit="cm")] = None,
    resistivity: Annotated[
        float, sigman.Param(unit="ohm·cm", min=50, max=300, label="Blood resistivity")
    ] = 135.0,
    by: Annotated[
        Literal["marker", "phase"], sigman.Param(label="A row for each", choices=_ROWS)
    ] = "marker",
    bin_s: Annotated[
        float | None, sigman.Param(unit="s", min=5, only_if={"by": ("phase",)})
    ] = None,
    phases: Annotated[list[sigman.Phase] | None, sigman.Input(only_if={"by": ("phase",)})] = None,
    q: Annotated[sigman.PointSet | None, sigman.Input(name="Q")] = None,
    b: Annotated[sigman.PointSet | None, sigman.Input(name="B")] = None,
    x: Annotated[sigman.PointSet | None, sigman.Input(name="X")] = None,
) -> tuple[sigman.Table, sigman.Figure]:
    """Average dZ/dt over the normal beats at each marker or phase, and find B, C and X on that.

    Args:
        dzdt: The impedance's derivative.
        beats: The R peaks that the beats are lined up on.
        markers: The markers.
        c: The beats' own C points. A beat without one is left out.
        z0: The base impedance, for the stroke volume.
        before_s: How long before the marker the window starts.
        after_s: How long after the marker it ends.
        electrode_distance_cm: L in Kubicek's formula.
        resistivity: ρ in Kubicek's formula.
        by: What the beats are averaged over.
        bin_s: Cut each phase into bins of this length.
        phases: The phases.
        q: The onsets of the QRS. PEP runs from their median to the average's B.
        b: The beats' own B points. A note says where the average's lies over 10 ms from them.
        x: And their X points.
    """
    events = sorted(
        pair for each in markers.values() for pair in zip(each.times, each.labels, strict=True)
    )
    windows = [({"label": text, "time": at}, at - before_s, at + after_s) for at, text in events]
    if by == "phase":
        windows = [
            ({"label": text, "start": start, "end": end}, start, np.nextafter(end, start))
            for start, end, text in binned(phases or [], bin_s)
        ]
    if not windows:
        raise sigman.SigmanError(
            "There are no markers to average at. Add some, or run marker_pulses."
        )
    usable = beats.normal & ~np.isnan(beats.times_of(c) + beats.lengths)
    bases = np.full(len(beats), np.nan) if z0 is None else beats.values_of(z0.in_unit("ohm"))
    sign, rows, series = Upright.of(dzdt).sign, [], []
    leads = np.full(len(beats), np.nan) if q is None else 1000 * (beats.times - beats.times_of(q))
    own = {n: 1000 * (beats.times_of(p) - beats.times) for n, p in (("B", b), ("X", x)) if p}
    apart: dict[str, list[str]] = {name: [] for name in own}
    for heads, start, end in windows:
        inside = np.flatnonzero(usable & (beats.times >= start) & (beats.times <= end))
        waves = dsp.smoothed_frames(
            dzdt, beats.times[inside] - _BEFORE_S, _BEFORE_S + _AFTER_S, blur_s=0, rate=_RATE
        )
        whole = ~np.isnan(waves).any(axis=1)
        found = dict.fromkeys(("HR", "RB", "RC", "LVET", "C", "Z0", "PEP"), np.nan)
        if whole.sum() >= _FEWEST_BEATS:
            average, length = sign * waves[whole].mean(axis=0), beats.lengths[inside[whole]].mean()
            found |= _landmarks(average, length) | {
                "HR": 60 / length,
                "Z0": bases[inside[whole]].mean(),
            }
            if len(known := leads[inside[whole]][~np.isnan(leads[inside[whole]])]):
                found["PEP"] = float(np.median(known)) + found["RB"]
            for name, at in (("B", found["RB"]), ("X", found["RB"] + found["LVET"])):
                if name in own and _lies_apart(at, own[name][inside[whole]]):
                    apart[name].append(str(heads["label"]))
            after_ms = 1000 * (np.arange(len(average)) / _RATE - _BEFORE_S)
            series.append(sigman.Series("line", after_ms, average, label=str(heads["label"])))
        rows.append({**heads, "beats": int(whole.sum()), **found})
    for name, labels in apart.items():
        if labels:
            sigman.warn(
                f"In {len(labels)} ensemble{'s' * (len(labels) > 1)}, first '{labels[0]}', {name} "
                "lies over "
                f"{_APART_MS:g} ms from where the beats have it. The ensembles find their own "
                "points, whatever was chosen or corrected in the beats."
            )
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    if z0 is not None and electrode_distance_cm is not None:
        peaks = (
            sigman.PointSet(np.arange(len(rows)), columns["C"], unit=dzdt.unit)
            .in_unit("ohm/s")
            .values
        )
        per_ohm = resistivity * (electrode_distance_cm / columns["Z0"]) ** 2
        columns["SV_Kubicek"] = per_ohm * peaks * columns["LVET"] / 1000
    else:
        sigman.warn(
            "The ensembles have no stroke volume without Z0 and the subject's "
            "electrode_distance_cm."
        )
    panel = sigman.Panel(series, x_label="After R (ms)", y_label=f"dZ/dt ({dzdt.unit})")
    return sigman.Table(columns, units=_UNITS | {"C": dzdt.unit}), sigman.Figure([panel])


def _lies_apart(on_average: float, in_beats: Floats) -> bool:
    known = in_beats[~np.isnan(in_beats)]
    return bool(len(known) and abs(on_average - np.median(known)) > _APART_MS)


def _landmarks(average: Floats, length: float) -> dict[str, float]:
    signal = sigman.Waveform(average, _RATE, start=-_BEFORE_S)
    beats = sigman.Beats(sigman.PointSet([0.0, length], role="beat"))
    c = c_points(signal, beats)
    at_b, at_c, at_x = (
        1000 * beats.times_of(each)[0]
        for each in (b_points(signal, beats, c), c, x_points(signal, beats, c))
    )
    return {"RB": at_b, "RC": at_c, "LVET": at_x - at_b, "C": beats.values_of(c)[0]}
