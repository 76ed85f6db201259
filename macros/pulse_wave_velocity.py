from typing import Annotated, Literal

import sigman

_DISTANCES = {
    "direct": ("Direct", "Straight from one site to the other."),
    "direct_0.8": (
        "80 % of direct",
        "Straight from one site to the other, of which 80 % is taken.",
    ),
    "subtracted": (
        "Subtracted",
        "From the sternal notch to the distal site, less from the notch to the carotid.",
    ),
}


@sigman.macro
def pulse_wave_velocity(
    project: sigman.Project,
    proximal: Annotated[sigman.Waveform, sigman.Input(label="Proximal channel")],
    distal: Annotated[sigman.Waveform, sigman.Input(label="Distal channel")],
    distance_cm: Annotated[float, sigman.Param(unit="cm", min=1, max=250)],
    distance_is: Annotated[
        Literal["direct", "direct_0.8", "subtracted"],
        sigman.Param(label="Kind of distance", choices=_DISTANCES),
    ] = "direct",
    notch_to_carotid_cm: Annotated[
        float | None,
        sigman.Param(
            unit="cm",
            min=0,
            max=40,
            label="Sternal notch to carotid",
            only_if={"distance_is": ("subtracted",)},
        ),
    ] = None,
    convert: Annotated[
        bool,
        sigman.Param(
            label="Convert the distance", only_if={"distance_is": ("direct", "subtracted")}
        ),
    ] = False,
    kind: Annotated[
        Literal["impedance", "dzdt", "foot"] | None, sigman.Param(like="pulse_arrival.kind")
    ] = None,
) -> None:
    """Transit and PWV in each beat, between two sites. For a further pair, give a suffix.

    Args:
        proximal: The channel nearer to the heart.
        distal: The channel farther from the heart.
        distance_cm: Between the sites or, if subtracted, from the sternal notch to the distal one.
        distance_is: How the distance was measured.
        notch_to_carotid_cm: What a subtracted distance is shortened by.
        convert: Turn a subtracted distance into a direct one, or the reverse, by the height.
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
