"""Ranges of time in which a signal gives no values."""

from collections.abc import Iterable
from typing import NamedTuple


class Stretch(NamedTuple):
    start: float
    end: float
    reason: str = ""


def without_range(stretches: Iterable[Stretch], start: float, end: float) -> tuple[Stretch, ...]:
    """What is left of each stretch outside a range."""
    parts = [
        part
        for each in stretches
        for part in (
            each._replace(end=min(each.end, start)),
            each._replace(start=max(each.start, end)),
        )
    ]
    return tuple(part for part in parts if part.start < part.end)
