"""Array maths that plug-ins share. The names in `__all__` are public."""

from sigman.dsp.beat_windows import frames, time_of_maximum, time_of_minimum, window_mean, windows
from sigman.dsp.ensembles import correlation, local_median, neighbours, smoothed_frames, vertex
from sigman.dsp.filters import between_gaps, butterworth, derivative, notch, runs
from sigman.dsp.smoothing import map_values, moving_mean, moving_median, resample

__all__ = [
    "map_values", "moving_mean", "moving_median", "resample", "local_median", "neighbours", "vertex", "correlation", "smoothed_frames",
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
