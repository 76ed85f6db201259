"""Results that no adult has, and what has most likely gone wrong."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

import sigman

_CM_PER_INCH = 2.54
_DISTANCE_CM, _HEIGHT_CM = (10.0, 60.0), (100.0, 230.0)


class _Usual(NamedTuple):
    low: float
    high: float
    unit: str
    cause: str
    followers: tuple[str, ...] = ()  # the quantities that are wrong with it


_TIMING = "check the sampling rate, and that the ECG and dZ/dt are on time and not swapped"
_FROM_VOLUME = ("CO", "TPR")
_USUAL = {
    "HR": _Usual(25, 220, "bpm", "check the sampling rate", ("RR", *_FROM_VOLUME)),
    "SBP": _Usual(
        60,
        260,
        "mmHg",
        "check the pressure's unit (kPa or volts?), its calibration and its cable",
        ("DBP", "MAP", "PP", "TPR"),
    ),
    "Z0": _Usual(
        10,
        80,
        "ohm",
        "check its unit and calibration, and that the cables of Z0 and dZ/dt are not swapped",
        ("SV", *_FROM_VOLUME),
    ),
    "LVET": _Usual(120, 450, "ms", _TIMING, ("SV", *_FROM_VOLUME)),
    "PEP": _Usual(40, 200, "ms", _TIMING),
    "SV": _Usual(
        20,
        250,
        "mL",
        "check the calibration of dZ/dt and Z0, and that lengths are in centimetres, not inches",
        _FROM_VOLUME,
    ),
}


def cautions(
    quantities: Mapping[str, sigman.PointSet], distance_cm: float | None, height_cm: float | None
) -> dict[str, str]:
    """For each quantity that is implausible, or follows from one that is, the likely cause."""
    found: dict[str, str] = {}

    def caution(text: str, *standard_names: str) -> None:
        for name in quantities:
            if any(_is_a(name, each) for each in standard_names):
                found.setdefault(name, text)

    for what, length, (low, high), volume in (
        ("an electrode distance", distance_cm, _DISTANCE_CM, "SV_Kubicek"),
        ("a height", height_cm, _HEIGHT_CM, "SV_Sramek"),
    ):
        if length is not None and not low <= length <= high and volume in quantities:
            inches = low <= length * _CM_PER_INCH <= high
            remedy = "was it given in inches?" if inches else "check the subject's fields"
            caution(f"{what} of {length:g} cm is implausible ({remedy})", volume)
    for standard, usual in _USUAL.items():
        for name, points in quantities.items():
            if _is_a(name, standard) and points.unit == usual.unit and len(points):
                some = points.values[:: len(points) // 500 + 1]
                if not usual.low <= (median := float(np.median(some))) <= usual.high:
                    text = (
                        f"a median {name} of {median:.3g} {usual.unit} is implausible, as adults "
                        f"have {usual.low:g} to {usual.high:g} ({usual.cause})"
                    )
                    caution(text, name, *usual.followers)
    return found


def _is_a(name: str, standard: str) -> bool:
    """`SV_Kubicek` is an `SV`, and so is `SV (left)`."""
    return name == standard or name.startswith((f"{standard}_", f"{standard} "))
