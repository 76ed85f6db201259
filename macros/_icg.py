"""The steps from an impedance channel to B, C and X."""

from typing import Any

import sigman


def filtered_dzdt(
    project: sigman.Project,
    chosen: sigman.Waveform | None = None,
    impedance: sigman.Waveform | None = None,
) -> str:
    """The name of the low-passed dZ/dt, which is derived from Z or ΔZ if it was not recorded."""
    if chosen is None:
        name = _current_dzdt(project, impedance)
    elif chosen.role in ("impedance", "delta_z"):
        name = _made(project, "dzdt", signal=chosen.name)
    else:
        name = chosen.name
    lineage = _lineage(project, name)
    unfiltered = next(each for each, made_by in lineage.items() if made_by != "dzdt_filter")
    project.provide("check_dzdt", dzdt=unfiltered)
    if "dzdt_filter" in lineage.values():
        return name
    return _made(project, "dzdt_filter", dzdt=name)


def _current_dzdt(project: sigman.Project, impedance: sigman.Waveform | None) -> str:
    """The recorded dZ/dt, or else that of the impedance as it is now calibrated or shifted."""
    roles = {name: each.role for name, each in project.waveforms.items()}
    lineages = {name: _lineage(project, name) for name, role in roles.items() if role == "dzdt"}
    if any("dzdt" not in each.values() for each in lineages.values()):
        name = str(project.find("dzdt"))
        segments = {[*_lineage(project, n)][-1] for n, role in roles.items() if role == "impedance"}
        if impedance is not None and segments - _lineage(project, impedance.name).keys():
            sigman.warn(
                f"'{impedance.name}' is paired with '{name}'. If that is wrong, choose its dZ/dt "
                "too."
            )
        return name
    named = impedance is not None and (project.suffix or "delta_z" not in roles.values())
    derived = _made(project, "dzdt", signal=impedance if named else None)
    order = [ref.name for step in project.steps for ref in step.outputs.values()]
    later = [name for name, each in lineages.items() if derived in each]
    return max(later, key=order.index, default=derived)


def _lineage(project: sigman.Project, name: str) -> dict[str, str | None]:
    """A waveform and those it came from, back to the source, each with its procedure."""
    step = project.origin(name, store="waveforms")
    above = [ref.name for ref in step.named_inputs() if ref.store == "waveforms"] if step else []
    return {name: step.procedure if step else None} | (_lineage(project, above[0]) if above else {})


def _made(project: sigman.Project, what: str, **inputs: Any) -> str:
    """A step's result. It keeps its settings and, if it cannot run, raises the cause."""
    return (project.provide(what, **inputs).items or project.run(what, **inputs).items)[0].name


def provide_beats(project: sigman.Project) -> None:
    if project.find("beat") in (None, "Foot"):
        project.run("r_peaks")


def provide_points(project: sigman.Project, dzdt: str, **methods: str | None) -> None:
    """C, B and X, and the intervals between them. A method that is not given stays as it is."""
    for point in "cbx":
        project.provide(f"{point}_points", dzdt=dzdt, method=methods.get(point))
    project.provide("lvet")
    found_q = project.find("ecg") and project.provide("q_points").items
    project.provide("pep" if found_q or "Q" in project.points else "rb")
