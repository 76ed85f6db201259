"""Names and counts as part of a note's sentence."""

from collections.abc import Iterable


def listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last


def are(names: list[str]) -> str:
    return f"{listed(names)} {'are' if len(set(names)) > 1 else 'is'}"


def counted(count: float, noun: str) -> str:
    """`1 row` or `2 rows`."""
    return f"{count:.0f} {noun}{'' if count == 1 else 's'}"


def were(count: float) -> str:
    return "was" if count == 1 else "were"


def in_sentence(label: str) -> str:
    """A label without its opening capital, unless it opens with an abbreviation."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def as_heading(words: str) -> str:
    """Words with an opening capital, unless they open with something like `dZ/dt`."""
    first = words.partition(" ")[0]
    return words[0].upper() + words[1:] if first.islower() and first[0].isascii() else words
