"""The lanes in view as a figure for print."""

import textwrap

import numpy as np

from sigman.gui.lanes.view import SignalView
from sigman.model.figure import Figure, Panel, Series

_PIXELS = 2000
_MOST_DOTS = 150
_LABEL_LETTERS = 14  # as many as a lane is high


def as_figure(view: SignalView) -> Figure:
    start, end = view.focus.start, view.focus.end
    panels: list[Panel] = []
    markers = [
        each.crop(start, end) for each in view.ruler.markers.values() if each.role == "marker"
    ]
    for lane, side in ((lane, side) for lane in view.lanes for side in ("left", "right")):
        traces, series = [trace for trace in lane.content.traces if trace.side == side], []
        for trace in traces:
            times, values = trace.line(start, end, _PIXELS)
            inside = (times >= start) & (times <= end)
            series.append(
                Series(
                    "line", times[inside], values[inside], label=trace.ref.name * (len(traces) > 1)
                )
            )
        for dots in (
            each for each in lane.content.dots if each.trace in traces and each.on_waveform
        ):
            times, heights = dots.places(dots.rows_in(start, end))
            inside = (times >= start) & (times <= end)
            if 0 < inside.sum() <= _MOST_DOTS:
                series.append(Series("scatter", times[inside], heights[inside], label=dots.name))
        for points in markers:
            pairs = zip(points.times, points.labels, strict=True)
            series += [
                Series("vline", [time], label="" if panels else text) for time, text in pairs
            ]
        if bands := [np.clip([each.start, each.end], start, end) for each in lane.content.excluded]:
            series.append(Series("vspan", np.ravel(bands)))
        if traces:
            name = textwrap.fill(traces[0].ref.name, _LABEL_LETTERS, max_lines=3, placeholder="…")
            title = f"{name}\n({unit})" if (unit := traces[0].item.unit) else name
            panels.append(Panel(series, x_label="Time (s)", y_label=title))
    return Figure(panels, stacked=True)
