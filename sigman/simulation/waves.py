"""The shapes that one heartbeat leaves in each signal. Times are seconds after its R peak."""

import numpy as np

from sigman.model.arrays import Floats

Q_ONSET_S = -0.042
RISE_TO_C_S = 0.062
AORTIC_IMPEDANCE = 0.06  # mmHg·s/mL


def _bump(times: Floats, centre: float, width: float) -> Floats:
    return np.exp(-0.5 * ((times - centre) / width) ** 2)


def ecg(times: Floats, interval: float) -> Floats:
    """P, Q, R, S and T in millivolts. QT follows Bazett's rule."""
    top = 0.265 * np.sqrt(interval)
    t_wave = _bump(times, top, 0.05) * (times < top) + _bump(times, top, 0.033) * (times >= top)
    return (
        0.12 * _bump(times, -0.16, 0.022)
        - 0.11 * _bump(times, -0.028, 0.0065)
        + 1.25 * _bump(times, 0.0, 0.009)
        - 0.24 * _bump(times, 0.029, 0.008)
        + 0.3 * t_wave
    )


def dzdt(times: Floats, b: float, ejection: float, interval: float) -> Floats:
    """The A, C, X and O waves, with C at 1. The impedance ends where it began."""
    from scipy.interpolate import PchipInterpolator

    x, diastole = b + ejection, interval - ejection
    knots = {
        -0.09: 0.0,
        -0.02: -0.13,
        b - 0.022: 0.02,
        b - 0.004: -0.01,
        b + 0.028: 0.55,
        b + RISE_TO_C_S: 1.0,
        b + 0.55 * ejection: 0.1,
        x - 0.04: -0.3,
        x: -0.5,
        x + 0.09 * diastole: -0.15,
        x + 0.2 * diastole: 0.2,
        x + 0.4 * diastole: -0.03,
        x + 0.7 * diastole: 0.0,
    }
    wave = np.nan_to_num(
        PchipInterpolator(list(knots), list(knots.values()), extrapolate=False)(times)
    )
    runoff = np.sin(np.pi * np.clip((times - x) / (0.85 * diastole), 0, 1)) ** 2
    return wave - runoff * wave.sum() / runoff.sum()


def flow(times: Floats, ejection: float, volume: float, rate: float) -> Floats:
    """Aortic flow in mL/s from its start at time 0: an early peak, and then a slower fall."""
    shape = np.sin(np.pi * np.clip(times / ejection, 0, 1) ** 0.72) ** 1.3
    return shape * volume * rate / shape.sum()


def dicrotic_wave(times: Floats, ejection: float) -> Floats:
    """The dip and rebound at the valve's closing, in mmHg."""
    return 2.2 * _bump(times, ejection + 0.055, 0.028) - 3.0 * _bump(times, ejection, 0.016)
