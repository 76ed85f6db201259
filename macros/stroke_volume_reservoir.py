from typing import Annotated, Any, Literal

import sigman

from ._icg import filtered_dzdt, provide_points
from ._pressure import provide_pulses

_METHODS = {
    "pp": ("Pulse pressure", "SBP less DBP."),
    "pp_et": ("Pulse pressure × LVET", "The pulse pressure times the ICG's ejection time."),
    "contour": ("Pulse contour", "The area over DBP in ejection."),
    "trapezoid": ("Trapezoid", "The area over the line between the ends of ejection."),
    "regression": (
        "Reservoir, fitted",
        "The area over a reservoir pressure that is shaped like ΔZ and fitted in "
        "late diastole. It also gives the waveforms Pwk and Pex.",
    ),
    "min_max": (
        "Reservoir, two points",
        "The area over a reservoir pressure that is shaped like ΔZ and matched at "
        "its minimum and maximum. It also gives the waveforms Pwk and Pex.",
    ),
}
_EJECTION_ENDS = {
    "notch": ("Dicrotic notch", "The notch in the pressure itself."),
    "lvet": ("Onset plus LVET", "The pulse's onset plus the ICG's ejection time."),
    "x": ("X point", "The ICG's X, which fits only a pressure that is not delayed."),
}
_ONSETS = {
    "minima": ("The two minima", "The diastolic minimum of each."),
    "foot_b": ("Foot and B", "The pressure's foot and the ICG's B, which scatters less."),
}
_MATCHES = {
    "end": ("End of ejection", "The pressure as ejection ends."),
    "midway": (
        "Midway to the notch",
        "Midway between SBP and the notch, which is there only to repeat old work.",
    ),
}


@sigman.macro(title="Stroke volume from the pressure")
def stroke_volume_reservoir(
    project: sigman.Project,
    method: Annotated[
        Literal["pp", "pp_et", "contour", "trapezoid", "regression", "min_max"],
        sigman.Param(choices=_METHODS),
    ] = "contour",
    ejection_end: Annotated[
        Literal["notch", "lvet", "x"],
        sigman.Param(
            label="End of ejection",
            choices=_EJECTION_ENDS,
            only_if={"method": ("contour", "trapezoid", "regression", "min_max")},
        ),
    ] = "notch",
    pressure: sigman.Waveform | None = None,
    delta_z: Annotated[
        sigman.Waveform | None, sigman.Input(only_if={"method": ("regression", "min_max")})
    ] = None,
    onsets: Annotated[
        Literal["minima", "foot_b"],
        sigman.Param(
            label="Line up on", choices=_ONSETS, only_if={"method": ("regression", "min_max")}
        ),
    ] = "minima",
    match: Annotated[
        Literal["end", "midway"],
        sigman.Param(
            label="Match ΔZ's peak at", choices=_MATCHES, only_if={"method": ("min_max",)}
        ),
    ] = "end",
) -> None:
    """An index that is proportional to stroke volume, and relative until it is calibrated.

    Args:
        method: What stands for the stroke volume.
        ejection_end: Where the area under the pulse ends.
        pressure: The arterial pressure. Empty finds it by its role.
        delta_z: ΔZ or Z, for a reservoir pressure. Empty finds it by its role.
        onsets: Where the pressure and ΔZ are lined up, for a reservoir pressure.
        match: Where the pressure meets ΔZ's maximum, for `min_max`.
    """
    has_reservoir = method in ("regression", "min_max")
    if onsets != "minima" and not has_reservoir:
        raise sigman.SigmanError(f"{method} has no ΔZ to line up. Leave the onsets at minima.")
    if project.find("ecg") and project.find("beat") is None:
        project.run("r_peaks")
    name = provide_pulses(project, pressure, has_r=project.find("beat") not in (None, "Foot"))
    project.provide("dicrotic_notch", pressure=name)
    settings: dict[str, Any] = {"method": method, "pressure": name}
    timing: dict[str, Any] = {"ejection_end": ejection_end}
    if method == "pp_et" or (ejection_end != "notch" and method != "pp"):
        if "LVET" not in project.points:
            provide_points(project, filtered_dzdt(project))
        timing |= {"x": "X"} if ejection_end == "x" and method != "pp_et" else {"lvet": "LVET"}
    if onsets == "foot_b":
        if "B" not in project.points:
            provide_points(project, filtered_dzdt(project))
        timing |= {"foot": "Foot", "b": "B"}
    if has_reservoir:
        for step in ("reservoir_index", "reservoir_waves"):
            project.run(step, delta_z=delta_z, onsets=onsets, match=match, **settings, **timing)
    else:
        project.run("pulse_index", **settings, **timing)
