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
from sigman.dsp.filters import between_gaps, butterworth, clusters, derivative, notch, runs
from sigman.dsp.lags import pulse_delay
from sigman.dsp.neighbourhoods import blurred, local_maximum
from sigman.dsp.peak_finding import peaks
from sigman.dsp.rhythm import irregular_stretches, off_beat, precedes_a_hole, splits_a_cycle
from sigman.dsp.smoothing import map_values, moving_mean, moving_median, resample

__all__ = [
    "between_gaps",
    "blurred",
    "butterworth",
    "clusters",
    "correlation",
    "derivative",
    "frames",
    "irregular_stretches",
    "local_maximum",
    "local_median",
    "map_values",
    "moving_mean",
    "moving_median",
    "neighbours",
    "notch",
    "off_beat",
    "peaks",
    "polarity",
    "precedes_a_hole",
    "premature",
    "pulse_delay",
    "resample",
    "runs",
    "smoothed_frames",
    "splits_a_cycle",
    "time_of_maximum",
    "time_of_minimum",
    "vertex",
    "window_mean",
    "windows",
]
