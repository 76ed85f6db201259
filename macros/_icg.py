"""The steps from an impedance channel to B, C and X."""

import sigman


def filtered_dzdt(project: sigman.Project, chosen: sigman.Waveform | None = None) -> str:
    """The name of the low-passed dZ/dt, which is derived from Z or ΔZ if it was not recorded."""
    name = chosen.name if chosen is not None else project.find("dzdt")
    if name is None or (chosen is not None and chosen.role in ("impedance", "delta_z")):
        name = project.run("dzdt", signal=name).items[0].name
    step = project.origin(name, store="waveforms")
    if step and step.procedure == "dzdt_filter":
        return name
    return project.run("dzdt_filter", dzdt=name).items[0].name


def provide_beats(project: sigman.Project) -> None:
    if project.find("beat") in (None, "Foot"):
        project.run("r_peaks")


def provide_points(project: sigman.Project, dzdt: str, **methods: str | None) -> None:
    """C, B and X, and the intervals between them. A method that is not given stays as it is."""
    for point in "cbx":
        project.provide(f"{point}_points", dzdt=dzdt, method=methods.get(point))
    project.provide("lvet")
    if project.find("ecg"):
        project.provide("q_points")
    project.provide("pep" if "Q" in project.points else "rb")
