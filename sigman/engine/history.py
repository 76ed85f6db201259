"""A project's present state, and the states that undo and redo lead to."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sigman.engine.compute.next_state import next_state
from sigman.engine.summaries.notes import all_notes
from sigman.model.document import Document
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.state import State

Actions = tuple[tuple[str, State], ...]  # each action's name, with the state on its far side
UNDO_DEPTH = 500


@dataclass
class History:
    """States are immutable and share all that did not change, so undo copies no signal."""

    state: State = field(default_factory=State)
    done: Actions = ()
    undone: Actions = ()
    action_start: State | None = None  # while an action is under way

    def copy(self) -> "History":
        return History(self.state, self.done, self.undone)

    @contextmanager
    def action(self, label: str) -> Iterator[None]:
        """Make the changes in a `with` block one step of undo, and tell of the notes they bring."""
        before, outermost = self.state, self.action_start is None
        if outermost:
            self.action_start = before
        try:
            yield
        except BaseException:
            self.state = before
            raise
        finally:
            if outermost:
                self.action_start = None
        if outermost and self.state is not before:
            self.done, self.undone = (*self.done[1 - UNDO_DEPTH :], (label, before)), ()
            known = set(all_notes(before))
            for note in all_notes(self.state):
                if note not in known:
                    warn(note)

    def change(self, label: str, document: Document) -> None:
        """Go to the state that `document` leads to, as one action."""
        with self.action(label):
            if document != self.state.document:
                self.state = next_state(self.state, document)

    def undo(self) -> None:
        self.done, self.undone = self._travel(self.done, self.undone, "undo")

    def redo(self) -> None:
        self.undone, self.done = self._travel(self.undone, self.done, "redo")

    def _travel(self, source: Actions, target: Actions, verb: str) -> tuple[Actions, Actions]:
        if self.action_start is not None:
            raise SigmanError(f"A macro or an action cannot {verb}. Let it finish first.")
        if not source:
            raise SigmanError(f"There is nothing to {verb}.")
        (label, state), left = source[-1], self.state
        self.state = state
        return source[:-1], (*target, (label, left))
