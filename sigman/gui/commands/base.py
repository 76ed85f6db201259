"""A group of commands, each a method that says how it appears in the menus."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from sigman.gui.asking import Asker
from sigman.gui.focus import Focus
from sigman.gui.session import Session

_Method = TypeVar("_Method", bound=Callable[..., Any])

ANYWHERE, IN_A_PROJECT, IN_THE_LANES, IN_A_STUDY = "anywhere", "project", "lanes", "study"


@dataclass(frozen=True)
class Entry:
    text: str
    keys: tuple[str, ...]
    icon: str
    where: str  # what must be there for it to work
    checked: bool | None  # for a switch: its first state


def command(
    text: str, *keys: str, icon: str = "", where: str = IN_A_PROJECT, checked: bool | None = None
) -> Callable[[_Method], _Method]:
    """Mark a method as a command. Its docstring is the tip, and a switch is given its state."""

    def mark(method: _Method) -> _Method:
        method.entry = Entry(text, keys, icon, where, checked)  # type: ignore[attr-defined]
        return method

    return mark


class Commands:
    def __init__(self, session: Session, focus: Focus, asker: Asker) -> None:
        self.session, self.focus, self.asker = session, focus, asker
