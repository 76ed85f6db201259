"""Butterworth and notch filters as linear systems, from their analog poles.

They are the filters that SciPy designs. Importing `scipy.signal` takes several times as long as
analysing a short recording, so the usual analyses do without it.
"""

import cmath
import functools
import math
from typing import NamedTuple

import numpy as np

from sigman.model.arrays import Floats


class System(NamedTuple):
    """For each sample u: the output is c @ state + d * u, and the next state a @ state + b * u."""

    a: Floats
    b: Floats
    c: Floats
    d: float
    at_rest: Floats  # the state under a steady input of 1


def butterworth_system(order: int, edges: tuple[float, ...], kind: str, rate: float) -> System:
    warped = [math.tan(math.pi * edge / rate) for edge in edges]
    # One of each conjugate pair of the prototype's poles. An odd order also has one at -1.
    poles = [-cmath.exp(0.5j * math.pi * step / order) for step in range(1 + order % 2, order, 2)]
    if kind in ("lowpass", "highpass"):
        (corner,), high = warped, float(kind == "highpass")
        sections = [_second_order(corner * pole, high, 0, (1 - high) * corner**2) for pole in poles]
        sections += [_first_order(corner, high)] * (order % 2)
    else:
        width, centre = warped[1] - warped[0], math.sqrt(warped[0] * warped[1])
        numerator = (0, width, 0) if kind == "bandpass" else (1, 0, centre**2)
        sections = [_section(centre, width, *numerator)] * (order % 2)
        for pole in poles:
            roots = np.roots([1, -pole * width, centre**2])
            sections += [_second_order(root, *numerator) for root in roots]
    nothing = np.empty(0)
    return functools.reduce(_in_series, sections, System(np.eye(0), nothing, nothing, 1, nothing))


def notch_system(frequency: float, width: float, rate: float) -> System:
    centre = math.tan(math.pi * frequency / rate)
    return _section(centre, math.tan(math.pi * width / rate) * (1 + centre**2), 1, 0, centre**2)


def _first_order(corner: float, high: float) -> System:
    return _sampled(np.array([[-corner]]), np.array([corner]), np.array([1 - 2 * high]), high)


def _second_order(pole: complex, b2: float, b1: float, b0: float) -> System:
    return _section(abs(pole), -2 * pole.real, b2, b1, b0)


def _section(corner: float, width: float, b2: float, b1: float, b0: float) -> System:
    """(b2 s² + b1 s + b0) / (s² + width s + corner²).

    The states are its band-pass and its low-pass. Unlike a difference equation's, they stay
    exact at cut-offs far below the rate.
    """
    a = np.array([[-width, -corner], [corner, 0]])
    c = np.array([(b1 - b2 * width) / corner, b0 / corner**2 - b2])
    return _sampled(a, np.array([corner, 0]), c, b2)


def _sampled(a: Floats, b: Floats, c: Floats, d: float) -> System:
    """An analog system after the bilinear transform s = (z - 1) / (z + 1)."""
    same = np.eye(len(a))
    inverse = np.linalg.inv(same - a)
    at_rest = same[-1]  # only the low-pass holds a steady level
    direct = d + float(c @ inverse @ b)
    return System(2 * inverse - same, 2 * inverse @ b, c @ inverse, direct, at_rest)


def _in_series(first: System, second: System) -> System:
    apart = np.zeros((len(first.a), len(second.a)))
    steady = first.c @ first.at_rest + first.d
    return System(
        np.block([[first.a, apart], [np.outer(second.b, first.c), second.a]]),
        np.append(first.b, second.b * first.d),
        np.append(second.d * first.c, second.c),
        second.d * first.d,
        np.append(first.at_rest, second.at_rest * steady),
    )
