"""The reservoir-wave model, with the impedance change standing for the arteries' volume."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

import sigman
from sigman import dsp

from ..pressure._ejection import Dbp, End, Notch, ejection_ends, next_of, volumes
from ..pressure._pulses import Floats

Method = Literal["regression", "min_max"]
Volume = Annotated[sigman.Waveform, sigman.Input(role=("delta_z", "impedance"))]
Sbp = Annotated[sigman.PointSet, sigman.Input(name="SBP")]

_ONSET_WITHIN_S = 0.25  # after R, for the minimum of ΔZ
_LATE_DIASTOLE = 0.3  # of the cycle; with no inflow, the pressure is the reservoir's alone


@sigman.procedure(
    outputs="SV_{method}", reach=sigman.Reach(beats=3), listed=False, title="Excess pressure index"
)
def reservoir_index(
    pressure: sigman.Waveform,
    delta_z: Volume,
    beats: sigman.Beats,
    dbp: Dbp,
    sbp: Sbp,
    notch: Notch,
    lvet: sigman.PointSet | None = None,
    x: sigman.PointSet | None = None,
    method: Method = "min_max",
    ejection_end: End = "notch",
) -> sigman.PointSet:
    """A relative stroke volume from the excess pressure; see stroke_volume_reservoir.

    The pressure is split into a reservoir pressure Pwk, which follows the arteries' volume, and an
    excess, which follows the inflow. In each beat, ΔZ is moved in time so that its minimum meets
    the pressure's, and Pwk = a·ΔZ + b. The index is the area of P − Pwk during ejection.

    `regression` fits a and b on the last 30 % of the cycle. `min_max` matches the two minima, and
    matches ΔZ's maximum to the pressure midway in time between SBP and the notch. The thesis
    matches it at the end of ejection instead.

    Source: Żyliński 2021, doctoral thesis, Warsaw University of Technology. The split is from Wang
    et al. 2003, Am J Physiol Heart Circ Physiol 284(4):H1358–H1368.
    """
    pressure, starts = pressure.in_unit("mmHg"), beats.times_of(dbp)
    ends = ejection_ends(beats, starts, ejection_end, notch=notch, lvet=lvet, x=x)
    areas = np.full(len(beats), np.nan)
    for row, times, whole, reservoir in _cycles(pressure, delta_z, beats, dbp, sbp, notch, method):
        if starts[row] < ends[row] <= times[-1]:
            areas[row] = (whole - reservoir)[times < ends[row]].sum() / pressure.rate
    return volumes(beats, areas, starts, ends, "relative")


@sigman.procedure(outputs=("Pwk", "Pex"), listed=False, title="Reservoir and excess pressure")
def reservoir_waves(
    pressure: sigman.Waveform,
    delta_z: Volume,
    beats: sigman.Beats,
    dbp: Dbp,
    sbp: Sbp,
    notch: Notch,
    method: Method = "min_max",
) -> tuple[sigman.Waveform, sigman.Waveform]:
    """The reservoir pressure Pwk and the excess pressure Pex, which add up to the pressure.

    Both have gaps where a beat is not whole. See reservoir_index for the steps and the source.
    """
    pressure, values = pressure.in_unit("mmHg"), np.full(len(pressure), np.nan)
    for _, times, _, reservoir in _cycles(pressure, delta_z, beats, dbp, sbp, notch, method):
        first = round((times[0] - pressure.start) * pressure.rate)
        values[first : first + len(reservoir)] = reservoir
    return pressure.with_values(values, role=None), pressure.with_values(
        pressure.values - values, role=None
    )


def _cycles(
    pressure: sigman.Waveform,
    delta_z: sigman.Waveform,
    beats: sigman.Beats,
    dbp: sigman.PointSet,
    sbp: sigman.PointSet,
    notch: sigman.PointSet,
    method: Method,
) -> Iterator[tuple[int, Floats, Floats, Floats]]:
    """Each whole cycle's row, times, pressure and reservoir pressure."""
    sign, starts = dsp.polarity(delta_z, of_slope=True), beats.times_of(dbp)
    lowest = dsp.time_of_minimum if sign > 0 else dsp.time_of_maximum
    # The pulse reaches the two sensors at different times, so each beat is lined up anew.
    lags = lowest(delta_z, beats.times, beats.times + _ONSET_WITHIN_S) - starts
    at_fullest = pressure.at((beats.times_of(sbp) + beats.times_of(notch)) / 2)
    for row, first, values in dsp.windows(pressure, starts, next_of(beats, starts)):
        times = first + np.arange(len(values)) / pressure.rate
        volume = sign * delta_z.at(times + lags[row])
        tail = slice(int((1 - _LATE_DIASTOLE) * len(values)), None)
        if np.isnan(volume).any() or not np.ptp(volume[tail]) > 0:
            continue
        if method == "regression":
            centred = volume - volume[tail].mean()
            slope = (centred * values)[tail].sum() / (centred[tail] ** 2).sum()
            yield row, times, values, values[tail].mean() + slope * centred
        elif (rise := volume.max() - volume[0]) > 0:
            slope = (at_fullest[row] - values[0]) / rise
            yield row, times, values, values[0] + slope * (volume - volume[0])
