"""The band-pass filters of the R detector, as matrix products, which outrun recursion."""

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sigman import dsp

_RINGING_CYCLES = 2.25  # of the lower cut-off; by then the response is about a thousandth
_OUTPUTS_A_ROW, _ROWS_AT_ONCE = 32, 512


def band_passed(values: np.ndarray, rate: float, band: tuple[float, float]) -> np.ndarray:
    """A zero-phase Butterworth filter of order 2. Beyond the ends, the end samples go on."""
    weights = _weights(rate, band)
    reach, count = (len(weights) - _OUTPUTS_A_ROW) // 2, -(-len(values) // _OUTPUTS_A_ROW)
    # Single precision is twice as quick, and is enough for steps, which carry no offset.
    padded = np.zeros(len(values) + 2 * reach + _OUTPUTS_A_ROW, dtype=np.float32)
    np.subtract(values[1:], values[:-1], out=padded[reach + 1 : reach + len(values)])
    rows = sliding_window_view(padded, len(weights))[::_OUTPUTS_A_ROW][:count]
    result = np.empty((count, _OUTPUTS_A_ROW), dtype=np.float32)
    for first in range(0, count, _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        np.matmul(rows[part].copy(), weights, out=result[part])
    return result.ravel()[: len(values)]


@functools.lru_cache(maxsize=8)
def _weights(rate: float, band: tuple[float, float]) -> np.ndarray:
    """The filter's response to a step, one row lower in each column."""
    reach = round(_RINGING_CYCLES * rate / band[0])
    impulse = np.zeros(6 * reach + 1)
    impulse[3 * reach] = 1
    response = dsp.butterworth(impulse, rate, band, "bandpass", 2)[2 * reach : 4 * reach + 1]
    response -= response.mean()  # so that no offset or drift gets through
    response = np.cumsum(response[::-1])[::-1].astype(np.float32)
    shifts = range(_OUTPUTS_A_ROW)
    return np.column_stack([np.pad(response, (n, _OUTPUTS_A_ROW - 1 - n)) for n in shifts])
