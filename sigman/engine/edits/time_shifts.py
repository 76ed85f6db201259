"""Keeping what was set by hand on its signal when that is moved in time."""

from dataclasses import replace

from sigman.engine.compute.graph import Graph
from sigman.engine.compute.next_state import next_state
from sigman.engine.compute.overlay import TOLERANCE_S, follows_beats
from sigman.model.document import Correction, Ref, moved_exclusion
from sigman.model.points import PointSet
from sigman.model.state import State


def with_corrections_carried(before: State, after: State) -> State:
    """`after`, with earlier corrections and exclusions moved as far as their signals have."""
    earlier = range(before.document.next_id)
    names = {each.points for each in before.document.corrections}
    moves = {name: _moves(before, after, Ref("points", name)) for name in names}
    corrections = tuple(
        _moved(each, *moves[each.points]) if each.id in earlier and each.points in moves else each
        for each in after.document.corrections
    )
    exclusions = tuple(
        moved_exclusion(
            each, _shift(before, after, each.signal, each.signal) if each.id in earlier else 0.0
        )
        for each in after.document.exclusions
    )
    document = replace(after.document, corrections=corrections, exclusions=exclusions)
    return after if document == after.document else next_state(after, document)


def _moves(before: State, after: State, ref: Ref) -> tuple[float, float]:
    """How far a set's points have moved, and how far the beats that they belong to."""
    points, own = after.items.get(ref), _signal_shift(before, after, ref)
    if not (isinstance(points, PointSet) and follows_beats(points)):
        return own, own
    above = Graph(after.document).ancestors(ref)
    beats = [
        r for r, item in after.items.items() if r in above and getattr(item, "role", "") == "beat"
    ]
    of_beats = _signal_shift(before, after, beats[-1]) if beats else own
    if not points.on:
        return of_beats, of_beats
    # After a long shift the point is another beat's. If none fits, it is reported as lapsed.
    return own, of_beats if abs(own - of_beats) <= TOLERANCE_S else own


def _signal_shift(before: State, after: State, ref: Ref) -> float:
    old, new = (getattr(state.items.get(ref), "on", None) for state in (before, after))
    return _shift(before, after, old, new)


def _shift(before: State, after: State, old: str | None, new: str | None) -> float:
    """How much later a signal lies than its earlier version; 0 if the two are unrelated."""
    was, now = Ref("waveforms", old or ""), Ref("waveforms", new or "")
    first, second = (Graph(state.document, state.results) for state in (before, after))
    return second.delay(now) - first.delay(was) if first.roots(was) == second.roots(now) else 0.0


def _moved(correction: Correction, by: float, beat_by: float) -> Correction:
    def later(time: float | None, seconds: float) -> float | None:
        return None if time is None else time + seconds

    return replace(
        correction,
        time=later(correction.time, by),
        new_time=later(correction.new_time, by),
        beat=later(correction.beat, beat_by),
    )
