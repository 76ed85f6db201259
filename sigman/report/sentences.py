"""What the Methods say of each built-in step. The works that they cite are in references.py."""

from collections.abc import Callable, Mapping
from typing import Any

Settings = Mapping[str, Any]

_B = {
    "ensemble": "at the knee of the rise to C, on the median of the beats around",
    "lozano": "by a formula of the time from R to C (Lozano et al. 2007)",
    "zero_crossing": "at the last crossing of the cycle's mean before C",
    "fraction": "at {fraction_percent} % of C's height",
    "local_minimum": "at the last trough before C",
    "chord": "at the point farthest below a chord of {chord_ms} ms up to C (Drost et al. 2022)",
}
_C = {
    "ensemble": "its peak nearest to that of the beats around",
    "maximum": "its maximum in the first {within_percent} % of the cycle",
}
_X = {
    "ensemble": (
        "at the trough after C, guided by the beats around and by the usual length of systole "
        "(Weissler et al. 1968)"
    ),
    "minimum": "at the lowest dZ/dt after C",
    "first_minimum": "at the first trough after C",
}
_INDEX = {
    "pp": "the pulse pressure",
    "pp_et": "the pulse pressure times the ejection time",
    "contour": "the area of the pulse over the diastolic pressure in ejection (Wesseling 1983)",
    "trapezoid": "the area of the pulse over its chord in ejection",
    "regression": (
        "the area of the pressure over a reservoir pressure fitted to the impedance in late "
        "diastole (Wang et al. 2003)"
    ),
    "min_max": (
        "the area of the pressure over a reservoir pressure matched to the impedance at two "
        "points (Wang et al. 2003)"
    ),
}
_NOTCH = {
    "ensemble": (
        "where the pulse's fall levelled off, guided by the pulses around and by the usual "
        "ejection time (Weissler et al. 1968)"
    ),
    "first_minimum": "at the first trough after the pulse's peak",
}
_BY_SURFACE = "over the body's surface area (Mosteller 1987)."
_EWING = "(Ewing et al. 1985)"


def _by_method(start: str, texts: Mapping[str, str]) -> Callable[[Settings], str]:
    return lambda settings: f"{start} {texts.get(settings.get('method', ''), 'by {method}')}."


def _averaged(where: str) -> Callable[[Settings], str]:
    def sentence(settings: Settings) -> str:
        parts = [f"Beat values were averaged {where}"]
        if settings.get("bin_s"):
            parts[0] += ", in bins of {bin_s} s"
        doubtful = (
            "were included"
            if settings.get("include_doubtful", True)
            else "were left out unless they were accepted on review"
        )
        parts.append(f"Doubtful values {doubtful}")
        parts += ["Values 2 SD or more from a window's mean were dropped"] * bool(
            settings.get("drop_outliers")
        )
        parts += ["Beats that lacked one of {only_with} were dropped whole"] * bool(
            settings.get("only_with")
        )
        parts += ["Heart rate and cardiac output were weighted by time"] * bool(
            settings.get("by_time")
        )
        return ". ".join(parts) + "."

    return sentence


def _of_a_group(settings: Settings) -> str:
    tests = (
        "Changes from the baseline were tested by paired t-tests and Wilcoxon's signed-rank "
        "tests, without correction for their number."
    )
    impact = (
        " The group's impact factors came from the ratios of its means, with bootstrap confidence "
        "intervals."
    )
    return tests + impact * any("impact" in name for name in settings.get("results", ()))


def _at_markers(settings: Settings) -> str:
    epochs = settings.get("by_epoch")
    return _averaged(
        "over epochs of {epoch_s} s"
        if epochs
        else "from {before_s} s before each marker to {after_s} s after it"
    )(settings)


def _hrv(settings: Settings) -> str:
    ectopic = "interpolated" if settings.get("ectopic") == "interpolate" else "left out"
    trend = " after detrending by smoothness priors (Tarvainen et al. 2002)" * (
        settings.get("detrend") == "smoothness_priors"
    )
    bands = " (LF {lf_band} Hz, HF {hf_band} Hz)" * ("lf_band" in settings)
    return (
        f"Heart rate variability was computed from normal intervals{trend}, with those around "
        f"ectopic beats {ectopic}, and its spectrum after Welch 1967 at the beats' own "
        f"times{bands}."
    )


