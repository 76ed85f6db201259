from typing import Annotated, Literal

import sigman


@sigman.macro
def pulse_wave_velocity(
    project: sigman.Project,
    proximal: sigman.Waveform,
    distal: sigman.Waveform,
    distance_cm: Annotated[float, sigman.Param(unit="cm", min=1, max=250)],
    distance_is: Literal["direct", "direct_0.8", "subtracted"] = "direct",
    notch_to_carotid_cm: Annotated[float | None, sigman.Param(unit="cm", min=0, max=40)] = None,
    convert: bool = False,
    kind: Literal["impedance", "dzdt", "foot"] | None = None,
) -> None:
    """Transit and PWV in each beat, between two sites. For a further pair, give a suffix.

    Args:
        proximal: The channel nearer to the heart.
        distal: The farther one.
        distance_cm: Between the sites or, if subtracted, from the sternal notch to the distal one.
        distance_is: `direct_0.8` takes 80 % of the direct distance.
        notch_to_carotid_cm: What a subtracted distance is shortened by.
        convert: Turn a subtracted distance into a direct one, or the reverse, by the height.
        kind: How the pulses are timed; see pulse_arrival. Empty goes by role and unit.
    """
    if proximal.name == distal.name:
        raise sigman.SigmanError("The two sites are one channel. Choose another as distal.")
    near, far = (
        project.run("pulse_arrival", signal=each, kind=kind, suffix="").items[0].name
        for each in (proximal, distal)
    )
    project.run(
        "wave_velocity",
        proximal=near,
        distal=far,
        distance_cm=distance_cm,
        distance_is=distance_is,
        notch_to_carotid_cm=notch_to_carotid_cm,
        convert=convert,
    )
    project.run("velocity_plot")
    project.provide("marker_table", suffix="")
