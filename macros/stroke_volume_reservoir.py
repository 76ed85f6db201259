from typing import Any, Literal

import sigman

from ._icg import filtered_dzdt, provide_points
from ._pressure import provide_pulses


@sigman.macro(title="Stroke volume from the pressure")
def stroke_volume_reservoir(
    project: sigman.Project,
    method: Literal["pp", "pp_et", "contour", "trapezoid", "regression", "min_max"] = "contour",
    ejection_end: Literal["notch", "lvet", "x"] = "notch",
    pressure: sigman.Waveform | None = None,
    delta_z: sigman.Waveform | None = None,
    onsets: Literal["minima", "foot_b"] = "minima",
    match: Literal["end", "midway"] = "end",
) -> None:
    """An index that is proportional to stroke volume: SV_<method>, relative until calibrated.

    Args:
        method: `pp` is the pulse pressure, and `pp_et` that times the ICG's LVET. `contour` is the
            area over DBP in ejection, and `trapezoid` the area over the line between its ends.
            `regression` and `min_max` take the area over a reservoir pressure that is shaped like
            ΔZ, and also give the waveforms Pwk and Pex.
        ejection_end: The notch, the onset plus the ICG's LVET, or X. X fits only a
            pressure that is not delayed.
        pressure: The arterial pressure. Empty finds it by its role.
        delta_z: ΔZ or Z, for the last two methods. Empty finds it by its role.
        onsets: For the last two methods, where the pressure and ΔZ are lined up: on their minima,
            or on the pressure's foot and the ICG's B, which scatters less.
        match: For `min_max`, where the pressure meets ΔZ's maximum: at the end of ejection, or
            midway between SBP and the notch, which is there only to repeat old work.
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
