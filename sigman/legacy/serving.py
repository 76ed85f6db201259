"""What it takes to serve an old procedure's name with today's built-ins."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sigman.engine.project import Project
from sigman.legacy.classes import Points
from sigman.legacy.converting import as_waveform
from sigman.legacy.procedure_files import InvalidArgumentError
from sigman.model.arrays import Floats, nearest
from sigman.model.errors import SigmanError
from sigman.model.inner import changed, sample_index
from sigman.model.points import PointSet

LONGEST_CYCLE_S = 2.0


class Call(Project):
    """A project of one call's waves and points."""

    def __init__(self, points: Mapping[str, Points] | None, arguments: Mapping[str, Any]) -> None:
        super().__init__()
        self.given, self.arguments = points or {}, arguments

    def number(self, name: str) -> float:
        try:
            return float(str(self.arguments[name]).replace(",", "."))
        except ValueError:
            raise InvalidArgumentError(
                f"{name} must be a number, not {self.arguments[name]!r}."
            ) from None

    def anchor(self, name: str, lead: float = 0.0) -> Floats:
        """Take a set's points, or a moment before each, for the beats."""
        self.add("R", PointSet(np.unique(self.given[name].data_x) - lead))
        return self.points["R"].times

    def join(
        self, name: str, as_name: str, unit: str = "", *, either_side: bool = False
    ) -> PointSet:
        """Give each beat the first point in its cycle, or the nearest: never by position."""
        beats, points = self.points["R"].times, self.given[name]
        cycle = np.median(np.diff(beats)) if len(beats) > 1 else np.inf
        ends = np.minimum(np.append(beats[1:], np.inf), beats + max(LONGEST_CYCLE_S, 1.5 * cycle))
        rows = np.searchsorted(points.data_x, beats - 1e-9)
        rows[np.append(points.data_x, np.inf)[rows] >= ends - 1e-9] = -1
        if (
            either_side
        ):  # a point late in its cycle is nearer to the next beat, but then one is over
            near = nearest(points.data_x, beats, 0.6 * cycle)
            rows = near if len(set(near) - {-1}) >= (rows >= 0).sum() else rows
        times, values = (np.append(each, np.nan)[rows] for each in points[:])
        self.add(as_name, PointSet(times, values, beats=beats, unit=unit))
        return self.points[as_name]

    def result(self, what: str, name: str = "", /, **arguments: Any) -> Any:
        items = self.run(what, **arguments).items
        ref = next(ref for ref in items if ref.name == name or not name)
        return getattr(self, ref.store)[ref.name]


@dataclass
class Served:
    """Looks like the module of an old procedure."""

    procedure_type: str
    description: str
    required_waves: list[str]
    required_points: list[str]
    default_arguments: dict[str, Any]
    output_type: str
    serve: Callable[[Call], Any]
    author: str = "Sigman"

    @property
    def arguments(self) -> dict[str, str]:
        return {name: name for name in self.default_arguments}

    def copy(self) -> "Served":
        return copy.deepcopy(self)

    def execute(
        self, waves: Any, points: Any, begin_time: float, end_time: float, arguments: Any
    ) -> Any:
        if self.procedure_type == "parameter":
            times = points["r"].data_x
            points = {"r": Points(times, times, "r")}
            points["r"]._delete((times < begin_time) | (times > end_time))
        call = Call(points, self.default_arguments | dict(arguments or {}))
        wave = (
            waves
            if self.procedure_type == "modify"
            else waves[self.required_waves[0]]
            if self.required_waves
            else None
        )
        if wave is not None:
            call.add("signal", changed(as_waveform(wave), unit="mmHg"))
        try:
            found = self.serve(call)
        except SigmanError as error:
            raise InvalidArgumentError(str(error)) from None
        if self.procedure_type == "modify":
            return np.array(
                found.values[sample_index(waves, begin_time) : sample_index(waves, end_time)]
            )
        if self.procedure_type == "parameter":
            return found
        inside = (found.times >= begin_time) & (found.times <= end_time) & ~np.isnan(found.values)
        return found.times[inside].tolist(), found.values[inside].tolist()
