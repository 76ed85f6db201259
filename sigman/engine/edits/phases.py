"""Adding and removing phases by hand."""

from dataclasses import replace

from sigman.engine.edits.corrections import Corrector
from sigman.engine.edits.items import with_source
from sigman.model.arrays import as_number
from sigman.model.document import BY_HAND, Document, Ref
from sigman.model.errors import SigmanError, alternatives
from sigman.model.phases import Phase, as_points, phases_in
from sigman.model.state import State

OWN_PHASES = "Named phases"


def all_phases(state: State) -> list[Phase]:
    return phases_in(each for each in state.store("points").values() if each.role == "phase")


def with_phase(state: State, start: float, end: float, label: str) -> Document:
    phase = Phase(as_number(start, "start"), as_number(end, "end"), str(label).strip())
    if phase.start >= phase.end:
        raise SigmanError(f"A phase must end after it starts, not run from {start:g} to {end:g} s.")
    return _with_own(state, [*_own(state), phase])


def without_phase(state: State, which: Phase | str) -> Document:
    """A phase that a file or a rule gave is removed by a correction, which can be reverted."""
    known = all_phases(state)
    fitting = [each for each in known if which in (each, each.label)]
    if not fitting:
        advice = alternatives(str(which), (each.label for each in known))
        raise SigmanError(f"There is no phase {which!r}. {advice}")
    if len(set(fitting)) > 1:
        raise SigmanError(f"{len(fitting)} phases are named {which!r}. Pass one of project.phases.")
    if (phase := fitting[0]) in (own := _own(state)):
        own.remove(phase)
        return _with_own(state, own)
    sets = state.store("points")
    name = next(
        n for n, each in sets.items() if each.role == "phase" and phase in phases_in([each])
    )
    corrector = Corrector(state, name)
    corrector.remove(corrector.row_at(phase.start))
    return corrector.document


def _own(state: State) -> list[Phase]:
    return phases_in(each for name, each in state.store("points").items() if name == OWN_PHASES)


def _with_own(state: State, phases: list[Phase]) -> Document:
    document, source = state.document, state.document.sources.get(Ref("points", OWN_PHASES))
    # The phases are given as they are shown, so with their corrections.
    others = tuple(each for each in document.corrections if each.points != OWN_PHASES)
    return with_source(
        replace(document, corrections=others),
        OWN_PHASES,
        as_points(phases),
        BY_HAND,
        overwrite=source is not None and source.origin == BY_HAND,
    )
