from typing import Annotated, Literal

import sigman

from ._icg import filtered_dzdt, provide_beats, provide_points
from ._stroke_volume import provide_volumes, stroke_volume_in_use

_METHODS = {
    "kubicek": ("Kubicek", "Needs the distance between the electrodes."),
    "sramek": ("Sramek", "Needs the subject's height."),
}


@sigman.macro(title="Stroke volume from the ICG")
def stroke_volume_icg(
    project: sigman.Project,
    method: Annotated[
        Literal["kubicek", "sramek"], sigman.Param(label="Formula for CO and TPR", choices=_METHODS)
    ] = "kubicek",
    dzdt: sigman.Waveform | None = None,
    impedance: sigman.Waveform | None = None,
    electrode_distance_cm: Annotated[float | None, sigman.Param(unit="cm")] = None,
    height_cm: Annotated[float | None, sigman.Param(unit="cm")] = None,
    resistivity: Annotated[
        float | None, sigman.Param(unit="ohm·cm", min=50, max=300, label="Blood resistivity")
    ] = None,
) -> None:
    """Kubicek's and Sramek's stroke volumes, and CO and TPR from one of them.

    Args:
        method: The stroke volume that CO and TPR are computed from.
        dzdt: The dZ/dt channel. Empty finds it by its role, or derives it.
        impedance: The channel with Z or Z0. Empty finds it by its role.
        electrode_distance_cm: Between the sensing electrodes. Empty takes the subject's.
        height_cm: The height. Empty takes the subject's.
        resistivity: The resistivity of blood, for Kubicek's formula. Empty is 135, or the one given
            earlier.
    """
    provide_beats(project)
    provide_points(project, filtered_dzdt(project, dzdt, impedance))
    provide_volumes(
        project,
        method,
        impedance=impedance,
        height_cm=height_cm,
        electrode_distance_cm=electrode_distance_cm,
        resistivity=resistivity,
    )
    if f"Impact{project.suffix}" in project.tables:
        project.provide("impact_table", stroke_volume=stroke_volume_in_use(project))
