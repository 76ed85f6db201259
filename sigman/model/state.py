"""A project at one moment: its document and all that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sigman.model.document import Document, Item, Ref


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a step gave, before corrections are laid over it."""

    outputs: Mapping[str, Item] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    problem: str = ""  # why there are no outputs
    outdated: str = ""  # why the outputs were not computed again when their inputs changed
    provenance: str = ""
    fingerprint: str = ""
    version: str = ""
    moved_from: str = ""  # what computed it until it was computed again by other code
    reach_failed: bool = False  # a few beats gave other values than the whole run


@dataclass(frozen=True, kw_only=True)
class State:
    document: Document = field(default_factory=Document)
    results: Mapping[int, Result] = field(default_factory=dict)  # by step id
    items: Mapping[Ref, Item] = field(default_factory=dict)  # as users see them, corrected
    unapplied: Mapping[int, str] = field(default_factory=dict)  # correction id to the reason

    def store(self, store: str) -> dict[str, Any]:
        """The items of one store, by name."""
        return {ref.name: item for ref, item in self.items.items() if ref.store == store}
