"""What the Methods say of each built-in step, and the papers that they cite."""

from collections.abc import Callable, Mapping
from typing import Any

Settings = Mapping[str, Any]

# By the way they are cited. A sentence that holds a key brings its reference.
REFERENCES = {
    "Pan and Tompkins 1985": (
        "A real-time QRS detection algorithm. IEEE Trans Biomed Eng 32(3):230–236."
    ),
    "Kubicek et al. 1966": "Development and evaluation of an impedance cardiac output system.",
    "Sramek 1982": "Cardiac output by electrical impedance. Medical Electronics 13(2):93–97.",
    "Lozano et al. 2007": "Where to B in dZ/dt. Psychophysiology 44(1):113–119.",
    "Nyboer et al. 1950": "Circulation 2(6):811–821.",
    "Wesseling 1983": "Adv Cardiovasc Phys 5:16–52.",
    "Wesseling et al. 1993": "J Appl Physiol 74(5):2566–2573.",
    "Wang et al. 2003": "Am J Physiol Heart Circ Physiol 284(4):H1358–H1368.",
    "Laguna et al. 1992": "IEEE Trans Biomed Eng 39(10):1032–1044.",
    "Bland and Altman 1986": "Lancet 327(8476):307–310.",
    "Saugel et al. 2015": "Anesth Analg 121(2):514–524.",
    "Ewing et al. 1985": "Diabetes Care 8(5):491–498.",
    "Żyliński 2021": "Doctoral thesis, Warsaw University of Technology.",
}

_B = {
    "ensemble": "at the knee of the rise to C, on the median of the beats around",
    "lozano": "by a formula of the time from R to C (Lozano et al. 2007)",
    "zero_crossing": "at the last crossing of the cycle's mean before C",
    "fraction": "at {fraction_percent} % of C's height",
    "local_minimum": "at the last trough before C",
    "chord": "at the point farthest below a chord of {chord_ms} ms up to C",
}
_C = {
    "ensemble": "its peak nearest to that of the beats around",
    "maximum": "its maximum in the first {within_percent} % of the cycle",
}
_X = {
    "ensemble": "at the trough after C, guided by the beats around",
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


def _at_markers(settings: Settings) -> str:
    epochs = settings.get("by_epoch")
    return _averaged(
        "over epochs of {epoch_s} s"
        if epochs
        else "from {before_s} s before each marker to {after_s} s after it"
    )(settings)


def _hrv(settings: Settings) -> str:
    ectopic = "interpolated" if settings.get("ectopic") == "interpolate" else "left out"
    trend = " after detrending by smoothness priors" * (
        settings.get("detrend") == "smoothness_priors"
    )
    bands = " (LF {lf_band} Hz, HF {hf_band} Hz)" * ("lf_band" in settings)
    return (
        f"Heart rate variability was computed from normal intervals{trend}, with those around "
        "ectopic "
        f"beats {ectopic}, and its spectrum by Welch's method at the beats' own times{bands}."
    )


def _outliers(settings: Settings) -> str:
    classic = settings.get("method") == "classic"
    limit = "{limit_sd}" if settings.get("limit_sd") else "2" if classic else "4"
    centre = "the recording's mean" if classic else "the median of the beats around"
    return f"Values of {{series}} that lay {limit} SD or more from {centre} were dropped."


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

# An empty text is for a step that needs no word.
SENTENCES: dict[str, str | Callable[[Settings], str]] = {
    "calibrate": "{signal} was calibrated as {a}·x + {b}.",
    "shift": "{signal} was moved in time by {seconds} s.",
    "r_peaks": (
        "R peaks were detected from the energy of the band-passed ECG, after Pan and Tompkins "
        "1985, and chosen by their shape and rhythm."
    ),
    "align_pressure": (
        "The monitor's delay of the pressure was found from the timing of its pulses against "
        "the R peaks, and taken out."
    ),
    "check_pressure": _UNUSABLE,
    "check_dzdt": _UNUSABLE,
    "check_impedance": _UNUSABLE,
    "pressure_points": "The foot of each pressure pulse was found by intersecting tangents.",
    "pressure_values": (
        "Systolic and diastolic pressure were the pulse's maximum and the minimum before it, "
        "and mean pressure its mean from foot to foot."
    ),
    "dzdt": "dZ/dt was derived from the impedance.",
    "dzdt_filter": (
        "dZ/dt was low-passed at {cutoff_hz} Hz by a zero-phase Butterworth filter of order "
        "{order}."
    ),
    "adaptive_filter": (
        "{signal} was cleaned by a scaled Fourier linear combiner (Laguna et al. 1992)."
    ),
    "c_points": _by_method("The C point of dZ/dt was", _C),
    "b_points": _by_method("The start of ejection (B) was placed", _B),
    "x_points": _by_method("The end of ejection (X) was placed", _X),
    "lvet": "The ejection time ran from B to X.",
    "pep": "The pre-ejection period ran from the onset of the QRS complex to B.",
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
        "after Wesseling et al. 1993."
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
        "The variability of the pressure was computed from normal beats, and its spectrum by "
        "Welch's method."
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
        "1986), percentage error and four-quadrant plots (Saugel et al. 2015)."
    ),
    "group_summary": (
        "Changes from the baseline were tested by paired t-tests and Wilcoxon's signed-rank "
        "tests, without correction for their number. "
        "The group's impact factors came from the ratios of its means, with bootstrap confidence "
        "intervals."
    ),
    **dict.fromkeys(
        [
            "heart_rate",
            "pulse_pressure",
            "dicrotic_notch",
            "q_points",
            "rb",
            "z0",
            "marker_pulses",
            "line_pulses",
            "marker_lines",
            "breathing_wave",
            "breathing_rate",
            "reservoir_waves",
            "beat_pairs",
            "ewing_page",
        ],
        "",
    ),
}
