from typing import Literal

import numpy as np

import sigman
from sigman import dsp

from ..pressure._pulses import Floats, usual_lengths
from ..pressure.pressure_points import pressure_points

_BAND_HZ = (0.6, 16.0)
_EARLIEST_S, _LATEST_S, _WANDER_S = 0.03, 0.6, 0.06
_RATE = 500.0
_WEAKEST = 0.3  # of the pulses around


@sigman.procedure(outputs="{signal} arrival", needs="r_peaks")
def pulse_arrival(
    signal: sigman.Waveform,
    beats: sigman.Beats,
    kind: Literal["impedance", "dzdt", "foot"] | None = None,
) -> sigman.PointSet:
    """When each beat's pulse arrives in a channel, between samples.

    Args:
        signal: An impedance, its derivative, or a pressure, flow or PPG wave.
        beats: The R peaks.
        kind: An `impedance` is band-passed at 0.6–16 Hz and timed at its steepest fall, and `dzdt`
            at its peak. Other waves are timed at their `foot`. Empty goes by the role and unit.
    """
    kind = kind or _kind_of(signal)
    if kind == "foot":
        return pressure_points(signal, beats)
    filtered = dsp.map_values(
        signal, lambda values: dsp.butterworth(values, signal.rate, _BAND_HZ, "bandpass", 2)
    )
    if kind == "impedance":
        filtered = dsp.map_values(filtered, lambda values: -dsp.derivative(values, signal.rate))
    if dsp.polarity(filtered) < 0:
        sigman.warn(f"The pulses in '{signal.name}' point the other way, so it was turned over.")
        filtered = dsp.map_values(filtered, np.negative)
    rows = dsp.smoothed_frames(filtered, beats.times, _LATEST_S + _WANDER_S, blur_s=0, rate=_RATE)
    after, usual = np.arange(rows.shape[1]) / _RATE, dsp.local_median(rows[:, ::5], 5)
    latest = np.fmin(usual_lengths(beats.lengths), _LATEST_S)[:, None]
    expected = after[
        5
        * np.where((after[::5] > _EARLIEST_S) & (after[::5] < latest), usual, -np.inf).argmax(
            axis=1
        )
    ]
    columns = np.where(np.abs(after - expected[:, None]) < _WANDER_S, rows, -np.inf).argmax(axis=1)
    heights: Floats = rows[np.arange(len(rows)), columns]
    likeness = dsp.correlation(rows[:, ::5], usual)
    found = (heights > _WEAKEST * np.abs(dsp.local_median(heights, 5))) & (likeness > 0.5)
    reasons = beats.reasons(
        (np.isnan(likeness), "gap in the signal"),
        (~found, "no pulse"),
        (likeness < 0.8, "unlike the pulses around"),
    )
    times = np.where(found, beats.times + dsp.vertex(rows, columns) / _RATE, np.nan)
    return beats.points(
        times, on=signal, role="landmark", reasons=reasons, quality=(likeness - 0.6) / 0.4
    )


def _kind_of(signal: sigman.Waveform) -> Literal["impedance", "dzdt", "foot"]:
    if signal.role == "dzdt" or signal.unit.endswith("ohm/s"):
        return "dzdt"
    if signal.role in ("impedance", "delta_z") or signal.unit.endswith("ohm"):
        return "impedance"
    if signal.role == "pressure" or signal.unit not in ("", "V", "mV"):
        return "foot"
    raise sigman.SigmanError(
        f"'{signal.name}' does not show what it is. Set kind to impedance, dzdt or foot."
    )
