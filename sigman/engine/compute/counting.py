"""The one rule for which beats count: a table or figure is made from sound values alone."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from sigman.model.points import PointSet
from sigman.model.trust import doubt_from

OPTION = "include_doubtful"  # a procedure with this parameter says by itself what it left out


def is_summary(stores: Iterable[str]) -> bool:
    """Whether results of these kinds are read as findings, and not corrected beat by beat."""
    kinds = set(stores)
    return bool(kinds) and kinds <= {"tables", "figures"}


def counted(value: Any) -> Any:
    """An input with its doubtful beats made missing."""
    if isinstance(value, dict):
        return {name: counted(points) for name, points in value.items()}
    if not len(doubtful := _doubtful_rows(value)):
        return value
    reasons = [doubt_from(value.name, reason) for reason in value._rows.reason[doubtful]]
    return value._replace(_rows=value._rows.emptied(doubtful, reasons))


def counted_together(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs without any beat that is doubtful in one, so that like sets stay alike."""
    sets = {name: each for name, each in inputs.items() if getattr(each, "_per_beat", False)}
    beats = np.concatenate([[], *(each._rows.place[each._rows.doubtful] for each in sets.values())])
    return {name: counted(value) for name, value in inputs.items()} | {
        name: each._replace(_rows=each._rows.emptied(np.isin(each._rows.place, beats), "doubtful"))
        for name, each in sets.items()
    }


def left_out(inputs: Mapping[str, Any]) -> dict[str, int]:
    """How many doubtful beats each input has, if any."""
    sets = [
        points
        for value in inputs.values()
        for points in (value.values() if isinstance(value, dict) else [value])
    ]
    return {points.name: count for points in sets if (count := len(_doubtful_rows(points)))}


def _doubtful_rows(value: Any) -> np.ndarray:
    per_beat = isinstance(value, PointSet) and value._per_beat
    return np.flatnonzero(value._rows.doubtful) if per_beat else np.empty(0, dtype=np.intp)
