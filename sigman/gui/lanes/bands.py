"""Phases and averaging windows, and what a drag on one of them does."""

from dataclasses import dataclass, field

import numpy as np

from sigman.engine import workbench
from sigman.engine.project import Project
from sigman.engine.summaries.windows import Windows, tables_of_averages
from sigman.gui.lanes.painting import Scale
from sigman.gui.numbers import span_text
from sigman.model.arrays import Floats
from sigman.model.document import Step
from sigman.model.phases import Phase, phases_in
from sigman.model.points import PointSet
from sigman.model.state import State

_GRAB_PX = 4
_NARROWEST_PX = 12  # of a band whose edges can be told apart
_DECIMALS = 2


@dataclass(frozen=True)
class Grip:
    """A band held by its start, its end, or both."""

    start: float
    end: float
    holds: tuple[bool, bool]
    of: Phase | Step

    def moved(self, seconds: float) -> tuple[float, float]:
        by = round(seconds, _DECIMALS)
        return self.start + by * self.holds[0], self.end + by * self.holds[1]

    def described(self, seconds: float = 0.0) -> str:
        if isinstance(self.of, Phase):
            return f"The phase '{self.of.label}' runs from {span_text(*self.moved(seconds))}"
        before, after = self._around(self.of, seconds).values()
        return f"Averages run from {before:g} s before every marker to {after:g} s after it"

    def drop(self, project: Project, seconds: float) -> None:
        if isinstance(self.of, Phase):
            workbench.change_phase(project, self.of, Phase(*self.moved(seconds), self.of.label))
        else:
            project.edit_step(self.of.id, **self._around(self.of, seconds))

    def _around(self, step: Step, seconds: float) -> dict[str, float]:
        by = round(seconds, _DECIMALS)
        return {
            "before_s": round(step.parameters["before_s"] - by * self.holds[0], 9),
            "after_s": round(step.parameters["after_s"] + by * self.holds[1], 9),
        }


@dataclass(frozen=True)
class Bands:
    phases: list[Phase] = field(default_factory=list)
    phase_edges: Floats = field(default_factory=lambda: np.empty((2, 0)))
    windows: list[Windows] = field(default_factory=list)  # those around markers
    _drawn: dict[tuple[float, ...], list[tuple[int, int]]] = field(
        default_factory=dict, init=False, compare=False
    )

    def phases_in_view(self, scale: Scale) -> list[int]:
        return _in_view(self.phase_edges[0], self.phase_edges[1], scale)

    def windows_in_view(self, scale: Scale) -> list[tuple[float, float, Step]]:
        return [
            (float(each.starts[at]), float(each.ends[at]), each.around)
            for each in self.windows
            for at in _in_view(each.starts, each.ends, scale)
            if each.around
        ]

    def averaged_pixels(self, scale: Scale) -> list[tuple[int, int]]:
        """The left edge and the width of each stretch that windows cover."""
        view = scale.start, scale.end, scale.area.left(), scale.area.width()
        if view not in self._drawn:  # every lane asks for the same
            self._drawn.clear()
            self._drawn[view] = self._covered(scale)
        return self._drawn[view]

    def _covered(self, scale: Scale) -> list[tuple[int, int]]:
        stretches: list[list[int]] = []
        for each in self.windows:
            seen = _in_view(each.starts, each.ends, scale) if each.around else []
            edges = scale.x(np.array([each.starts[seen], each.ends[seen]])).round().astype(int)
            for left, right in sorted(edges.T.tolist()):
                if stretches and stretches[-1][0] <= left < stretches[-1][1]:
                    stretches[-1][1] = max(stretches[-1][1], right)
                else:
                    stretches.append([left, right])
        return [(left, max(right - left, 2)) for left, right in stretches]

    def grip_at(self, scale: Scale, x: float, *, of: type | None = None) -> Grip | None:
        """The edge at a pixel. Given the kind of band, its middle can be held too."""
        phases = [self.phases[at] for at in self.phases_in_view(scale)]
        bands: list[tuple[float, float, Phase | Step]] = [(*each[:2], each) for each in phases]
        edges, middles = [], []
        for start, end, owner in [*bands, *self.windows_in_view(scale)]:
            left, right = scale.x(np.array([start, end]))
            if right - left < _NARROWEST_PX or not isinstance(owner, of or object):
                continue
            for edge, holds in ((left, (True, False)), (right, (False, True))):
                if abs(edge - x) <= _GRAB_PX:  # of two that abut, the one under the mouse
                    edges.append((not left <= x < right, Grip(start, end, holds, owner)))
            middles += [Grip(start, end, (True, True), owner)] if of and left < x < right else []
        return min(edges, key=lambda each: each[0])[1] if edges else next(reversed(middles), None)


def _in_view(starts: Floats, ends: Floats, scale: Scale) -> list[int]:
    """None at all, where they are too many to be told apart."""
    seen = np.flatnonzero((starts < scale.end) & (ends > scale.start))
    return seen.tolist() if len(seen) < scale.area.width() / _NARROWEST_PX else []


def bands_of(state: State, shown: dict[str, PointSet]) -> Bands:
    phases = phases_in(each for each in shown.values() if each.role == "phase")
    has_markers = any(each.role == "marker" for each in shown.values())
    windows = [each for each in tables_of_averages(state).values() if each.around and has_markers]
    return Bands(phases, np.reshape([each[:2] for each in phases], (-1, 2)).T, windows)
