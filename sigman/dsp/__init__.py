"""Array maths that plug-ins share. The names in `__all__` are public."""

from sigman.dsp.beat_windows import frames, time_of_maximum, time_of_minimum, window_mean, windows
from sigman.dsp.ensembles import (
    correlation,
    local_median,
    neighbours,
    polarity,
    premature,
    smoothed_frames,
    vertex,
)
from sigman.dsp.filters import between_gaps, butterworth, derivative, notch, runs
from sigman.dsp.smoothing import map_values, moving_mean, moving_median, resample

__all__ = [
    "between_gaps",
    "butterworth",
    "correlation",
    "derivative",
    "frames",
    "local_median",
    "map_values",
    "moving_mean",
    "moving_median",
    "neighbours",
    "notch",
    "polarity",
    "premature",
    "resample",
    "runs",
    "smoothed_frames",
    "time_of_maximum",
    "time_of_minimum",
    "vertex",
    "window_mean",
    "windows",
]