def _outliers(settings: Settings) -> str:
    classic = settings.get("method") == "classic"
    limit = "{limit_sd}" if settings.get("limit_sd") else "2" if classic else "4"
    nearby = "the median of the beats around (Pearson et al. 2016)"
    centre = "the recording's mean" if classic else nearby
    return f"Values of {{series}} that lay {limit} SD or more from {centre} were dropped."


def _butterworth(settings: Settings) -> str:
    what = {
        "lowpass": "low-passed at {cutoff_hz} Hz",
        "highpass": "high-passed at {cutoff_hz} Hz",
        "bandpass": "band-passed at {cutoff_hz}–{upper_hz} Hz",
        "bandstop": "cleared of {cutoff_hz}–{upper_hz} Hz",
    }[settings.get("kind", "lowpass")]
    return f"{{signal}} was {what} by a zero-phase Butterworth filter of order {{order}}."


def _beat_measure(settings: Settings) -> str:
    origin = "{from_point}" if settings.get("from_point") else "the beat's start"
    limit = "{to_point}" if settings.get("to_point") else "the next beat"
    part = (
        f"ms after {origin}"
        if settings.get("part_in") == "ms"
        else f"% of the time from {origin} to {limit}"
    )
    return f"The {{measure}} of {{signal}} was taken in each beat, within {{part}} {part}."


def _calibrated(settings: Settings) -> str:
    first = "beat" if settings.get("by") == "beat" else "marker"
    return f"{{series}} was scaled to equal {{reference}} at the first {first} that had both."


def _oscillometric(settings: Settings) -> str:
    where = (
        "at {systolic_fraction} and {diastolic_fraction} of that maximum (Geddes et al. 1982)"
        if settings.get("criterion", "fractions") == "fractions"
        else "at its steepest rise and fall"
    )
    return (
        "The oscillometric mean pressure lay at the maximum of the envelope of the cuff's pulses, "
        f"and the systolic and diastolic pressures {where}."
    )


def _velocity(settings: Settings) -> str:
    distance = {
        "direct_0.8": "0.8 of the direct distance (Van Bortel et al. 2012)",
        "subtracted": "the subtracted distance",
    }.get(settings.get("distance_is", ""), "the direct distance")
    distance += ", converted to the other kind by the height," * bool(settings.get("convert"))
    return f"Pulse wave velocity was {distance} over the transit time (Hidegová 2021)."


_UNUSABLE = (
    "Stretches in which a signal was flat, clipped, noisy or not locked to the heartbeat were "
    "found automatically and left out."
)
_IMPACT = (
    "With p, h and v for mean pressure, heart rate and stroke volume over their baselines, and r "
    "= p/(h·v), "
    "the change in pressure was shared out as H = ln h / ln p, V = ln v / ln p and R = ln r / ln "
    "p (Żyliński 2021)."
)

