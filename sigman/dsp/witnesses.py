"""The signals that vouch for a heartbeat."""

from collections.abc import Iterable
from typing import Any

WITNESS_ROLES = ("pressure", "ppg", "dzdt", "delta_z", "impedance")


class Witnesses:
    """The recording's signals that pulse with the heart."""

    def __init__(self, signals: Iterable[Any] = ()) -> None:
        self.signals = tuple(signals)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Witnesses) and self.signals == other.signals

    def __hash__(self) -> int:
        return hash(self.signals)
