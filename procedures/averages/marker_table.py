from typing import Annotated

import numpy as np

import sigman

from ._averaging import Averages, Floats, Windows, averages, beat_times, grouped
from ._plausibility import cautions
from ._window_notes import window_notes

SAME_EVENT_S = 0.25  # a pulse and a note this close mark one event
LONGEST_PAUSE_S = 3600.0  # no epochs are listed within a longer one

Seconds = Annotated[float, sigman.Param(unit="s")]


@sigman.procedure(outputs="Markers", listed=False, title="Averages at markers")
def marker_table(
    markers: Annotated[dict[str, sigman.PointSet], sigman.Input(role="marker")],
    quantities: dict[str, sigman.PointSet],
    before_s: Seconds = 1.0,
    after_s: Seconds = 4.0,
    drop_outliers: bool = False,
    epoch_s: Annotated[float, sigman.Param(unit="s", min=1)] = 30.0,
    include_doubtful: bool = False,
    by_time: bool = True,
    beat_sets: Annotated[dict[str, sigman.PointSet] | None, sigman.Input(role="beat")] = None,
    electrode_distance_cm: float | None = None,
    height_cm: float | None = None,
) -> sigman.Table:
    """The mean, SD and count of each quantity's sound beats around each marker, and a note."""
    if before_s + after_s <= 0:
        raise sigman.SigmanError("The window is empty. Make before_s or after_s longer.")
    if not quantities:
        raise sigman.SigmanError("There is nothing to average. Run hemodynamics or r_peaks first.")
    labels, times = _events(markers)
    starts, ends = times - before_s, np.nextafter(times + after_s, np.inf)
    if not labels:
        sigman.warn(f"There are no markers, so the averages are over epochs of {epoch_s:g} s.")
        starts = times = _epochs(quantities, epoch_s)
        ends = starts + epoch_s
        labels = [f"{start:.10g}–{start + epoch_s:.10g} s" for start in starts]
    columns: dict[str, object] = {"label": labels, "time": times}
    units, windows, timed = {"time": "s"}, Windows(starts, ends), {}
    for name, points in quantities.items():
        headings = (name, f"{name} sd", f"{name} n")
        if name == "note" or any(heading in columns for heading in headings):
            raise sigman.SigmanError(f"The column for '{name}' is taken. Rename that point set.")
        if not (found := _by_label(points, labels)):
            found = averages(points, windows, by_time=by_time, drop_outliers=drop_outliers)
            timed[name] = points
        columns |= zip(headings, found, strict=True)
        units |= dict.fromkeys(headings[:2], points.unit)
    implausible = cautions(quantities, electrode_distance_cm, height_cm)
    for text in dict.fromkeys(implausible.values()):
        sigman.warn(f"{', '.join(n for n in implausible if implausible[n] == text)}: {text}.")
    notes = np.array(window_notes(windows, timed, beat_sets or {}, implausible), dtype=str)
    return sigman.Table(columns | {"note": notes}, units=units)


def _events(markers: dict[str, sigman.PointSet]) -> tuple[list[str], Floats]:
    events: list[tuple[float, str, str]] = []
    for time, label, source in sorted(
        (time, label, name)
        for name, points in markers.items()
        for time, label in zip(points.times, points.labels, strict=True)
    ):
        twin = events and time - events[-1][0] <= SAME_EVENT_S and source != events[-1][2]
        if not twin or (label and events[-1][1] not in ("", label)):
            events.append((time, label, source))
        elif label:
            events[-1] = (time, label, source)
    labels = [label or f"Marker {number}" for number, (_, label, _) in enumerate(events, start=1)]
    return labels, np.array([time for time, _, _ in events])


def _epochs(quantities: dict[str, sigman.PointSet], length: float) -> Floats:
    beats = [np.append(beat_times(each), list(each.missing)) for each in quantities.values()]
    used = np.unique(np.concatenate(beats) // length)
    stretches = np.split(used, np.flatnonzero(np.diff(used) * length > LONGEST_PAUSE_S) + 1)
    numbers = [np.arange(stretch[0], stretch[-1] + 1) for stretch in stretches if len(stretch)]
    return length * np.concatenate([[], *numbers])


def _by_label(points: sigman.PointSet, labels: list[str]) -> Averages | None:
    """Values that bear markers' labels, as Doppler's do, stay with them whatever the window."""
    own = points.labels if len(points) <= len(labels) else []
    if not own or any(labels.count(label) != 1 for label in own):
        return None
    return grouped(np.array([labels.index(label) for label in own]), points.values, len(labels))
