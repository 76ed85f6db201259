from typing import Annotated

import numpy as np
from numpy.typing import NDArray

import sigman

SAME_EVENT_S = 0.25  # a pulse and a note this close mark one event
LONGEST_PAUSE_S = 3600.0  # no epochs are listed within a longer one
OUTLIER_SD = 2.0

Seconds = Annotated[float, sigman.Param(unit="s")]
Floats = NDArray[np.float64]


@sigman.procedure(outputs="Markers", listed=False, title="Averages at markers")
def marker_table(
    markers: Annotated[dict[str, sigman.PointSet], sigman.Input(role="marker")],
    quantities: dict[str, sigman.PointSet],
    before_s: Seconds = 1.0,
    after_s: Seconds = 4.0,
    drop_outliers: bool = False,
    epoch_s: Annotated[float, sigman.Param(unit="s", min=1)] = 30.0,
) -> sigman.Table:
    """The mean, SD and count of each quantity's valid beats around each marker."""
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
    units = {"time": "s"}
    for name, points in quantities.items():
        headings = (name, f"{name} sd", f"{name} n")
        if any(heading in columns for heading in headings):
            raise sigman.SigmanError(f"The column for '{name}' is taken. Rename that point set.")
        found = _by_label(points, labels) or _statistics(points, starts, ends, drop_outliers)
        columns |= zip(headings, found, strict=True)
        units |= dict.fromkeys(headings[:2], points.unit)
    return sigman.Table(columns, units=units)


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


def _beat_times(points: sigman.PointSet) -> Floats:
    return points.times if points.beats is None else points.beats


def _epochs(quantities: dict[str, sigman.PointSet], length: float) -> Floats:
    beats = [np.append(_beat_times(each), list(each.missing)) for each in quantities.values()]
    used = np.unique(np.concatenate(beats) // length)
    stretches = np.split(used, np.flatnonzero(np.diff(used) * length > LONGEST_PAUSE_S) + 1)
    numbers = [np.arange(stretch[0], stretch[-1] + 1) for stretch in stretches if len(stretch)]
    return length * np.concatenate([[], *numbers])


def _by_label(
    points: sigman.PointSet, labels: list[str]
) -> tuple[Floats, Floats, NDArray[np.intp]] | None:
    """Values that bear markers' labels, as Doppler's do, stay with them whatever the window."""
    own = points.labels if len(points) <= len(labels) else []
    if not own or any(labels.count(label) != 1 for label in own):
        return None
    return _by_window(np.array([labels.index(label) for label in own]), points.values, len(labels))


def _statistics(
    points: sigman.PointSet, starts: Floats, ends: Floats, drop_outliers: bool
) -> tuple[Floats, Floats, NDArray[np.intp]]:
    known = ~np.isnan(points.values)
    first, stop = np.searchsorted(_beat_times(points)[known], [starts, ends])
    # One entry for each beat of each window, since windows may overlap.
    window = np.repeat(np.arange(len(starts)), stop - first)
    within = np.arange(len(window)) - np.searchsorted(window, window)
    values = points.values[known][first[window] + within]
    mean, sd, count = _by_window(window, values, len(starts))
    if drop_outliers:
        far = (np.abs(values - mean[window]) >= OUTLIER_SD * sd[window]) & (sd[window] > 0)
        return _by_window(window[~far], values[~far], len(starts))
    return mean, sd, count


def _by_window(
    window: NDArray[np.intp], values: Floats, size: int
) -> tuple[Floats, Floats, NDArray[np.intp]]:
    count = np.bincount(window, minlength=size)
    mean = np.bincount(window, values, size) / np.where(count > 0, count, np.nan)
    squares = np.bincount(window, (values - mean[window]) ** 2, size)
    return mean, np.sqrt(squares / np.where(count > 1, count - 1, np.nan)), count
