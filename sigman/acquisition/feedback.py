"""Biofeedback: the grip's zero and maximum, and how well a target is held."""

from collections.abc import Sequence

import numpy as np

from sigman.acquisition.protocols import Phase
from sigman.acquisition.setups import Channel
from sigman.model.arrays import Floats
from sigman.model.table import Table

ROLE_OF_TASK = {"squeeze": "force", "grip": "force", "strain": "mouth_pressure"}
_USUAL_TOLERANCE = 0.1  # of the target
_PEAK_S = 0.2  # a jerk that is shorter is no maximum


class Feedback:
    def __init__(self, channels: Sequence[Channel], rate: float) -> None:
        self.channels, self._rate = channels, rate
        self.zero, self.mvc = 0.0, np.nan
        self._gathered: list[Floats] = []
        self._held: dict[tuple[str, float], list[int]] = {}  # samples on target, and in all

    def channel(self, role: str) -> int | None:
        return next((at for at, each in enumerate(self.channels) if each.role == role), None)

    def take_over(self, earlier: "Feedback") -> None:
        """Keep the zero and the MVC, if they were measured with this very force channel."""
        own, other = self.channel("force"), earlier.channel("force")
        if own is not None and other is not None and self.channels[own] == earlier.channels[other]:
            self.zero, self.mvc = earlier.zero, earlier.mvc

    def level(self, task: str, raw: Floats) -> Floats | None:
        """A block in the target's terms: per cent of MVC, or mmHg. None if that is not known."""
        if (at := self.channel(ROLE_OF_TASK.get(task, "?"))) is None:
            return None
        values = self.channels[at].calibrated(raw[at])
        if task == "strain":
            return values if self.channels[at].unit == "mmHg" else None
        return None if np.isnan(self.mvc) or not self.mvc else 100 * (values - self.zero) / self.mvc

    def take(self, phase: Phase, target: float | None, block: Floats) -> None:
        if (phase.zero or phase.task == "squeeze") and (at := self.channel("force")) is not None:
            self._gathered.append(self.channels[at].calibrated(block[at]))
        elif target and (levels := self.level(phase.task, block)) is not None:
            counts = self._held.setdefault((phase.name, target), [0, 0])
            counts[0] += int((np.abs(levels - target) <= tolerance(phase, target)).sum())
            counts[1] += int(np.isfinite(levels).sum())

    def close(self, phase: Phase) -> None:
        values, self._gathered = np.concatenate([[], *self._gathered]), []
        values, width = values[~np.isnan(values)], max(round(_PEAK_S * self._rate), 1)
        if len(values) >= 2 * width and phase.zero:
            self.zero, self.mvc = float(np.median(values[len(values) // 2 :])), np.nan
        elif len(values) >= width:
            means = (
                values[: len(values) // width * width].reshape(-1, width).mean(axis=1) - self.zero
            )
            # A sensor may give less for more force.
            self.mvc = max(float(means[np.abs(means).argmax()]), np.nan_to_num(self.mvc), key=abs)

    def table(self) -> Table | None:
        rows = []
        if not np.isnan(self.mvc) and (at := self.channel("force")) is not None:
            unit = self.channels[at].unit
            rows += [("Zero", self.zero, unit), ("MVC", self.mvc, unit)]
        for (name, target), (on, total) in self._held.items():
            rows += (
                [(f"{name}: time on the target of {target:g}", 100 * on / total, "%")]
                if total
                else []
            )
        return (
            Table(dict(zip(("measure", "value", "unit"), zip(*rows, strict=True), strict=True)))
            if rows
            else None
        )


def tolerance(phase: Phase, target: float) -> float:
    return phase.tolerance or _USUAL_TOLERANCE * target
