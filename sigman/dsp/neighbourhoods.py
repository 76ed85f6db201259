"""Blurs and maxima over neighbouring samples, along the last axis and mirrored at the ends.

They give what `scipy.ndimage` does, whose import takes longer than analysing a short recording.
"""

import numpy as np

from sigman.model.arrays import Floats

_PIECE = 1 << 14  # samples that stay in the processor's cache


def blurred(values: Floats, sigma: float, *, truncate: float = 4.0, slope: bool = False) -> Floats:
    """A Gaussian blur of `sigma` samples along the last axis, or with `slope` its rise a sample.

    It reaches `truncate` times `sigma` to each side, and so does a NaN.
    """
    radius = int(truncate * sigma + 0.5)
    offsets = np.arange(radius + 1)
    weights = np.exp(-0.5 / sigma**2 * offsets**2)
    weights /= np.append(weights[:0:-1], weights).sum()
    if slope:
        weights *= offsets / sigma**2
    combine = np.subtract if slope else np.add
    padded = _mirrored(values, radius)
    # All rows as one line: what mixes two of them falls into the margins.
    line, result = padded.ravel(), np.empty(padded.size)
    spare = np.empty(_PIECE)
    for first in range(radius, len(line) - radius, _PIECE):
        stop = min(first + _PIECE, len(line) - radius)
        total = np.multiply(line[first:stop], weights[0], out=result[first:stop])
        pair = spare[: len(total)]
        for at in range(radius, 0, -1):
            combine(line[first + at : stop + at], line[first - at : stop - at], out=pair)
            pair *= weights[at]
            total += pair
    return result.reshape(padded.shape)[..., radius : padded.shape[-1] - radius]


def local_maximum(values: Floats, each_side: int) -> Floats:
    """The largest of each value and `each_side` values before and after it, along the last axis."""
    tops, covered, width = _mirrored(values, each_side), 1, 2 * each_side + 1
    while step := min(covered, width - covered):
        tops, covered = np.maximum(tops[..., step:], tops[..., :-step]), covered + step
    return tops


def _mirrored(values: Floats, margin: int) -> Floats:
    values = np.asarray(values, dtype=np.float64)
    if 0 < margin <= values.shape[-1]:  # np.pad takes several times as long
        ends = values[..., margin - 1 :: -1], values[..., : -margin - 1 : -1]
        return np.ascontiguousarray(np.concatenate([ends[0], values, ends[1]], axis=-1))
    margins = [(0, 0)] * (values.ndim - 1) + [(margin, margin)]
    return np.ascontiguousarray(np.pad(values, margins, "symmetric" if values.size else "constant"))
