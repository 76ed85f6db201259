"""The markers of all sets as one list."""

import numpy as np
from numpy.typing import NDArray

import sigman

SAME_EVENT_S = 0.25  # a pulse and a note this close mark one event


def events_of(markers: dict[str, sigman.PointSet]) -> tuple[list[str], NDArray[np.float64]]:
    """The label and the time of each event, in order. One without a label gets a number."""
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
