"""A project's present state, its stores, and undo."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import MappingProxyType
from typing import TYPE_CHECKING

from sigman.engine.beat_table import beat_table
from sigman.engine.changed_code import outdated_steps
from sigman.engine.evaluation import evaluate
from sigman.engine.notes import all_notes
from sigman.engine.review import unusable_stretches
from sigman.engine.stores import Store, Tables
from sigman.model.document import Correction, Document, Exclusion, Step
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.figure import Figure
from sigman.model.points import PointSet
from sigman.model.state import State
from sigman.model.subject import Subject
from sigman.model.waveform import Waveform

if TYPE_CHECKING:
    import pandas as pd

History = tuple[tuple[str, State], ...]  # each action's name, with the state on its far side
UNDO_DEPTH = 500


class Workspace:
    """States are immutable and share all that did not change, so undo copies no signal."""

    def __init__(self) -> None:
        self._state = State()
        self._undo: History = ()
        self._redo: History = ()
        self._action_start: State | None = None

    @property
    def waveforms(self) -> Mapping[str, Waveform]:
        """The waveforms, by name."""
        return Store(self._state, "waveforms")

    @property
    def points(self) -> Mapping[str, PointSet]:
        """The point sets, by name, with corrections and exclusions applied."""
        return Store(self._state, "points")

    @property
    def tables(self) -> "Mapping[str, pd.DataFrame]":
        """The tables, by name. Each is a copy, with its units in `attrs["units"]`."""
        return Tables(self._state)

    @property
    def figures(self) -> Mapping[str, Figure]:
        """The figures, by name."""
        return Store(self._state, "figures")

    @property
    def subject(self) -> Subject:
        """The subject's fields that are known."""
        return MappingProxyType(dict(self._state.document.subject))

    @property
    def steps(self) -> tuple[Step, ...]:
        """Every step, each after those whose results it takes."""
        return self._state.document.steps

    @property
    def outdated(self) -> tuple[Step, ...]:
        """The steps whose results stem from another version, or from a plug-in's earlier code."""
        return tuple(outdated_steps(self._state))

    @property
    def corrections(self) -> tuple[Correction, ...]:
        """The points that were added, moved, removed, accepted or labelled by hand."""
        return self._state.document.corrections

    @property
    def exclusions(self) -> tuple[Exclusion, ...]:
        """The excluded ranges."""
        return self._state.document.exclusions

    @property
    def unusable(self) -> list[tuple[float, float, str, str]]:
        """The (start, end, waveform, reason) of each stretch that Sigman found unusable."""
        return [(a, b, name, why) for name, (a, b, why) in unusable_stretches(self._state)]

    @property
    def notes(self) -> list[str]:
        """Warnings, results that are missing and why, and corrections that no longer apply."""
        return all_notes(self._state)

    def beats(self) -> "pd.DataFrame":
        """A row per beat: `time`, then each quantity's value and each landmark's time."""
        return beat_table(self._state).to_frame()

    @contextmanager
    def action(self, label: str) -> Iterator[None]:
        """Make the changes in a `with` block one step of undo. If it fails, none is made."""
        before, outermost = self._state, self._action_start is None
        if outermost:
            self._action_start = before
        try:
            yield
        except BaseException:
            self._state = before
            raise
        finally:
            if outermost:
                self._action_start = None
        if outermost and self._state is not before:
            self._undo, self._redo = (*self._undo[1 - UNDO_DEPTH :], (label, before)), ()
            known = set(all_notes(before))
            for note in all_notes(self._state):
                if note not in known:
                    warn(note)

    def _change(self, label: str, document: Document) -> None:
        with self.action(label):
            if document != self._state.document:
                self._state = evaluate(self._state, document)

    @property
    def undo_label(self) -> str | None:
        """The name of the action that `undo` would take back, if there is one."""
        return self._undo[-1][0] if self._undo else None

    @property
    def redo_label(self) -> str | None:
        """The name of the action that `redo` would repeat, if there is one."""
        return self._redo[-1][0] if self._redo else None

    def undo(self) -> None:
        """Take back the last action."""
        self._undo, self._redo = self._travel(self._undo, self._redo, "undo")

    def redo(self) -> None:
        """Repeat the last action that was taken back."""
        self._redo, self._undo = self._travel(self._redo, self._undo, "redo")

    def _travel(self, source: History, target: History, verb: str) -> tuple[History, History]:
        if self._action_start is not None:
            raise SigmanError(f"A macro or an action cannot {verb}. Let it finish first.")
        if not source:
            raise SigmanError(f"There is nothing to {verb}.")
        (label, state), left = source[-1], self._state
        self._state = state
        return source[:-1], (*target, (label, left))
