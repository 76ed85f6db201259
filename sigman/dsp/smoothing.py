"""Moving averages and resampling. None of them shifts a signal or reaches across a gap."""

import math
from collections.abc import Callable

import numpy as np

from sigman.dsp.filters import between_gaps, runs
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.waveform import Waveform

_PASS_BAND = 0.8  # of the new Nyquist frequency, at which the stop band starts
_STOP_BAND_DB = 80
_SPLINE_MARGIN = 24  # samples over which a quintic spline forgets its edge
_MOST_SAMPLES = 1 << 29
_ON_SAMPLE = 1e-6


def map_values(signal: Waveform, function: Callable[[Floats], Floats]) -> Waveform:
    """`signal` with `function` applied to its values, block by block if it has long pauses."""
    return Waveform.from_blocks(
        [part.with_values(function(part.values)) for part in signal.blocks()]
    )


def moving_mean(values: Floats, rate: float, seconds: float) -> Floats:
    """The mean over exactly `seconds` around each sample; the outermost two may count in part.

    Each stretch is mirrored at its ends.
    """
    from scipy.ndimage import uniform_filter1d

    width = _checked_width(rate, seconds)
    inner = 2 * math.floor((width - 1) / 2) + 1
    outer_share = (width - inner) / 2 * (inner + 2) / width

    def averaged(stretch: Floats) -> Floats:
        narrow, wide = uniform_filter1d(stretch, inner), uniform_filter1d(stretch, inner + 2)
        return narrow + outer_share * (wide - narrow)

    return between_gaps(values, averaged)


def moving_median(values: Floats, rate: float, seconds: float) -> Floats:
    """The median of the odd number of samples nearest to `seconds`, mirrored at the ends."""
    from scipy.ndimage import median_filter

    half = math.floor(_checked_width(rate, seconds) / 2)

    def median(stretch: Floats) -> Floats:
        return median_filter(stretch, 2 * min(half, len(stretch) - 1) + 1)

    return between_gaps(values, median)


def _checked_width(rate: float, seconds: float) -> float:
    width = round(seconds * rate, 6)
    if width < 2:
        raise SigmanError(
            f"A window of {1000 * seconds:g} ms holds fewer than two samples at {rate:g} Hz, so it "
            f"would change nothing. Make it at least {2000 / rate:g} ms."
        )
    return width


def resample(signal: Waveform, rate: float) -> Waveform:
    """`signal` at another rate, from the same start.

    Going down, a linear-phase Kaiser filter first keeps what lies below 80 % of the new Nyquist
    frequency and removes what lies above 100 %. A quintic spline gives the new samples.
    """
    if rate == signal.rate:
        return signal
    blocks = signal.blocks()
    if sum(map(len, blocks)) * rate / signal.rate > _MOST_SAMPLES:
        raise SigmanError(
            f"'{signal.name}' would not fit in memory at {rate:g} Hz. "
            "Choose a lower rate, or a shorter span."
        )
    parts = []
    for block in blocks:
        first = math.ceil((block.start - signal.start) * rate - _ON_SAMPLE)
        start = signal.start + first / rate
        values = _resampled(block.values, (start - block.start) * signal.rate, signal.rate / rate)
        parts.append(Waveform(values, rate, start=start, unit=signal.unit, role=signal.role))
    return Waveform.from_blocks(parts)


def _resampled(values: Floats, offset: float, step: float) -> Floats:
    """`values` at the positions `offset`, `offset + step` and so on, up to their last sample."""
    from scipy import ndimage, signal

    count = max(math.floor((len(values) - 1 - offset) / step + _ON_SAMPLE) + 1, 0)
    positions = offset + step * np.arange(count)
    result = np.full(count, np.nan)
    taps = _anti_alias_taps(step)
    for first, stop in runs(~np.isnan(values)):
        low, high = np.searchsorted(positions, [first - _ON_SAMPLE, stop - 1 + _ON_SAMPLE])
        if low < high:
            margin = len(taps) // 2 + _SPLINE_MARGIN
            padded = np.pad(values[first:stop], margin, "reflect", reflect_type="odd")
            smooth = signal.oaconvolve(padded, taps, "valid")
            where = positions[low:high] - first + _SPLINE_MARGIN
            result[low:high] = ndimage.map_coordinates(smooth, [where], order=5, mode="mirror")
    if count:  # A gap shorter than the new step must not close.
        middles = (runs(np.isnan(values)) - [0, 1]).mean(axis=1)
        result[np.clip(np.round((middles - offset) / step).astype(int), 0, count - 1)] = np.nan
    return result


def _anti_alias_taps(step: float) -> Floats:
    from scipy import signal

    if step <= 1:
        return np.ones(1)
    count, beta = signal.kaiserord(_STOP_BAND_DB, (1 - _PASS_BAND) / step)
    return signal.firwin(count | 1, (1 + _PASS_BAND) / 2 / step, window=("kaiser", beta))
