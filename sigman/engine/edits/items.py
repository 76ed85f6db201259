"""Adding, renaming and deleting items, and changing what is known about them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sigman.engine.compute.graph import Graph, without
from sigman.engine.stores import checked_name
from sigman.model.document import STORES, Binding, Document, Every, Ref, Source, moved_exclusion
from sigman.model.errors import SigmanError
from sigman.model.inner import changed, with_role
from sigman.model.points import PointSet
from sigman.model.recording import Recording
from sigman.model.state import State
from sigman.model.subject import FIELDS, checked_field
from sigman.model.table import Table, is_data_frame
from sigman.plugins.signature import store_of


def names_in(document: Document) -> set[Ref]:
    """Every name in use, those of results that are waiting included."""
    return {*document.sources, *Graph(document).makers}


def free_name(document: Document, ref: Ref) -> str:
    """The name in `ref`, with a number after it if it is taken."""
    taken, name, number = names_in(document), ref.name, 1
    while Ref(ref.store, name) in taken:
        number += 1
        name = f"{ref.name} {number}"
    return name


def _check_free(document: Document, ref: Ref) -> None:
    if ref in names_in(document):
        raise SigmanError(
            f"There is a {STORES[ref.store]} named '{ref.name}' already. "
            "Choose another name, or delete that one."
        )


def with_source(
    document: Document,
    name: str,
    item: Any,
    origin: str,
    *,
    overwrite: bool = False,
    options: Mapping[str, Any] | None = None,
) -> Document:
    store = store_of(type(item))
    if store is None:
        raise SigmanError(
            f"A {type(item).__name__} cannot be added. Make it a sigman.Waveform, "
            "sigman.PointSet or sigman.Table first."
        )
    ref = Ref(store, checked_name(name))
    if not (overwrite and ref in document.sources):
        _check_free(document, ref)
    if is_data_frame(item):
        item = Table(item)
    elif isinstance(item, PointSet) and name == "R" and item.role is None:
        item = with_role(item, "beat")
    return replace(
        document,
        sources={**document.sources, ref: Source(item, origin, ref.name, dict(options or {}))},
    )


def with_recording(
    document: Document, recording: Recording, origin: str, options: Mapping[str, Any] | None = None
) -> Document:
    """Add all of a recording. A taken name gets a number; known subject fields stay."""
    stores = {"waveforms": recording.waveforms, "points": recording.points}
    for store, items in (stores | {"tables": recording.tables}).items():
        for name, item in items.items():
            document = with_source(
                document, free_name(document, Ref(store, name)), item, origin, options=options
            )
    unknown = {name: v for name, v in recording.subject.items() if name not in document.subject}
    return with_subject(document, unknown)


def with_subject(document: Document, fields: Mapping[str, Any]) -> Document:
    subject = dict(document.subject)
    for name, value in fields.items():
        if name in FIELDS and (value is None or not str(value).strip()):
            subject.pop(name, None)
        else:
            subject[name] = checked_field(name, value)
    return replace(document, subject=subject)


def with_setting(document: Document, ref: Ref, **setting: Any) -> Document:
    if ref.store not in ("waveforms", "points"):
        raise SigmanError(f"'{ref.name}' is a {STORES[ref.store]}, which has no role or unit.")
    merged = {**document.settings.get(ref, {}), **setting}
    return replace(document, settings={**document.settings, ref: merged})


def with_notes(document: Document, topic: str, notes: list[str]) -> Document:
    others = {key: group for key, group in document.notes.items() if key != topic}
    return replace(document, notes=others | ({topic: tuple(notes)} if notes else {}))


def renamed(document: Document, old: Ref, name: str) -> Document:
    new = Ref(old.store, checked_name(name))
    if new == old:
        return document
    _check_free(document, new)

    def moved(ref: Ref) -> Ref:
        return new if ref == old else ref

    def rebound(binding: Binding) -> Binding:
        if isinstance(binding, Every):
            return binding
        return moved(binding) if isinstance(binding, Ref) else tuple(map(moved, binding))

    def carried(source: Source) -> Source:
        if isinstance(source.item, PointSet) and Ref("waveforms", source.item.on or "") == old:
            return replace(source, item=changed(source.item, on=name))
        return source

    steps = tuple(
        replace(
            step,
            inputs={key: rebound(binding) for key, binding in step.inputs.items()},
            outputs={key: moved(ref) for key, ref in step.outputs.items()},
        )
        for step in document.steps
    )
    return replace(
        document,
        sources={moved(ref): carried(source) for ref, source in document.sources.items()},
        settings={moved(ref): setting for ref, setting in document.settings.items()},
        steps=steps,
        corrections=tuple(
            replace(each, points=moved(Ref("points", each.points)).name)
            for each in document.corrections
        ),
        exclusions=tuple(
            replace(each, signal=each.signal and moved(Ref("waveforms", each.signal)).name)
            for each in document.exclusions
        ),
    )


def dependents(state: State, refs: list[Ref]) -> list[Ref]:
    """What would go with `refs` if they were deleted."""
    gone = Graph(state.document).with_descendants(refs) - set(refs)
    return [ref for ref in state.items if ref in gone]


def deleted(state: State, refs: list[Ref]) -> Document:
    """The document without some items, all that is computed from them, and their corrections."""
    document, graph = state.document, Graph(state.document, state.results)
    gone = graph.with_descendants(refs)
    steps = (without(step, gone) for step in document.steps)
    exclusions = []
    for each in document.exclusions:
        signal = Ref("waveforms", each.signal or "")
        # An exclusion holds for every version of a signal, so it outlives a filtered one.
        left = sorted(graph.roots(signal) - gone) if signal in gone else [signal]
        if left:
            kept = moved_exclusion(each, graph.delay(left[0]) - graph.delay(signal))
            exclusions.append(replace(kept, signal=left[0].name or None))
    return replace(
        document,
        sources={ref: source for ref, source in document.sources.items() if ref not in gone},
        settings={ref: setting for ref, setting in document.settings.items() if ref not in gone},
        steps=tuple(step for step in steps if step.outputs),
        corrections=tuple(c for c in document.corrections if Ref("points", c.points) not in gone),
        exclusions=tuple(exclusions),
    )
