"""The steps from an arterial pressure to its pulses."""

import sigman


def provide_pulses(
    project: sigman.Project, pressure: sigman.Waveform | None, has_r: bool
) -> str | None:
    """Align the pressure if it is late, check it, and find its feet. Returns a name to pass on."""
    name = None if pressure is None else pressure.name
    if has_r and (aligned := project.provide("align_pressure", pressure=name).items) and name:
        name = aligned[0].name
    project.provide("check_pressure", pressure=name)
    project.provide("pressure_points", pressure=name)
    return name
