"""Names as part of a note's sentence."""

from collections.abc import Iterable


def listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last


def are(names: list[str]) -> str:
    return f"{listed(names)} {'are' if len(set(names)) > 1 else 'is'}"
