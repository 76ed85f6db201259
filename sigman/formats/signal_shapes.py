"""What a few seconds of samples look like: an ECG, a pulse, or a marker line."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sigman.model.arrays import Floats

_STRETCH_S = 2.0  # holds at least one beat
_BEATS_PER_S = (0.5, 3.7)


def _stretches(values: Floats, rate: float) -> Floats:
    width = int(_STRETCH_S * rate)
    return values[: len(values) // width * width].reshape(-1, width)


def _comes_with_the_heart(events: np.ndarray, count: int, rate: float) -> bool:
    per_second = (np.diff(events) > 0.2 * rate).sum() * rate / count
    return bool(_BEATS_PER_S[0] < per_second < _BEATS_PER_S[1])


def is_ecg(values: Floats, rate: float) -> bool:
    """Whether brief deflections of one size, like QRS complexes, come at a heart's rate."""
    if rate < 100 or len(values) < 5 * rate:
        return False
    lag, reach = max(round(0.02 * rate), 1), round(0.1 * rate)
    bend = np.abs(2 * values[lag:-lag] - values[: -2 * lag] - values[2 * lag :])
    stretches = _stretches(bend, rate)
    peaks = stretches.max(axis=1)
    typical = np.median(peaks)
    is_brief = np.quantile(bend, 0.75) < 0.15 * typical
    regular = np.mean(peaks > typical / 2) > 0.85
    often = _comes_with_the_heart(np.flatnonzero(bend > typical / 2), len(bend), rate)
    if not (is_brief and regular and often) or len(np.unique(values)) < 8:
        return False
    # A pressure's foot is as sharp, but the pulse then stays up, where a QRS comes straight back.
    centres = stretches.argmax(axis=1) + stretches.shape[1] * np.arange(len(peaks)) + lag
    around = sliding_window_view(np.pad(values, reach, "edge"), 2 * reach + 1)[centres]
    slopes = around[:, lag:] - around[:, :-lag]
    up, down = np.median(slopes.max(axis=1)), -np.median(slopes.min(axis=1))
    is_sharp = typical > 0.5 * np.median(np.ptp(_stretches(values, rate), axis=1))
    return bool(is_sharp and min(up, down) > 0.4 * max(up, down))


def is_in_mmhg(values: Floats, rate: float) -> bool:
    """Whether the numbers are those of an arterial pulse in mmHg."""
    if rate < 25 or len(values) < _STRETCH_S * rate:
        return False
    stretches = _stretches(values, rate)
    low, high = np.median(stretches.min(axis=1)), np.median(stretches.max(axis=1))
    return bool(low > 25 and 65 < high < 280 and high - low > 15)


def is_pulse(values: Floats, rate: float, lopsided: float = 0.0) -> bool:
    """Whether broad waves come at a heart's rate, rising `lopsided` times faster than falling."""
    if rate < 25 or len(values) < 2 * _STRETCH_S * rate:
        return False
    lag = max(round(0.04 * rate), 1)
    slopes = values[lag:] - values[:-lag]
    stretches = _stretches(slopes, rate)
    up, down = np.median(stretches.max(axis=1)), -np.median(stretches.min(axis=1))
    often = _comes_with_the_heart(np.flatnonzero(slopes > 0.5 * up), len(slopes), rate)
    # An ECG is near its baseline for most of the time.
    low, lower, upper, high = np.quantile(_stretches(values, rate), (0, 0.15, 0.85, 1), axis=1)
    is_broad = np.median(upper - lower) > 0.4 * np.median(high - low)
    return bool(often and is_broad and up > lopsided * down)


def is_marker_line(values: Floats, rate: float) -> bool:
    """Whether a whole channel has two clean levels, and changes between them now and then."""
    low, high = values.min(), values.max()
    some = values[:: len(values) // 1000 + 1]  # most channels show at once that they are not
    if np.mean(np.minimum(some - low, high - some) > 0.05 * (high - low)) > 0.1:
        return False
    is_high = values > (low + high) / 2
    changes = np.count_nonzero(is_high[1:] != is_high[:-1])
    if rate < 25 or not 2 <= changes <= len(values) / rate / 2:
        return False
    off = np.count_nonzero(np.abs(values - np.where(is_high, high, low)) > 0.05 * (high - low))
    rarer = min(np.count_nonzero(is_high), np.count_nonzero(~is_high))
    return bool(off <= 2 * changes and rarer > max(changes, off))  # a lone spike is no pulse
