"""The base of values that never change, so that undo and threads can share them."""

from typing import Any, Self

KEEP: Any = object()  # the default of an option that is otherwise left as it is


class Immutable:
    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(
            f"A {type(self).__name__} cannot be changed. Make a new one, as with_values does."
        )

    def _replace(self, **fields: Any) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self), **fields)
        return other
