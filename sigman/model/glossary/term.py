"""What the glossary holds for one name."""

from typing import NamedTuple


class Term(NamedTuple):
    label: str
    meaning: str  # a phrase, as it would follow the name and a colon
    decimals: int | None = None  # where the unit does not tell