# An empty text is for an unlisted step that another's sentence covers.
SENTENCES: dict[str, str | Callable[[Settings], str]] = {
    "calibrate": "{signal} was calibrated as {a}·x + {b}.",
    "shift": "{signal} was moved in time by {seconds} s.",
    "butterworth": _butterworth,
    "combine_waveforms": "A waveform was computed as {first} {operation} {second}.",
    "mains_notch": "Hum at {mains_hz} Hz was removed from {signal} by zero-phase notch filters.",
    "moving_mean": "{signal} was smoothed by a moving mean of {window_ms} ms.",
    "moving_median": "{signal} was smoothed by a moving median of {window_ms} ms.",
    "derivative": "{signal} was differentiated by central differences.",
    "integral": "{signal} was integrated by trapezoids.",
    "invert": "{signal} was inverted.",
    "resample": "{signal} was resampled to {rate_hz} Hz.",
    "calibrate_pulse": (
        "{signal} was scaled to a mean pressure of {mean_pressure} mmHg and a diastolic pressure "
        "of {diastolic_pressure} mmHg."
    ),
    "marker_pulses": "Markers were placed at the onsets of the pulses in {marker}.",
    "trigger_phases": "Each time that {marker} was on made a phase.",
    "r_peaks": (
        "R peaks were detected from the energy of the band-passed ECG, after Pan and Tompkins "
        "1985, and chosen by their shape and rhythm."
    ),
    "heart_rate": "Each beat's heart rate came from its interval to the next.",
    "q_points": "The onset of the QRS complex was the end of the last level stretch before R.",
    "align_pressure": (
        "The monitor's delay of the pressure was found from the timing of its pulses against "
        "the R peaks, and taken out."
    ),
    "check_pressure": (
        "Stretches in which the pressure had no pulses, was noisy or left the limits of Sun et "
        "al. 2006 were found automatically and left out."
    ),
    "check_dzdt": _UNUSABLE,
    "check_impedance": _UNUSABLE,
    "pressure_points": "The foot of each pressure pulse was found by intersecting tangents.",
    "pressure_values": (
        "Systolic and diastolic pressure were the pulse's maximum and the minimum before it, "
        "and mean pressure its mean from foot to foot."
    ),
    "pulse_pressure": "Pulse pressure was systolic less diastolic pressure.",
    "dicrotic_notch": _by_method("The dicrotic notch was placed", _NOTCH),
    "dzdt": "dZ/dt was derived from the impedance.",
    "dzdt_filter": (
        "dZ/dt was low-passed at {cutoff_hz} Hz by a zero-phase Butterworth filter of order "
        "{order}."
    ),
    "adaptive_filter": (
        "{signal} was cleaned by a scaled Fourier linear combiner (Laguna et al. 1992; Barros "
        "et al. 1995)."
    ),
    "c_points": _by_method("The C point of dZ/dt was", _C),
    "b_points": _by_method("The start of ejection (B) was placed", _B),
    "x_points": _by_method("The end of ejection (X) was placed", _X),
    "lvet": "The ejection time ran from B to X.",
    "pep": "The pre-ejection period ran from the onset of the QRS complex to B.",
    "rb": "The RB interval ran from R to B.",
    "z0": "The base impedance was the mean from R to R.",
    "ensemble_table": (
        "dZ/dt was averaged over the normal beats of each {by}, and B, C and X were found on that "
        "average."
    ),
    "smooth_beats": "{series} was smoothed by a moving mean of {window_beats} beats.",
    "time_between": "The time from {first} to {second} was measured in each beat.",
    "even_series": "Beat values were interpolated at {rate_hz} Hz.",
    "beat_measure": _beat_measure,
    "combine_points": "Each beat was given the value of {first} {operation} {second}.",
    "reject_outliers": _outliers,
    "sv_kubicek": (
        "Stroke volume was computed after Kubicek et al. 1966, with a blood resistivity of "
        "{resistivity} Ω·cm."
    ),
    "sv_sramek": "Stroke volume was computed from the height after Sramek 1982.",
    "nyboer_volume": "Changes of volume were computed after Nyboer et al. 1950.",
    "doppler_volumes": (
        "The Doppler stroke volume was the area of the outflow tract times the mean "
        "velocity-time integral at each marker."
    ),
    "pulse_index": _by_method("A relative stroke volume was taken as", _INDEX),
    "reservoir_index": _by_method("A relative stroke volume was taken as", _INDEX),
    "model_flow": (
        "Stroke volume was computed from the pressure by a three-element model of the arteries, "
        "after Wesseling et al. 1993, with the aorta's area from Langewouters et al. 1984."
    ),
    "diastolic_decay": "An exponential was fitted to the last two thirds of each diastole.",
    "beat_alignment": (
        "The pressure monitor's own beats were aligned with the recording by their intervals."
    ),
    "monitor_beats": (
        "Beats, pressures and stroke volumes were those that the pressure monitor reported."
    ),
    "ppg_points": (
        "The foot of each photoplethysmographic pulse was found by intersecting tangents."
    ),
    "cardiac_output": "Cardiac output was heart rate times the stroke volume {stroke_volume}.",
    "peripheral_resistance": "Total peripheral resistance was mean pressure over cardiac output.",
    "calibrate_to_reference": _calibrated,
    "cardiac_index": f"The cardiac index was cardiac output {_BY_SURFACE}",
    "stroke_index": f"The stroke volume index was stroke volume {_BY_SURFACE}",
    "systolic_ratio": "PEP/LVET was the pre-ejection period over the ejection time.",
    "heather_index": "The Heather index was the peak of dZ/dt over the time from Q to that peak.",
    "steepest_pressure_rise": (
        "dP/dt max was the pressure's highest slope in the 0.2 s after its foot."
    ),
    "double_product": "The rate-pressure product was heart rate times systolic pressure.",
    "pulse_arrival": "The pulse's arrival in {signal} was timed in each beat (Hidegová 2021).",
    "transit_tables": "Transit times were averaged over {count} beats after each note.",
    "arterial_properties": (
        "The aorta's characteristic impedance and compliance came from the pulse wave velocity, "
        "for a uniform tube of {area_cm2} cm² and {length_cm} cm."
    ),
    "cuff_phases": (
        "The cuff's inflations, holds and deflations were found from its smoothed pressure."
    ),
    "cuff_pulses": "The pulses in the cuff were found by their steepest rises.",
    "auscultation": (
        "The auscultatory pressures were those of the cuff at the first and last Korotkoff sound "
        "of each deflation (Čermák 2015; Bulušek 2024)."
    ),
    "cuff_combined": (
        "An experimental diastolic pressure came from the systolic and mean pressures and the "
        "shape of the pulse in a cuff held above the systolic (Čermák 2015; Bulušek 2024)."
    ),
    "wave_velocity": _velocity,
    "cuff_oscillometric": _oscillometric,
    "breath_points": "Breaths were detected as the peaks of the low-passed respiratory signal.",
    "sinus_arrhythmia": (
        "Respiratory sinus arrhythmia was the longest interval of expiration less the shortest "
        "of inspiration, allowing a lag of {lag_s} s."
    ),
    "phases_between": "Phases were defined between markers as “{rule}”.",
    "marker_table": _at_markers,
    "phase_table": _averaged("within each phase"),
    "event_table": (
        "Responses were averaged over trials from {before_s} s before each marker to {after_s} "
        "s after it, less each trial's own baseline."
    ),
    "impact_table": _IMPACT,
    "method_impact": _IMPACT,
    "hrv": _hrv,
    "pressure_variability": (
        "The variability of the pressure was computed from normal beats, and its spectrum after "
        "Welch 1967."
    ),
    "baroreflex": (
        "Baroreflex sensitivity was the mean slope of sequences of three or more beats with "
        "steps of over {least_sbp_step} mmHg and {least_rr_step} ms and a correlation above "
        "{least_r}."
    ),
    "valsalva": (
        "The Valsalva ratio was the longest interval after the release over the shortest of the "
        f"strain {_EWING}."
    ),
    "deep_breathing": (
        f"The response to deep breathing was the mean range of heart rate in a breath {_EWING}."
    ),
    "standing": (
        "The response to standing was measured by the 30:15 ratio and the fall in systolic "
        f"pressure {_EWING}."
    ),
    "handgrip_response": f"The response to handgrip was the rise in diastolic pressure {_EWING}.",
    "comparison": (
        "Methods were compared with {reference} by their limits of agreement (Bland and Altman "
        "1986; Bland and Altman 2007), percentage error (Critchley and Critchley 1999) and "
        "four-quadrant plots (Saugel et al. 2015)."
    ),
    "group_summary": _of_a_group,
    **dict.fromkeys(
        [
            "line_pulses",
            "marker_lines",
            "breathing_wave",
            "breathing_rate",
            "reservoir_waves",
            "beat_pairs",
            "ewing_page",
            "cuff_oscillations",
            "sound_level",
            "korotkoff_sounds",
            "reading_review",
            "velocity_plot",
        ],
        "",
    ),
}
