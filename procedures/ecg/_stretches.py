"""The parts of an ECG in which beats can be looked for."""

from collections.abc import Iterator

import numpy as np

import sigman
from sigman import dsp

_SHORTEST_S = 1.5
_FLAT_S = 2.5  # no live lead holds one value for this long


def unbroken_stretches(ecg: sigman.Waveform) -> Iterator[sigman.Waveform]:
    for block in ecg.blocks():
        values = block.values
        step = max(int(_FLAT_S * ecg.rate / 4), 1)
        probes = values[::step]
        may_be_flat = ((probes[2:] == probes[1:-1]) & (probes[2:] == probes[:-2])).any()
        if not may_be_flat and not np.isnan(values.min(initial=0)):
            yield from [block] if len(values) >= _SHORTEST_S * ecg.rate else []
            continue
        usable = np.isfinite(values)
        if may_be_flat:
            still = dsp.runs(values[1:] == values[:-1])
            for first, stop in still[np.diff(still)[:, 0] > _FLAT_S * ecg.rate]:
                usable[first : stop + 1] = False
        for first, stop in dsp.runs(usable):
            if stop - first >= _SHORTEST_S * ecg.rate:
                yield block.crop(block.start + first / ecg.rate, block.start + stop / ecg.rate)


def rows_around(ecg: sigman.Waveform, firsts: np.ndarray, width: int) -> np.ndarray:
    """`width` samples from each index on. Beyond the edge, the last sample goes on."""
    inside = np.clip(firsts, 0, len(ecg) - width)
    rows = np.lib.stride_tricks.sliding_window_view(ecg.values, width)[inside]
    outside = inside != firsts
    rows[outside] = ecg.values.take(firsts[outside, None] + np.arange(width), mode="clip")
    return rows
