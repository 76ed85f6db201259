"""Decisions on a range of time: to leave it out, or to use it although it was found unusable."""

from dataclasses import replace

from sigman.engine.compute.dependencies import Dependencies
from sigman.engine.edits.corrections import with_correction
from sigman.engine.stores import item_at
from sigman.model.arrays import as_number
from sigman.model.document import Document, Exclusion, Ref
from sigman.model.errors import SigmanError
from sigman.model.state import State


def with_exclusion(
    state: State, start: float, end: float, signal: str | None, reason: str
) -> Document:
    start, end = as_number(start, "start"), as_number(end, "end")
    if start >= end:
        raise SigmanError(f"A range must end after it starts, not run from {start:g} to {end:g} s.")
    if signal is not None:
        item_at(state, Ref("waveforms", signal))
    document = state.document
    new = Exclusion(id=document.next_id, start=start, end=end, signal=signal, reason=str(reason))
    return replace(document, exclusions=(*document.exclusions, new), next_id=new.id + 1)


def with_stretch_accepted(state: State, start: float, end: float, signal: str | None) -> Document:
    start, end = as_number(start, "start"), as_number(end, "end")
    dependencies, document = Dependencies(state), state.document
    if signal is not None:
        item_at(state, Ref("waveforms", signal))
    for name, points in state.store("points").items():
        checked = Ref("waveforms", points.on or "")
        for shift in (
            dependencies.graph.shifts(Ref("waveforms", signal), checked) if signal else [0.0]
        ):
            first, last = start + shift, end + shift
            if any(each.start < last and first < each.end for each in points.unusable):
                document = with_correction(document, name, "use", {"time": first, "new_time": last})
    if document is state.document:
        raise SigmanError(
            f"No unusable stretch lies between {start:g} and {end:g} s. See project.unusable."
        )
    return document
