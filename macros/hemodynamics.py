from typing import Literal

import sigman

from ._icg import filtered_dzdt, provide_points
from ._markers import provide_markers
from ._pressure import provide_pulses
from ._stroke_volume import provide_volumes, stroke_volume_in_use


@sigman.macro(title="Haemodynamics: the whole analysis")
def hemodynamics(
    project: sigman.Project,
    sv_method: Literal["kubicek", "sramek"] | None = None,
    b_method: Literal["ensemble", "lozano", "zero_crossing", "fraction", "local_minimum", "chord"]
    | None = None,
    x_method: Literal["ensemble", "minimum", "first_minimum"] | None = None,
    ecg: sigman.Waveform | None = None,
    pressure: sigman.Waveform | None = None,
    dzdt: sigman.Waveform | None = None,
    impedance: sigman.Waveform | None = None,
) -> None:
    """Run all that the recording's channels allow, up to the tables Markers and Impact.

    It says what it left out and why. Steps that are there already keep their settings, and
    corrections stay.

    Args:
        sv_method: The stroke volume behind CO, TPR and Impact. Empty is Kubicek's, if it is there.
        b_method: How to find B. Empty is `ensemble`, or the method chosen earlier.
        x_method: How to find X. Empty is `ensemble`, or the method chosen earlier.
        ecg: The ECG. Empty finds it by its role, as for the next three.
        pressure: The arterial pressure.
        dzdt: The impedance's derivative.
        impedance: Z or Z0.
    """
    has_r = _provide_r(project, ecg)
    has_pressure = pressure is not None or project.find("pressure") is not None
    if not has_r and not has_pressure:
        raise sigman.SigmanError(
            "The analysis needs an ECG or an arterial pressure to find the beats in. Give a "
            "channel the role ecg or pressure: in the window, or with --role NAME=ecg."
        )
    if has_pressure:
        project.provide("dicrotic_notch", pressure=provide_pulses(project, pressure, has_r))
    else:
        sigman.warn("There is no arterial pressure, so no SBP, DBP, MAP, TPR or impact factors.")
    roles = {each.role for each in project.waveforms.values()}
    if dzdt is None and impedance is None and not roles & {"dzdt", "impedance", "delta_z"}:
        sigman.warn("There is no impedance for a stroke volume, so no CO, TPR or impact factors.")
    elif not has_r:
        sigman.warn("B, C and X need R peaks, so without an ECG there is no stroke volume.")
    else:
        provide_points(project, filtered_dzdt(project, dzdt, impedance), b=b_method, x=x_method)
        provide_volumes(project, sv_method, impedance=impedance)
    provide_markers(project)
    project.provide("marker_table")
    if has_pressure and (stroke_volume := stroke_volume_in_use(project)):
        project.provide("impact_table", stroke_volume=stroke_volume)


def _provide_r(project: sigman.Project, ecg: sigman.Waveform | None) -> bool:
    beats = project.find("beat")
    imported = beats is not None and project.origin(beats, store="points") is None
    if ecg is not None or (project.find("ecg") and not imported):
        outcome = project.provide("r_peaks", ecg=ecg)
        if not len(project.points.get(project.find("beat") or "", ())):
            remedy = "To go by the pressure alone, take the role ecg from that channel."
            raise sigman.SigmanError(" ".join([*outcome.notes, remedy]))
    elif imported:
        project.provide("heart_rate")
    else:
        sigman.warn("There is no ECG, so the feet of the pressure pulses stand for the beats.")
    return project.find("beat") not in (None, f"Foot{project.suffix}", "Foot")
