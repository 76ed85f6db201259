"""The phrases in which a message names its remedy.

Notes are stored as text and Python shows them as they are, so each phrase is written in Python's
terms. The patterns beside them let the command line and the window find it and use their own.
"""

import re
from collections.abc import Callable, Sequence

_FIRST_MASK = 0xF0000  # of Unicode's private plane, so that a mask is neither letter nor space
MASKED = "[\U000f0000-\U000ffffd]"
_USERS_TEXT = re.compile(
    rf"""(?<!\w)'.*?'(?!\w) | (?<!\w)".*?"(?!\w) | “.*?”  # in quotes
    | (?<![^\s(])[^\s(`]*\w\.[A-Za-z]\w{{0,9}}(?![\w(])   # a file's name
    | (?<![^\s(])(?:[A-Za-z]:|~|\.*)[/\\]\S*\w            # a folder's
    | {MASKED}""",
    re.VERBOSE,
)


def enter_field(name: str) -> str:
    return f"Enter it with set_subject({name}=...)."


# Projects of the first release hold the longer form in their notes.
ENTER_FIELD = re.compile(
    r"Enter it (?:in the subject form, with --set \w+=VALUE, or )?"
    r"with set_subject\((?P<field>\w+)=\.\.\.\)\."
)


def give_role(whom: str, role: str) -> str:
    return f"Give {whom} the role {role} with set_role"


GIVE_ROLE = re.compile(r"the role (?P<role>\w+)(?P<others>(?: or \w+)*) with set_role")


def name_unit(channel: str, unit: str) -> str:
    return f"name its unit with set_unit({channel!r}, {unit!r})"


NAME_UNIT = re.compile(rf" with set_unit\((?P<channel>{MASKED}), (?P<unit>{MASKED})\)")


def choose_input(parameter: str, example: str) -> str:
    return f'Choose one with {parameter}="{example}"'


CHOOSE_INPUT = re.compile(rf"Choose one with (?P<setting>\w+={MASKED})")


def give_option(option: str, choices: Sequence[str]) -> str:
    return f"Give it with {option}={' or '.join(map(repr, choices)) or 'VALUE'}."


GIVE_OPTION = re.compile(
    rf" Give it with (?P<option>\w+)=(?P<choices>VALUE|{MASKED}(?: or {MASKED})*)\."
)

Unmask = Callable[[str], str]


def masked(text: str) -> tuple[str, Unmask]:
    """`text` with one sign for each piece of the user's own, and what puts the pieces back."""
    pieces: list[str] = []

    def mask(found: re.Match[str]) -> str:
        pieces.append(found[0])
        return chr(_FIRST_MASK + len(pieces) - 1)

    def unmask(part: str) -> str:
        return re.sub(MASKED, lambda found: pieces[ord(found[0]) - _FIRST_MASK], part)

    return _USERS_TEXT.sub(mask, text), unmask
