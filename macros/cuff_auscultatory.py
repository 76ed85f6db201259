from typing import Annotated, Literal

import sigman

_BANDS = {
    "auto": ("Automatic", "The octave in which the sounds are clearest."),
    "40-80": ("40–80 Hz", "An FIR band-pass."),
    "lowpass": ("Below 500 Hz", "A Butterworth low-pass."),
}


@sigman.macro(title="Auscultatory pressure")
def cuff_auscultatory(
    project: sigman.Project,
    sound: sigman.Waveform | None = None,
    cuff: sigman.Waveform | None = None,
    band: Annotated[
        Literal["auto", "40-80", "lowpass"], sigman.Param(label="Frequency band", choices=_BANDS)
    ] = "auto",
    mains_hz: Annotated[float | None, sigman.Param(unit="Hz", min=10)] = None,
    threshold: Annotated[float | None, sigman.Param(min=0)] = None,
    times_noise: Annotated[
        float, sigman.Param(min=1, label="Threshold over the noise", only_if={"threshold": (None,)})
    ] = 5.0,
    drop_strays: Annotated[bool, sigman.Param(label="Drop stray sounds")] = True,
) -> None:
    """Korotkoff sounds as points, and the table Auscultation: SBP, DBP and HR for each deflation.

    Args:
        sound: The microphone. Empty finds it by its role.
        cuff: The cuff's pressure. Empty finds it by its role.
        band: The frequencies in which the sounds are sought.
        mains_hz: The hum to take out. Empty takes out both 50 and 60 Hz.
        threshold: The level that a sound must pass, as read in the lane Sound level.
        times_noise: How many times the noise level a sound must reach, where no threshold is given.
            Fainter sounds still count where they carry on the run, beat by beat.
        drop_strays: Drop early and late sounds that lie over 3 s from the rest, or off the beat.
    """
    level = project.run("sound_level", sound=sound, band=band, mains_hz=mains_hz).items[0].name
    project.run(
        "korotkoff_sounds",
        level=level,
        sound=sound,
        cuff=cuff,
        threshold=threshold,
        times_noise=times_noise,
        drop_strays=drop_strays,
    )
    project.run("auscultation", cuff=cuff, level=level)
