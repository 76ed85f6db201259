"""Comparing the shapes of QRS complexes."""

import numpy as np
from numpy.typing import NDArray

import sigman

from ._qrs import Floats
from ._stretches import rows_around

Flags = NDArray[np.bool_]

ALIKE = 0.8
_SAME_FOCUS = 0.9  # ectopic beats from one place in the heart are as alike as this
_COMPARED_AT_ONCE = 300


def shapes_at(ecg: sigman.Waveform, times: Floats) -> Floats:
    """Each complex with a little around it, less its level and slope."""
    step = max(int(ecg.rate // 100), 1)
    firsts = np.round((times - 0.08 - ecg.start) * ecg.rate).astype(int)
    rows = rows_around(ecg, firsts, round(0.2 * ecg.rate / step) * step)
    rows = (rows.reshape(-1, step) @ np.ones(step)).reshape(len(times), -1)
    rows -= rows.mean(axis=1, keepdims=True)
    ramp = np.linspace(-1, 1, rows.shape[1])
    rows -= np.outer(rows @ ramp / (ramp @ ramp), ramp)
    return rows


def likeness_to(shapes: Floats, models: Flags) -> Floats:
    """How well each complex correlates with the median of the `models` in its hundred."""
    products = np.empty(len(shapes))
    for part in np.array_split(np.arange(len(shapes)), -(-len(shapes) // 100)):
        chosen = part[models[part]] if models[part].any() else part
        usual = np.sort(shapes[chosen], axis=0)[len(chosen) // 2]
        usual -= usual.mean()
        products[part] = shapes[part] @ usual / max(np.sqrt(usual @ usual), np.finfo(float).tiny)
    sizes = np.sqrt(np.einsum("ij,ij->i", shapes, shapes))  # each has lost its level already
    return products / np.maximum(sizes, np.finfo(float).tiny)


def recurring(shapes: Floats, among: Flags) -> Flags:
    """Which of some complexes have two twins among them. An artefact seldom has."""
    recurs, rows = np.zeros(len(shapes), dtype=bool), np.flatnonzero(among)
    for part in np.array_split(rows, len(rows) // _COMPARED_AT_ONCE + 1):
        some = shapes[part]
        some = some / np.maximum(np.linalg.norm(some, axis=1, keepdims=True), np.finfo(float).tiny)
        recurs[part] = (some @ some.T > _SAME_FOCUS).sum(axis=1) > 2
    return recurs
