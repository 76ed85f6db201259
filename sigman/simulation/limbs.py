"""Simulated measurements on the limbs: a cuff reading, and impedance pulses at known delays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sigman.model.recording import Recording
from sigman.model.waveform import Waveform
from sigman.simulation.cuff import VirtualCuff
from sigman.simulation.regulation import Physiology
from sigman.simulation.scenarios import Simulation, rest

_STEADY = Physiology(
    sinus_arrhythmia_ms=0, stroke_volume_swing=0, baroreflex_gain=0, mayer_waves=0, jitter=0
)
_SETTLING_S = 10.0


def cuff_reading(
    systolic: float = 120.0,
    diastolic: float = 80.0,
    heart_rate: float = 64.0,
    *,
    above: float = 30.0,
    hold_s: float = 1.0,
    fall: float = 2.5,
    knocks: Sequence[float] = (),
    rate: float = 2000.0,
    **cuff_options: Any,
) -> Recording:
    """A cuff that is pumped `above` a steady SBP and let down, with knocks at the given times."""
    cuff = VirtualCuff(rate, **cuff_options)
    seconds = cuff.inflate(systolic + above, hold_s=hold_s, fall=fall) + 3
    person = replace(_STEADY, heart_rate=heart_rate, stroke_volume=82 * min(64 / heart_rate, 1))
    pulse = rest(seconds + _SETTLING_S, person, rate=rate, noise=0).recording.waveforms["Pressure"]
    values = pulse.crop(_SETTLING_S, pulse.end).values
    stretches = values[: len(values) // round(2 * rate) * round(2 * rate)].reshape(
        -1, round(2 * rate)
    )
    low, high = stretches.min(axis=1).max(), stretches.max(axis=1).min()  # what every beat reaches
    arterial = diastolic + (systolic - diastolic) * (values - low) / (high - low)
    pressure, sound = cuff.read(arterial)
    random, width = np.random.default_rng(0), round(0.03 * rate)
    for time in knocks:
        sound[round(time * rate) :][:width] += (
            1.5 * random.normal(size=width) * np.linspace(1, 0, width)
        )
    return Recording(
        waveforms={
            "Cuff": Waveform(pressure, rate, unit="mmHg", role="cuff"),
            "Sound": Waveform(sound, rate, unit="V", role="sound"),
            "Arterial": Waveform(arterial, rate, unit="mmHg"),
        }
    )


def limb_impedance(
    transits_ms: Mapping[str, float], seconds: float = 60.0, *, rate: float = 500.0, seed: int = 0
) -> Simulation:
    """An ECG, and an impedance channel for each name, whose pulse comes that long after B."""
    simulation, random = (
        rest(seconds, rate=rate, seed=seed, channels=["ECG"]),
        np.random.default_rng(seed),
    )
    signals = dict(simulation.recording.waveforms)
    times = signals["ECG"].times
    for name, delay in transits_ms.items():
        volume = np.zeros(len(times))
        for start in simulation.truth["B"] + delay / 1000:
            near = slice(*np.searchsorted(times, [start - 0.1, start + 3]))
            after = times[near] - start
            volume[near] += (1 + np.tanh((after - 0.06) / 0.025)) / 2 * np.exp(-after / 0.35)
        breathing = 0.02 * np.sin(1.57 * times + random.uniform(0, 6))
        values = 60 - 0.06 * volume + breathing + 3e-4 * random.normal(size=len(times))
        signals[name] = Waveform(values, rate, unit="ohm")
    return replace(simulation, recording=replace(simulation.recording, waveforms=signals))
