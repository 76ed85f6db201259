"""How the virtual subject's heart and vessels respond to a task, beat by beat."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

Task = Literal["rest", "squeeze", "grip", "strain", "breathe", "stand", "exercise"]
MAYER_HZ = 0.1


@dataclass(frozen=True, kw_only=True)
class Physiology:
    """One person. The changes are shares of the resting value after three minutes of handgrip."""

    heart_rate: float = 64.0  # bpm
    stroke_volume: float = 82.0  # mL
    mean_pressure: float = 88.0  # mmHg
    compliance: float = 1.55  # mL/mmHg
    heart_rate_change: float = 0.079
    stroke_volume_change: float = -0.062
    resistance_change: float = 0.148
    sinus_arrhythmia_ms: float = 22.0  # the amplitude of RR with breathing
    stroke_volume_swing: float = 0.025  # its amplitude with breathing, as a share
    baroreflex_gain: float = 5.0  # ms/mmHg
    mayer_waves: float = 0.05  # the amplitude of the resistance at 0.1 Hz
    jitter: float = 1.0  # scales the random part of RR and stroke volume
    base_impedance: float = 25.0  # ohm
    strongest_grip: float = 400.0  # N
    age: float = 28.0
    sex: str = "male"
    height_cm: float = 180.0
    weight_kg: float = 76.0
    electrode_distance_cm: float = 30.0
    exercise_heart_rate: float = 190.0  # bpm, which `exercise` nears within three minutes


@dataclass(frozen=True)
class Demand:
    """What one beat is set to, before the baroreflex has its say."""

    interval: float  # s
    stroke_volume: float  # mL
    resistance: float  # mmHg·s/mL
    vagal_tone: float  # the share of the resting baroreflex that is left


# Each state's task, and the seconds in which it builds up and fades.
_LAGS: dict[str, tuple[Task, float, float]] = {
    "vagal withdrawal": ("grip", 15.0, 10.0),
    "metaboreflex": ("grip", 110.0, 30.0),
    "poor filling": ("strain", 4.0, 1.5),
    "tachycardia": ("strain", 6.0, 2.0),
    "constriction": ("strain", 8.0, 7.0),
    "upright": ("stand", 4.0, 4.0),
    "settled": ("stand", 9.0, 9.0),
    "deep breaths": ("breathe", 2.0, 3.0),
    "exertion": ("exercise", 40.0, 50.0),
}
_METABOREFLEX_AT_END = 1 - math.exp(-180 / _LAGS["metaboreflex"][1])


class Regulation:
    def __init__(self, person: Physiology, random: np.random.Generator) -> None:
        self._person, self._random = person, random
        self._levels = dict.fromkeys(_LAGS, 0.0)
        self._time = 0.0

    @property
    def breath_depth(self) -> float:
        return (1 + 2.5 * self._levels["deep breaths"]) * (1 - self._levels["poor filling"])

    def demand(self, time: float, task: Task, breath: float) -> Demand:
        """The next beat. `breath` runs from -1, breathed out, to 1."""
        person, level = self._person, self._levels
        for name, (cause, rise, fall) in _LAGS.items():
            target, lag = (1.0, rise) if task == cause else (0.0, fall)
            level[name] += (target - level[name]) * -math.expm1((self._time - time) / lag)
        self._time = time
        slow = level["metaboreflex"] / _METABOREFLEX_AT_END
        unsettled = 3.4 * (level["upright"] - level["settled"])
        rebound = max(level["constriction"] - level["tachycardia"], 0)
        rate = 1 + person.heart_rate_change * level["vagal withdrawal"]
        rate *= 1 + 0.4 * level["tachycardia"] - 0.4 * rebound
        rate *= 1 + 0.12 * level["settled"] + 0.3 * unsettled
        volume = (1 + person.stroke_volume_change * slow) * (1 - 0.55 * level["poor filling"])
        volume *= 1 - 0.22 * level["upright"]
        tone = (1 + person.resistance_change * slow) * (1 + 0.5 * level["constriction"])
        tone *= 1 + 0.15 * level["settled"] - 0.2 * unsettled
        tone *= 1 + person.mayer_waves * math.sin(2 * math.pi * MAYER_HZ * time)
        exertion, swing = level["exertion"], breath * self.breath_depth
        quicker = 1 + (person.exercise_heart_rate / person.heart_rate - 1) * exertion
        fuller = 1 + 0.25 * exertion
        # The muscles' vessels open, so that the mean pressure rises by only a fifth.
        rate, volume = rate * quicker, volume * fuller
        tone *= (1 + 0.2 * exertion) / (quicker * fuller)
        vagal_tone = (1 - exertion) ** 2
        arrhythmia = person.sinus_arrhythmia_ms / 1000 * vagal_tone
        noise = person.jitter * self._random.normal(size=2)
        interval = 60 / person.heart_rate / rate * (1 + 0.008 * noise[0])
        flow = person.stroke_volume * person.heart_rate / 60
        return Demand(
            interval - arrhythmia * swing * self.breath_depth**0.5,
            person.stroke_volume
            * volume
            * (1 - person.stroke_volume_swing * swing + 0.012 * noise[1]),
            person.mean_pressure / flow * tone,
            vagal_tone,
        )
