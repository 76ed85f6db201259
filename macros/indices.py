import sigman

from ._quantities import provide_analysis
from ._stroke_volume import stroke_volume_in_use

# Each index's procedure, and the points that it needs.
_INDICES = {
    "CI": ("cardiac_index", "CO"),
    "PEP/LVET": ("systolic_ratio", "PEP", "LVET"),
    "Heather": ("heather_index", "C", "Q"),
    "dP/dt max": ("steepest_pressure_rise", "Notch"),
    "RPP": ("double_product", "HR", "SBP"),
}


@sigman.macro(title="Indices: CI, SVI, PEP/LVET and more")
def indices(project: sigman.Project) -> None:
    """The per-beat indices CI, SVI, PEP/LVET, Heather, dP/dt max and RPP, where the signals allow.

    CI and SVI are CO and the stroke volume over the body's surface area, √(height · weight / 3600)
    in cm and kg. Heather is C over the time from Q to C. RPP is HR · SBP. dP/dt max is that of the
    measured pressure, and is steeper in a finger than in the aorta. All appear in the averages.
    """
    provide_analysis(project)
    lacking = []
    for name, (procedure, *needed) in _INDICES.items():
        if all({each, each + project.suffix} & set(project.points) for each in needed):
            project.provide(procedure)
        else:
            lacking.append(name)
    if (volume := stroke_volume_in_use(project)) in project.points:
        project.provide("stroke_index", stroke_volume=volume)
    else:
        lacking.append("SVI")
    if lacking:
        sigman.warn(f"The recording's signals do not give {', '.join(lacking)}.")
