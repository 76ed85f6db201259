from typing import Annotated, Any

import numpy as np

import sigman

# The virtual subject's channels: role, unit, and an amplifier's volts for one unit.
_SIGNALS = {
    "ECG": ("ecg", "mV", 1.0),
    "Z": ("impedance", "ohm", 0.05),
    "ΔZ": ("delta_z", "ohm", 10.0),
    "dZ/dt": ("dzdt", "ohm/s", 1.0),
    "Pressure": ("pressure", "mmHg", 0.01),
    "Force": ("force", "N", 0.01),
    "Mouth": ("mouth_pressure", "mmHg", 0.05),
    "Marker": ("marker", "V", 1.0),
    "Cuff": ("cuff", "mmHg", 0.0165),
    "Sound": ("sound", "V", 1.0),
}
_WITHOUT_A_SETUP = ("ECG", "Z", "dZ/dt", "Pressure", "Force", "Mouth")


@sigman.device
class Simulator(sigman.Device):
    """The virtual subject, live. It does what a protocol's phases ask."""

    def __init__(
        self,
        setup: sigman.Setup,
        speed: Annotated[
            float, sigman.Param(min=0.01, help="How many times faster than life.")
        ] = 1.0,
        seed: Annotated[
            int, sigman.Param(min=0, help="Another number gives another virtual subject.")
        ] = 0,
    ) -> None:
        from sigman.simulation import VirtualCuff, VirtualSubject

        super().__init__(setup)
        self.channels = self.channels or tuple(
            sigman.Channel(name=name, role=_SIGNALS[name][0], unit=_SIGNALS[name][1], range=None)
            for name in _WITHOUT_A_SETUP
        )
        self._subject, self._cuff = (
            VirtualSubject(seed=seed, rate=self.rate),
            VirtualCuff(self.rate, seed=seed),
        )
        self._sources, self._speed = list(map(_source_of, self.channels)), speed
        self._subject.read(1)  # the first beat loads libraries, which would hold up the clock
        self._cuff.read(np.zeros(1))

    @classmethod
    def available(cls, **options: Any) -> list[str]:
        return ["A virtual subject, for trying Sigman without hardware."]

    def cue(self, task: Any, **settings: float) -> None:
        self._subject.task = "rest" if task in ("inflate", "hold") else task
        if task in ("inflate", "hold"):
            self._cuff.inflate(
                settings.get("target", 150.0), hold_s=30.0 if task == "hold" else 1.0
            )
        elif task == "grip":
            self._subject.effort = settings.get("target", 30.0) / 100
        elif task == "strain":
            self._subject.mouth_target = settings.get("target", 40.0)

    def read(self, count: int) -> np.ndarray:
        count *= int(min(max(self._speed / 2, 1), 10))
        self.pace(count / self.rate / self._speed)
        signals = self._subject.read(count)
        if {"Cuff", "Sound"} & set(self._sources):
            signals["Cuff"], signals["Sound"] = self._cuff.read(signals["Artery"])
        rows = []
        for channel, source in zip(self.channels, self._sources, strict=True):
            values = signals[source] if source else np.zeros(count)
            if channel.range and source:
                volts = (
                    (values - channel.b) / channel.a if channel.a else values * _SIGNALS[source][2]
                )
                values = np.clip(volts, -channel.range, channel.range)
            rows.append(values)
        return np.array(rows)


def _source_of(channel: sigman.Channel) -> str | None:
    """By role or, as for a second impedance segment, by the start of the name."""
    by_role = [name for name, (role, _, _) in _SIGNALS.items() if role == channel.role]
    return next(iter(by_role + [name for name in _SIGNALS if channel.name.startswith(name)]), None)
