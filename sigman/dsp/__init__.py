"""Array maths that plug-ins share. The names in `__all__` are public."""

from sigman.dsp.beat_windows import frames, time_of_maximum, time_of_minimum, window_mean, windows
from sigman.dsp.filters import between_gaps, butterworth, derivative, notch, runs

__all__ = [
    "between_gaps",
    "butterworth",
    "derivative",
    "frames",
    "notch",
    "runs",
    "time_of_maximum",
    "time_of_minimum",
    "window_mean",
    "windows",
]
