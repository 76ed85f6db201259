"""The steps from B, C and X to cardiac output."""

from typing import Any

import sigman


def stroke_volume_in_use(project: sigman.Project) -> str | None:
    """The name of the stroke volume that CO is computed from, or else of the first there is."""
    steps = [step for step in project.steps if step.procedure == "cardiac_output"]
    for step in sorted(steps, key=lambda each: each.suffix != project.suffix):
        return getattr(step.inputs.get("stroke_volume"), "name", None)
    return next(
        (
            name
            for name in project.points
            if name.startswith("SV_") and not name.endswith("_monitor")
        ),
        None,
    )


def provide_volumes(
    project: sigman.Project,
    method: str | None,
    *,
    impedance: sigman.Waveform | None = None,
    height_cm: float | None = None,
    **kubicek: Any,
) -> None:
    """Z0, both stroke volumes, CO and TPR. What lacks a subject field waits for it."""
    if impedance is None and project.find("impedance") is None and "Z0" not in project.points:
        sigman.warn(
            "There is no stroke volume, as no channel holds the base impedance Z0. "
            "If one does, give it the role impedance."
        )
        return
    if impedance is not None or project.find("impedance"):
        project.provide("check_impedance", impedance=impedance)
    project.provide("z0", impedance=impedance)
    project.provide("sv_kubicek", **kubicek)
    project.provide("sv_sramek", height_cm=height_cm)
    names = {each: f"SV_{each.capitalize()}{project.suffix}" for each in ("kubicek", "sramek")}
    if method is None:
        known = [name for name in (stroke_volume_in_use(project), *names.values()) if name]
        chosen = next((name for name in known if name in project.points), names["kubicek"])
        if chosen == names["sramek"] and names["kubicek"] not in project.points:
            sigman.warn("CO and TPR come from Sramek's stroke volume, as Kubicek's is missing.")
    else:
        chosen = names[method]
    project.provide("heart_rate")
    project.provide("cardiac_output", stroke_volume=chosen)
