"""The virtual subject: signals made beat by beat, in pieces of any length."""

import math
from collections import defaultdict

import numpy as np

from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.simulation import waves
from sigman.simulation.regulation import Demand, Physiology, Regulation, Task

# Each channel's unit, role, and the SD of its noise.
CHANNELS = {
    "ECG": ("mV", "ecg", 0.012),
    "Z": ("ohm", "impedance", 0.001),
    "ΔZ": ("ohm", "delta_z", 0.0002),
    "dZ/dt": ("ohm/s", "dzdt", 0.03),
    "Pressure": ("mmHg", "pressure", 0.12),
    "Force": ("N", "force", 0.4),
    "Mouth": ("mmHg", "mouth_pressure", 0.1),
    "Marker": ("V", "marker", 0.002),
}
RESISTIVITY = 135.0
_LEAD_S = 0.3  # a beat's P wave starts this long before R, at most
_LONGEST_S = 2.6
_SHORTEST_CYCLE_S = 0.3
_TRANSIT_S = 0.11  # from the aortic valve to the finger
_PULSE_S = 0.2
_BREATH_OHM = 0.05


class VirtualSubject:
    """A person wired up for a polygraphic test. The same seed gives the same beats.

    Attributes:
        task: What the subject does from now on.
        effort: The share of the strongest grip that `grip` holds.
        mouth_target: The pressure in mmHg that `strain` holds.
        truth: For each name, such as `R`, `B` or `SV`, its true value in every beat so far.
    """

    def __init__(
        self,
        physiology: Physiology | None = None,
        *,
        seed: int = 0,
        rate: float = 1000.0,
        noise: float = 1.0,
    ) -> None:
        if not 100 <= rate <= 100_000:
            raise SigmanError(f"The virtual subject needs a rate of 100 Hz to 100 kHz, not {rate}.")
        self.physiology, self.rate, self._noise = physiology or Physiology(), rate, noise
        self.task: Task = "rest"
        self.effort, self.mouth_target = 0.3, 40.0
        self.truth: dict[str, list[float]] = defaultdict(list)
        beats, self._random = np.random.default_rng(seed).spawn(2)
        self._regulation = Regulation(self.physiology, beats)
        self._position = 0  # the next sample to give out
        self._ahead = {name: np.zeros(0) for name in ("ECG", "dZ/dt", "Pressure", "Marker")}
        self._next_r, self._pressure_until = 0.45, 0
        self._reservoir = 0.84 * self.physiology.mean_pressure
        self._usual_sbp: float | None = None
        self._breath_phase = self._cardiac_ohm = 0.0
        self._followed: dict[str, Floats] = defaultdict(lambda: np.zeros(1))

    @property
    def time(self) -> float:
        """The seconds simulated so far."""
        return self._position / self.rate

    def mark(self, volts: float = 2.0) -> None:
        """Start a pulse in the marker channel now."""
        self._add("Marker", self._position, np.full(round(_PULSE_S * self.rate), volts))

    def read(self, count: int) -> dict[str, Floats]:
        """The next `count` samples of every channel, and `Artery`: the pressure without noise."""
        step = round(self.rate)  # so that breathing and the beats keep in step
        parts = [self._read(min(step, count - done)) for done in range(0, count, step)]
        names = (*CHANNELS, "Artery")
        return {name: np.concatenate([[], *(part[name] for part in parts)]) for name in names}

    def _read(self, count: int) -> dict[str, Floats]:
        while not self.truth or self._next_r - _LEAD_S < (self._position + count) / self.rate:
            self._beat()
        person, times = self.physiology, self.time + np.arange(count) / self.rate
        ahead = {name: self._take(name, count) for name in self._ahead}
        turn = 2 * np.pi * self._breath_hz / self.rate
        phases = self._breath_phase + turn * np.arange(count)
        depth = self._follow("depth", self._regulation.breath_depth, count, 1.0)
        cardiac = self._cardiac_ohm - np.cumsum(ahead["dZ/dt"]) / self.rate
        change = cardiac + _BREATH_OHM * depth * np.sin(phases)
        held = {"grip": self.effort, "squeeze": 1.0}.get(self.task, 0.0) * person.strongest_grip
        tremor = 1 + 0.02 * np.sin(1.1 * times) + 0.012 * np.sin(2.9 * times)
        mouth = self._follow("mouth", self.mouth_target * (self.task == "strain"), count, 0.2)
        signals = {
            "ECG": ahead["ECG"] * (1 - 0.04 * np.sin(phases)) + 0.04 * np.sin(phases),
            "Z": person.base_impedance + change,
            "ΔZ": change,
            "dZ/dt": ahead["dZ/dt"] - _BREATH_OHM * depth * turn * self.rate * np.cos(phases),
            "Pressure": ahead["Pressure"] + 0.6 * mouth,
            "Force": self._follow("force", held, count, 0.25) * tremor,
            "Mouth": mouth * tremor,
            "Marker": ahead["Marker"],
        }
        self._position += count
        self._breath_phase, self._cardiac_ohm = phases[-1] + turn, cardiac[-1]
        noise = self._noise * self._random.normal(size=(count, len(CHANNELS))).T
        return {"Artery": signals["Pressure"]} | {
            n: signals[n] + CHANNELS[n][2] * each for n, each in zip(CHANNELS, noise, strict=True)
        }

    @property
    def _breath_hz(self) -> float:
        return 0.1 if self.task == "breathe" else 0.25

    def _follow(self, name: str, target: float, count: int, lag_s: float) -> Floats:
        start = self._followed[name][-1]
        fading = np.exp(-np.arange(1, count + 1) / (lag_s * self.rate))
        self._followed[name] = target + (start - target) * fading
        return self._followed[name]

    def _add(self, name: str, first: int, values: Floats) -> None:
        start, buffer = first - self._position, self._ahead[name]
        buffer = np.pad(buffer, (0, max(start + len(values) - len(buffer), 0)))
        buffer[start : start + len(values)] += values
        self._ahead[name] = buffer

    def _take(self, name: str, count: int) -> Floats:
        buffer = np.pad(self._ahead[name], (0, max(count - len(self._ahead[name]), 0)))
        self._ahead[name] = buffer[count:]
        return buffer[:count]

    def _beat(self) -> None:
        person, r = self.physiology, self._next_r
        phase = self._breath_phase + 2 * math.pi * self._breath_hz * (r - self.time)
        demand = self._regulation.demand(r, self.task, math.sin(phase))
        bpm = 60 / demand.interval
        # Weissler's regressions on heart rate, and a longer ejection for a larger volume. His line
        # is for rest, and would leave 90 ms at 190 bpm: a fast heart shortens diastole instead.
        ejection = max(0.413 - 0.0017 * bpm, 0.323 - 0.0008 * bpm)
        ejection *= (demand.stroke_volume / person.stroke_volume) ** 0.2
        ejection, b = max(ejection, 0.16), 0.131 - 0.0004 * bpm + waves.Q_ONSET_S
        foot = r + b + _TRANSIT_S
        interval, sbp, mean = self._pulse(foot, ejection, demand)
        first = math.ceil((r - _LEAD_S) * self.rate)
        times = (first + np.arange(round((interval + 2 * _LEAD_S) * self.rate))) / self.rate - r
        ml_per_ohm = RESISTIVITY * (person.electrode_distance_cm / person.base_impedance) ** 2
        peak = demand.stroke_volume / (ml_per_ohm * ejection)  # Kubicek's formula holds exactly
        self._add("ECG", first, waves.ecg(times, demand.interval))
        self._add("dZ/dt", first, peak * waves.dzdt(times, b, ejection, interval))
        true = {
            "R": r,
            "Q": r + waves.Q_ONSET_S,
            "B": r + b,
            "C": r + b + waves.RISE_TO_C_S,
            "X": r + b + ejection,
            "Foot": foot,
            "Notch": foot + ejection,
            "RR": 1000 * interval,
            "HR": 60 / interval,
            "LVET": 1000 * ejection,
            "SV": demand.stroke_volume,
            "SBP": sbp,
            "MAP": mean,
            "tau": (demand.resistance - waves.AORTIC_IMPEDANCE) * person.compliance,
        }
        for name, value in true.items():
            self.truth[name].append(value)
        self._next_r += interval

    def _pulse(self, foot: float, ejection: float, demand: Demand) -> tuple[float, float, float]:
        """Add one pulse of a three-element Windkessel. Gives the beat's length, SBP and MAP."""
        from scipy.signal import lfilter

        person, first, volume = self.physiology, self._pressure_until, demand.stroke_volume
        times = (first + np.arange(round(_LONGEST_S * self.rate))) / self.rate - foot
        flow = waves.flow(times, ejection, volume, self.rate)
        peripheral = demand.resistance - waves.AORTIC_IMPEDANCE
        keep = math.exp(-1 / (self.rate * peripheral * person.compliance))
        reservoir = lfilter(
            [peripheral * (1 - keep)], [1, -keep], flow, zi=[keep * self._reservoir]
        )[0]
        closing = waves.dicrotic_wave(times, ejection) * volume / person.stroke_volume
        pressure = reservoir + waves.AORTIC_IMPEDANCE * flow + closing
        sbp = float(pressure[times > 0].max())
        usual = self._usual_sbp or sbp
        self._usual_sbp = usual + 0.05 * (sbp - usual)
        reflex = demand.vagal_tone * person.baroreflex_gain * (sbp - usual) / 1000
        interval = min(max(demand.interval + reflex, _SHORTEST_CYCLE_S), 1.8)
        count = int(np.searchsorted(times, interval - 0.03))
        self._add("Pressure", first, pressure[:count])
        self._pressure_until, self._reservoir = first + count, float(reservoir[count - 1])
        return interval, sbp, float(pressure[(times >= 0) & (times < interval)].mean())
