from typing import Annotated, Literal

import sigman


@sigman.macro(title="Auscultatory pressure")
def cuff_auscultatory(
    project: sigman.Project,
    sound: sigman.Waveform | None = None,
    cuff: sigman.Waveform | None = None,
    band: Literal["auto", "40-80", "lowpass"] = "auto",
    mains_hz: Annotated[float | None, sigman.Param(unit="Hz", min=10)] = None,
    threshold: Annotated[float | None, sigman.Param(min=0)] = None,
    times_noise: Annotated[float, sigman.Param(min=1)] = 5.0,
    drop_strays: bool = True,
) -> None:
    """Korotkoff sounds as points, and the table Auscultation: SBP, DBP and HR for each deflation.

    Args:
        sound: The microphone. Empty finds it by its role.
        cuff: The cuff's pressure. Empty finds it by its role.
        band: The octave in which the sounds are clearest, an FIR band-pass of 40–80 Hz, or a
            Butterworth low-pass at 500 Hz.
        mains_hz: The hum to take out. Empty takes out both 50 and 60 Hz.
        threshold: The level that a sound must pass, as read in the lane Sound level.
        times_noise: Without a threshold: how many times the noise level it is. Fainter sounds
            still count where they carry on the run, beat by beat.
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
