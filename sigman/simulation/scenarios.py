"""Whole simulated tests."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from sigman.model.points import PointSet
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform
from sigman.simulation.regulation import Physiology, Task
from sigman.simulation.subject import CHANNELS, VirtualSubject

if TYPE_CHECKING:
    import pandas as pd

_SUBJECT_FIELDS = ("age", "sex", "height_cm", "weight_kg", "electrode_distance_cm")
_MARKER_VOLTS = {"grip": 4.0}  # other phases have pulses of 2 V


@dataclass(frozen=True)
class Simulation:
    """A recording, a row of true values for each of its beats, and its true markers."""

    recording: Recording
    truth: "pd.DataFrame"
    markers: PointSet


def perform(
    phases: Iterable[tuple[Task, float, str]],
    physiology: Physiology | None = None,
    *,
    channels: Sequence[str] = tuple(CHANNELS),
    **options: Any,
) -> Simulation:
    """Let the virtual subject go through phases of (task, seconds, label).

    A phase with a label starts with a marker pulse. The options are those of `VirtualSubject`.
    """
    import pandas as pd

    subject, parts, times, labels = VirtualSubject(physiology, **options), [], [], []
    for task, seconds, label in phases:
        subject.task = task
        if label:
            subject.mark(_MARKER_VOLTS.get(task, 2.0))
            times.append(subject.time)
            labels.append(label)
        parts.append(subject.read(round(seconds * subject.rate)))
    signals = {}
    for name in channels:
        values = np.concatenate([part[name] for part in parts])
        signals[name] = Waveform(
            values, subject.rate, unit=CHANNELS[name][0], role=CHANNELS[name][1]
        )
    truth = pd.DataFrame(subject.truth)
    fields = {name: getattr(subject.physiology, name) for name in _SUBJECT_FIELDS}
    return Simulation(
        Recording(waveforms=signals, subject=fields),
        truth[truth["R"] < subject.time],
        PointSet(times, labels=labels, role="marker"),
    )


def rest(seconds: float = 60.0, physiology: Physiology | None = None, **options: Any) -> Simulation:
    """The subject lying still."""
    options.setdefault("channels", ("ECG", "Z", "dZ/dt", "Pressure"))
    return perform([("rest", seconds, "")], physiology, **options)


def handgrip(
    physiology: Physiology | None = None, *, rest_s: float = 300.0, **options: Any
) -> Simulation:
    """Rest, three minutes of handgrip at 30 % of the strongest grip, and three of recovery."""
    phases: list[tuple[Task, float, str]] = [
        ("rest", 0.8 * rest_s, ""),
        ("rest", 0.2 * rest_s, "Rest"),
    ]
    phases += [("grip", 30.0 if at < 180 else 5.0, f"H{at}") for at in range(0, 181, 30)]
    phases += [("rest", 25.0, "")]
    phases += [("rest", 30.0 if at < 120 else 60.0, f"O{at}") for at in range(30, 121, 30)]
    options.setdefault("channels", [name for name in CHANNELS if name != "Mouth"])
    return perform(phases, physiology, **options)
