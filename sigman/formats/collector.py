"""Gathering what a reader finds into a recording."""

from collections.abc import Container, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sigman.formats.slow_channels import at_own_rate
from sigman.model import units
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.inner import changed
from sigman.model.phases import as_points
from sigman.model.points import PointSet
from sigman.model.recording import Recording
from sigman.model.subject import checked_field
from sigman.model.table import Table
from sigman.model.waveform import Waveform

EVENTS, SEGMENTS = "Events", "Segments"
PHASES = "Annotated phases"


def free_name(name: str, taken: Container[str]) -> str:
    """`name`, with a number after it if it is taken."""
    free, number = name, 1
    while free in taken:
        number += 1
        free = f"{name} {number}"
    return free


def warn_cut(name: str) -> None:
    warn(f"{name} is cut short. What is whole in it was read, and the rest is missing.")


def warn_unscaled(name: str, channel: str, cause: str) -> None:
    warn(
        f"'{channel}' {cause} in {name}, so its numbers are the converter's counts and have no "
        "unit. Calibrate it, or export it again."
    )


def real_values(values: np.ndarray, channel: str, name: str) -> np.ndarray:
    """The magnitude of a complex channel, such as an impedance. Any other stays as it is."""
    if values.dtype.kind != "c":
        return values
    warn(f"'{channel}' is complex in {name}. Its magnitude was read, and its phase left out.")
    return np.abs(values)


class Collector:
    def __init__(self, name: str) -> None:
        self.name = name
        self.waveforms: dict[str, Waveform] = {}
        self.points: dict[str, PointSet] = {}
        self.tables: dict[str, Table] = {}
        self.subject: dict[str, float | str] = {}
        self.events: list[tuple[float, str]] = []
        self.segments: list[tuple[float, str]] = []
        self.phases: list[tuple[float, float, str]] = []
        self.clock: float | None = None

    def waveform(
        self, name: str, values: ArrayLike, rate: float, unit: Any = "", start: float = 0.0
    ) -> None:
        self.blocks(name, [Waveform(values, rate, start=start, unit=unit or "")])

    def blocks(self, name: str, blocks: Sequence[Waveform]) -> None:
        """One channel from its blocks. Where the rate or unit changes, it becomes several."""
        name = name.strip() or f"Channel {len(self.waveforms) + 1}"
        kinds: dict[tuple[float, str], list[Waveform]] = {}
        for block in at_own_rate(blocks, name, self.name):
            unit = units.standard(block.unit)
            known = [kind for kind in kinds if units.factor(unit, kind[1])]
            block = changed(block, unit=unit).in_unit(known[0][1] if known else unit)
            kinds.setdefault((block.rate, block.unit), []).append(block)
        if len(kinds) > 1:
            warn(f"'{name}' changes its rate or unit in {self.name}, so it is several channels.")
        for same in kinds.values():
            self.waveforms[free_name(name, self.waveforms)] = Waveform.from_blocks(same)

    def series(self, name: str, times: ArrayLike, values: ArrayLike | None, unit: str = "") -> None:
        """Points with a value each, or bare times. Those without a value are left out."""
        times = np.asarray(times, dtype=float)
        known = np.isfinite(times if values is None else times + np.asarray(values, dtype=float))
        if known.any():
            kept = None if values is None else np.asarray(values)[known]
            points = PointSet(times[known], kept, unit=units.standard(unit))
            self.points[free_name(name.strip() or "Points", self.points)] = points

    def subject_field(self, field: str, value: Any) -> None:
        if str(value).strip() not in ("", "0", "X", "None"):
            try:
                self.subject[field] = checked_field(field, value)
            except SigmanError as error:
                warn(f"A subject field in {self.name} was left out: {error}")

    def recording(self, events_name: str = EVENTS) -> Recording:
        points = dict(self.points)
        for name, role, found in (
            (events_name, "marker", self.events),
            (SEGMENTS, "segment", self.segments),
        ):
            if found:
                times, labels = zip(*found, strict=True)
                points[free_name(name, points)] = PointSet(times, labels=labels, role=role)
        if self.phases:
            points[free_name(PHASES, points)] = as_points(self.phases)
        return Recording(
            waveforms=self.waveforms,
            points=points,
            tables=self.tables,
            subject=self.subject,
            clock=self.clock,
        )
