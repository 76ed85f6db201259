import sigman


def stroke_volume_in_use(project: sigman.Project, suffix: str = "") -> str | None:
    """The name of the stroke volume that CO is computed from, or else of the first there is."""
    for step in project.steps:
        if step.procedure == "cardiac_output" and step.suffix == suffix:
            return getattr(step.inputs.get("stroke_volume"), "name", None)
    return next((name for name in project.points if name.startswith("SV_")), None)
