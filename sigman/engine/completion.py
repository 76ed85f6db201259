"""Tying a procedure's points to their beats and waveform, and explaining those that are missing."""

import numpy as np

from sigman.engine.calling import Call
from sigman.engine.overlay import EXCLUDED
from sigman.model.arrays import nearest
from sigman.model.points import PointSet
from sigman.model.rows import Rows
from sigman.model.waveform import Waveform
from sigman.plugins.parameters import Kind
from sigman.plugins.plugin import Plugin

_NEEDS = "needs "
_UNEXPLAINED = "could not be computed"
_SAME_TIME = 1e-9


def per_beat_inputs(plugin: Plugin, call: Call) -> list[PointSet]:
    """The beats, if the procedure takes them, then the other per-beat sets that it cannot miss."""
    beats, others = [], []
    for parameter in plugin.parameters:
        points = call.inputs.get(parameter.name)
        if isinstance(points, PointSet):
            if parameter.kind is Kind.BEATS:
                beats.append(points._with_role("beat"))
            elif points._per_beat and parameter.required:
                others.append(points)
    return beats + others


def completed(points: PointSet, plugin: Plugin, call: Call) -> PointSet:
    """`points` with a row for every beat, and a reason in every row without a point."""
    if points.role in ("marker", "segment"):
        return points
    inputs = per_beat_inputs(plugin, call)
    points = _on_its_waveform(_on_its_beats(points, inputs), call)
    if not points._per_beat or points.role == "beat":
        return points
    rows = points._rows
    if inputs and not np.array_equal(beats := inputs[0]._rows.place, rows.place):
        absent = beats[nearest(rows.place, beats, _SAME_TIME) < 0]
        rows = Rows.joined([rows, Rows.missing(absent)])
    return points._replace(_rows=_explained(rows, inputs))


def _explained(rows: Rows, inputs: list[PointSet]) -> Rows:
    lacking = np.flatnonzero(~rows.present)
    if not len(lacking):
        return rows
    reasons = [reason or _UNEXPLAINED for reason in rows.reason[lacking]]
    for points in reversed(inputs):
        theirs = nearest(points._rows.place, rows.place[lacking], _SAME_TIME)
        present = points._rows.present
        for position, row in enumerate(theirs.tolist()):
            if row >= 0 and not present[row]:
                cause = points._rows.reason[row]
                first_cause = cause.startswith((_NEEDS, EXCLUDED))
                reasons[position] = cause if first_cause else f"{_NEEDS}{points.name} ({cause})"
    return rows.assigned(lacking, reason=reasons)


def _on_its_beats(points: PointSet, inputs: list[PointSet]) -> PointSet:
    """Points put at the very times of a per-beat input belong to that input's beats."""
    rows = points._rows
    if points._per_beat or not len(rows) or len(np.unique(rows.time)) < len(rows):
        return points
    for other in inputs:
        theirs = other._rows.take(other._rows.present)
        order = np.argsort(theirs.time)
        found = nearest(theirs.time[order], rows.time, _SAME_TIME)
        if (found >= 0).all():
            rows = rows.changed(place=theirs.place[order][found]).sorted()
            if not np.isnan(rows.value).all():
                rows = rows.emptied(np.isnan(rows.value), "")
            return points._replace(_rows=rows, _per_beat=True)
    return points


def _on_its_waveform(points: PointSet, call: Call) -> PointSet:
    """Points that were read off an input waveform lie on it, and so can be dragged."""
    signals = [each for each in call.inputs.values() if isinstance(each, Waveform)]
    if points.on or not signals or not len(points):
        return points
    times, values = points.times, points.values
    if points.role != "beat" and np.array_equal(times, np.asarray(points.beats)):
        return points  # a value of the whole beat, such as a mean
    if np.isnan(values).all():
        return points._placed_on(signals[0]) if len(signals) == 1 else points
    for signal in signals:
        if points.unit in ("", signal.unit) and np.allclose(signal.at(times), values, atol=0):
            return points._replace(on=signal.name, unit=signal.unit)
    return points
