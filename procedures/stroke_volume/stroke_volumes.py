"""Stroke volume from the impedance cardiogram."""

from typing import Annotated

import numpy as np

import sigman

C = Annotated[sigman.PointSet, sigman.Input(name="C")]
LVET = Annotated[sigman.PointSet, sigman.Input(name="LVET")]
Z0 = Annotated[sigman.PointSet, sigman.Input(name="Z0")]
_OWN_BEAT = sigman.Reach(beats=1)


@sigman.procedure(outputs="SV_Kubicek", reach=_OWN_BEAT, title="Stroke volume (Kubicek)")
def sv_kubicek(
    c: C,
    lvet: LVET,
    z0: Z0,
    beats: sigman.Beats,
    electrode_distance_cm: Annotated[float, sigman.Param(unit="cm")],
    resistivity: Annotated[float, sigman.Param(unit="ohm·cm", min=50, max=300)] = 135.0,
) -> sigman.PointSet:
    """ρ · (L / Z0)² · C · LVET.

    Args:
        c: The peak of dZ/dt.
        lvet: The ejection time.
        z0: The base impedance.
        beats: The R peaks.
        electrode_distance_cm: L, between the sensing electrodes.
        resistivity: ρ, that of blood.
    """
    base = beats.values_of(z0.in_unit("ohm"))
    return _volumes(beats, resistivity * (electrode_distance_cm / base) ** 2, c, lvet)


@sigman.procedure(outputs="SV_Sramek", reach=_OWN_BEAT, title="Stroke volume (Sramek)")
def sv_sramek(
    c: C,
    lvet: LVET,
    z0: Z0,
    beats: sigman.Beats,
    height_cm: Annotated[float, sigman.Param(unit="cm")],
) -> sigman.PointSet:
    """(0.17 · height)³ / 4.2 · C / Z0 · LVET.

    Args:
        c: The peak of dZ/dt.
        lvet: The ejection time.
        z0: The base impedance.
        beats: The R peaks.
        height_cm: The subject's height.
    """
    base = beats.values_of(z0.in_unit("ohm"))
    return _volumes(beats, (0.17 * height_cm) ** 3 / 4.2 / base, c, lvet)


def _volumes(
    beats: sigman.Beats, per_ohm: np.ndarray, c: sigman.PointSet, lvet: sigman.PointSet
) -> sigman.PointSet:
    peaks = np.abs(beats.values_of(c.in_unit("ohm/s")))  # C is a trough of an inverted dZ/dt
    seconds = beats.values_of(lvet.in_unit("s"))
    reasons = beats.reasons(
        (np.isnan(peaks), "no C"), (np.isnan(seconds), "no LVET"), (np.isnan(per_ohm), "no Z0")
    )
    return beats.series(per_ohm * peaks * seconds, unit="mL", reasons=reasons)
