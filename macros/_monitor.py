"""The steps from a monitor's table of beats alone to cardiac output."""

import sigman


def lone_monitor_columns(project: sigman.Project) -> list[str]:
    """The table's columns, if there is no signal or other file to take the beats from."""
    roles = {each.role for each in project.waveforms.values()}
    beats = project.find("beat")
    maker = project.origin(beats, store="points") if beats else None
    if roles & {"ecg", "pressure"} or (
        beats and getattr(maker, "procedure", "") != "monitor_beats"
    ):
        return []
    return [n for n, each in project.points.items() if n.endswith("_monitor") and each.role is None]


def provide_from_monitor(project: sigman.Project, columns: list[str]) -> None:
    made = {ref.name for ref in project.provide("monitor_beats", columns=columns).items}
    project.provide("heart_rate")
    if {f"SBP{project.suffix}", f"DBP{project.suffix}"} <= made:
        project.provide("pulse_pressure")
    else:
        sigman.warn("The monitor's table has no pressures, so no TPR or impact factors.")
    if (volume := f"SV_Monitor{project.suffix}") in made:
        project.provide("cardiac_output", stroke_volume=volume)
