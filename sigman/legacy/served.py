"""The procedures that old scripts call by name."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from sigman.dsp.filters import runs
from sigman.legacy.procedure_files import InvalidArgumentError
from sigman.legacy.serving import Call, Served
from sigman.model.beats import Beats
from sigman.model.points import PointSet

SERVED: dict[str, Served] = {}
_Serve = Callable[[Call], Any]
_IGNORED = {"threshold_fraction": 0.4, "threshold_period": 2, "safe_period": 0.2}
_BANDS = {"low": "lowpass", "high": "highpass", "band": "bandpass", "stop": "bandstop"}
_OPERATIONS: dict[str, Any] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_OPERATIONS |= {"/": np.divide, "sqr": lambda a, _: np.sqrt(a)}


def _serve(
    name: str, inputs: str, serve: _Serve, defaults: dict[str, Any] | None = None, output: str = ""
) -> None:
    waves, _, points = inputs.partition(";")
    kind, _, rest = name.partition("_")
    about = f"{rest.replace('_', ' ')}, served by Sigman's built-in procedures."
    SERVED[name] = Served(
        kind, about, waves.split(), points.split(), defaults or {}, output or rest, serve
    )


def _butterworth(call: Call) -> Any:
    kind, given = str(call.arguments["btype"]), call.arguments["Wn"]
    edges = [*(given if isinstance(given, list | tuple) else str(given).split(",")), None]
    settings = {"cutoff_hz": edges[0], "upper_hz": edges[1], "order": call.arguments["N"]}
    return call.result("butterworth", kind=_BANDS.get(kind, kind), **settings)


def _window(what: str, samples: Callable[[float], float]) -> _Serve:
    def serve(call: Call) -> Any:
        width = samples(call.number("Sample count")) / call.waveforms["signal"].rate
        return call.result(what, window_ms=1000 * width)

    return serve


def _adaptive(call: Call) -> Any:
    call.anchor("R")
    return call.result("adaptive_filter", mu=call.number("u"), harmonics=0)


def _pressure(name: str) -> _Serve:
    def serve(call: Call) -> Any:
        call.set_role("signal", "pressure")
        call.run("pressure_points")
        return call.result("dicrotic_notch") if name == "Notch" else call.points[name]

    return serve


def _maximum(call: Call) -> Any:
    call.anchor("R")
    return call.result(
        "beat_measure", part=(call.number("Blind spot [%]"), call.number("Time after R [%]"))
    )


def _mean(call: Call) -> Any:
    call.anchor("R")
    return call.result("beat_measure", measure="mean")


def _b(method: str) -> _Serve:
    def serve(call: Call) -> Any:
        call.anchor("R")
        if method == "lozano":
            call.join("dzdtmax", "C")
        else:
            call.run("c_points", dzdt="signal", method="maximum")
        return call.result("b_points", dzdt="signal", method=method)

    return serve


def _x(method: str, peaks: str, limit: str, to_percent: float) -> _Serve:
    def serve(call: Call) -> Any:
        call.anchor(peaks)
        call.join(peaks, "C")
        return call.result(
            "x_points", dzdt="signal", method=method, within_percent=to_percent * call.number(limit)
        )

    return serve


def _stroke_volume(what: str, **names: str) -> _Serve:
    def serve(call: Call) -> Any:
        call.anchor("B_ICG")
        for name, as_name, unit in (
            ("B_ICG", "B", ""),
            ("X_ICG", "X", ""),
            ("dZ/dtmax", "C", "ohm/s"),
        ):
            call.join(name, as_name, unit)
        call.join("Z0", "Z0", "ohm", either_side=True)
        call.run("lvet")
        return call.result(what, **{name: call.number(old) for name, old in names.items()})

    return serve


def _trapezoid(call: Call) -> Any:
    call.anchor("DBP")
    call.join("DBP", "DBP")
    call.join("ET", "ET", "s", either_side=True)
    return call.result(
        "pulse_index", pressure="signal", method="trapezoid", ejection_end="lvet", lvet="ET"
    )


def _delays(call: Call) -> PointSet:
    call.anchor("a")
    call.join("b", "b")
    return call.result("time_between", first="R", second="b").in_unit("s")


def _velocities(call: Call) -> PointSet:
    delays = _delays(call)
    return delays.with_values(
        call.number("distance") / np.where(delays.values > 0, delays.values, np.nan)
    )


def _arithmetic(call: Call) -> PointSet:
    if (operation := _OPERATIONS.get(str(call.arguments["Operation"]).strip())) is None:
        raise InvalidArgumentError(f"Operation must be one of {' '.join(_OPERATIONS)}.")
    times = call.anchor("a")
    sets = call.join("a", "a"), call.join("b", "b", either_side=True)
    with np.errstate(all="ignore"):
        return PointSet(times, operation(*map(Beats(call.points["R"]).values_of, sets)))


def _pulses(call: Call) -> PointSet:
    signal, which = call.waveforms["signal"], call.number("Begin or end")
    if which not in (1, 2, 3):
        raise InvalidArgumentError("'Begin or end' must be 1 for starts, 2 for ends or 3 for both.")
    times_mean = call.number("multiply mean")
    level = times_mean * np.nanmean(signal.values) if times_mean else call.number("treshold")
    edges = (runs(signal.values > level) - [0, 1])[:, {1: [0], 2: [1], 3: [0, 1]}[int(which)]]
    return signal.points_at(signal.start + edges.ravel() / signal.rate)


def _heart_rate(call: Call) -> float:
    if len(times := call.given["r"].data_x) < 2:
        raise InvalidArgumentError("A heart rate needs two R peaks in the range. Make it longer.")
    return float(60 / np.diff(times).mean())


_serve("modify_filter_butterworth", "", _butterworth, {"N": 3, "Wn": 30, "btype": "lowpass"})
_serve("modify_mean_filter", "", _window("moving_mean", float), {"Sample count": 5})
_serve(
    "modify_median_filter",
    "",
    _window("moving_median", lambda half: 2 * half + 1),
    {"Sample count": 2},
)
_serve(
    "modify_signal_calibration",
    "",
    lambda c: c.result("calibrate", a=c.number("a"), b=c.number("b")),
    {"a": 1, "b": 0},
)
_serve("modify_adaptive_filter", "; R", _adaptive, {"u": 0.05})
_serve(
    "points_r_simple", "ecg", lambda call: call.result("r_peaks", "R", ecg="signal"), _IGNORED, "r"
)
_serve("points_sbp_simple", "bp", _pressure("SBP"), _IGNORED, "sbp")
_serve("points_dbp_simple", "bp", _pressure("DBP"), _IGNORED, "dbp")
_serve(
    "points_dn_net",
    "bp ecg; sbp",
    _pressure("Notch"),
    {"net": "", "focus_range": "", "test_every": ""},
    "dn",
)
_serve("points_max_after_r", "Signal; R", _maximum, {"Time after R [%]": 35, "Blind spot [%]": 0})
_serve("points_mean_value_in_cardiac_cycle", "Signal; R", _mean)
_serve("points_B_ICG_Lozaano_Equation", "Signal; R dzdtmax", _b("lozano"), output="B_ICG")
_serve("points_B_ICG_cross_0", "Signal; R dzmean", _b("zero_crossing"), output="B_ICG")
_serve("points_B_ICG_15%max", "Signal; R dzmean", _b("fraction"), output="B_ICG")
_serve("points_B_ICG_first_min_befor_max", "Signal; R", _b("local_minimum"), output="B_ICG")
_serve(
    "points_X_ICG_minimum",
    "Signal; dzmax",
    _x("minimum", "dzmax", "Time", 100),
    {"Time": 0.35},
    "X_ICG",
)
_serve(
    "points_X_ICG_first_minimum",
    "Signal; points",
    _x("first_minimum", "points", "Time limit [%]", 1),
    {"Time limit [%]": 45, "Sample count": 1},
    "X_ICG",
)
_ICG = "; dZ/dtmax Z0 B_ICG X_ICG"
_kubicek = _stroke_volume("sv_kubicek", electrode_distance_cm="L0", resistivity="p")
_serve("points_SV_ICG_Kubicek_formula", _ICG, _kubicek, {"L0": "", "p": 135}, "SV")
_serve(
    "points_SV_ICG_Sramek_formula",
    _ICG,
    _stroke_volume("sv_sramek", height_cm="height"),
    {"height": ""},
    "SV",
)
_serve("points_SV_Konturography-Wang", "AP; DBP ET", _trapezoid, output="SV")
_serve("points_time_diference", "; a b", _delays)
_serve(
    "points_pulse_detection",
    "Signal",
    _pulses,
    {"treshold": 0.5, "multiply mean": 0, "Begin or end": 1},
)
_serve("points_estimate_PWV", "; a b", _velocities, {"distance": ""}, "PWV")
_serve("points_aritmetic", "; a b", _arithmetic, {"Operation": "+"})
_serve("parameter_heart_rate", "; r", _heart_rate, output="hr")
