import numpy as np
import pytest
from sigman.analyzer import InvalidArgumentError, InvalidProcedureError

import sigman
from sigman.legacy.converting import as_points, as_wave

analyzer = sigman.analyzer
HEAD = "description = 'Old.'\nauthor = 'a lab'\narguments = {'The gain': 'A factor'}\ndefault_arguments = {'The gain': '2'}\n"  # noqa: E501
OLD = {
    "modify_2x-gain": "procedure_type = 'modify'\n"
    "def execute(wave, points, begin, end, arguments):\n"
    "    wave.data *= float(arguments['The gain'])\n"
    "    return wave.data_slice(begin, end)\n",
    "points_r_simple": "procedure_type = 'points'\noutput_type = 'double'\n"
    "required_waves, required_points = [''], ['B_ICG', 'X_ICG']\n"
    "def execute(waves, points, begin, end, arguments):\n"
    "    b, x = points['B_ICG'].data_x, points['X_ICG'].data_x\n"
    "    return b, 2000 * (x - b)\n",
    "parameter_count": "procedure_type = 'parameter'\nrequired_points = ['r']\n"
    "def execute(waves, points, begin, end, arguments):\n"
    "    return len(points['r'].slice_range(begin, end))\n",
}


def test_old_procedures_are_ordinary_steps(analysed, plugin_folder):
    for name, text in OLD.items():
        (plugin_folder / "procedures" / f"{name}.py").write_text(HEAD + text, encoding="utf-8")
    analysed.run("modify_2x-gain", signal="Z", output="Z3", **{"The gain": "3"})
    np.testing.assert_array_equal(
        analysed.waveforms["Z3"].values, 3 * analysed.waveforms["Z"].values
    )
    analysed.run("points_r_simple")
    analysed.run("parameter_count")
    analysed.remove_point("B", analysed.points["B"].times[4])
    np.testing.assert_allclose(
        analysed.tables["Markers"]["double"], 2 * analysed.tables["Markers"]["LVET"]
    )
    assert analysed.tables["parameter_count"]["value"][0] == len(analysed.points["R"])
    assert analyzer.import_procedure("points_r_simple").author == "a lab"
    for _ in range(4):
        analysed.undo()
    assert "Z3" not in analysed.waveforms


def test_an_old_macro_with_a_relative_import_goes_out_of_date(analysed, plugin_folder):
    folder = plugin_folder / "macros" / "My macro"
    folder.mkdir(parents=True)
    (folder / "helper.py").write_text("SHIFT = 0.25", encoding="utf-8")
    (folder / "start.py").write_text(
        "from .helper import SHIFT\n"
        "def execute(data):\n"
        "    r, wave = data.points['R'], data.waves['ECG'].copy()\n"
        "    wave.type = 'twin'\n"
        "    return [[r.data_x + SHIFT, r.data_y, 'later']], [wave]\n",
        encoding="utf-8",
    )
    r = analysed.points["R"].times
    analysed.run("My macro")
    analysed.remove_point("R", r[3])
    np.testing.assert_array_equal(analysed.points["later"].times, r + 0.25)
    assert "twin" in analysed.waveforms and any("Run it again" in note for note in analysed.notes)
    analysed.run("My macro")
    assert len(analysed.points["later"]) == len(r) - 1


ICG = {"dZ/dtmax": "C", "Z0": "Z0", "B_ICG": "B", "X_ICG": "X"}
# An old name, its wave, points and arguments, and the step of today that gives the same.
SAME_AS = [
    ("r_simple", "ECG", {}, {}, "r_peaks", {}),
    ("sbp_simple", "Pressure", {}, {}, "SBP", None),
    ("dbp_simple", "Pressure", {}, {}, "DBP", None),
    ("dn_net", "Pressure", {"sbp": "SBP"}, {}, "Notch", None),
    ("max_after_r", "dZ/dt filtered", {"R": "R"}, {}, "c_points", {"method": "maximum"}),
    ("mean_value_in_cardiac_cycle", "Z", {"R": "R"}, {}, "Z0", None),
    (
        "B_ICG_Lozaano_Equation",
        "dZ/dt filtered",
        {"R": "R", "dzdtmax": "C"},
        {},
        "b_points",
        {"method": "lozano"},
    ),
    (
        "B_ICG_cross_0",
        "dZ/dt filtered",
        {"R": "R", "dzmean": "R"},
        {},
        "b_points",
        {"method": "zero_crossing"},
    ),
    (
        "B_ICG_15%max",
        "dZ/dt filtered",
        {"R": "R", "dzmean": "R"},
        {},
        "b_points",
        {"method": "fraction"},
    ),
    (
        "B_ICG_first_min_befor_max",
        "dZ/dt filtered",
        {"R": "R"},
        {},
        "b_points",
        {"method": "local_minimum"},
    ),
    ("X_ICG_minimum", "dZ/dt filtered", {"dzmax": "C"}, {}, "x_points", {"method": "minimum"}),
    (
        "X_ICG_first_minimum",
        "dZ/dt filtered",
        {"points": "C"},
        {},
        "x_points",
        {"method": "first_minimum"},
    ),
    ("SV_ICG_Kubicek_formula", "Z", ICG, {"L0": "30"}, "SV_Kubicek", None),
    ("SV_ICG_Sramek_formula", "Z", ICG, {"height": 180}, "SV_Sramek", None),
]


def found(project, name, wave, points, arguments):
    procedure = analyzer.import_procedure(f"points_{name}")
    waves = {key: as_wave(project.waveforms[wave], key) for key in procedure.required_waves}
    sets = {key: as_points(project.points[each], key) for key, each in points.items()}
    return analyzer.find_points(
        waves, sets, 10, 60, procedure, procedure.default_arguments | arguments
    )


@pytest.mark.parametrize(("name", "wave", "points", "arguments", "today", "options"), SAME_AS)
def test_old_names_give_todays_results(analysed, name, wave, points, arguments, today, options):
    analysed.remove_point("X", analysed.points["X"].times[20]) if "SV" in name else None
    old = found(analysed, name, wave, points, arguments)
    made = today if options is None else analysed.run(today, **options).items[0].name
    new = analysed.points[made]
    inside = (new.times > 10) & (new.times < 60)
    np.testing.assert_allclose(old.data_x, new.times[inside], atol=0.1 if "SV" in name else 0.003)
    np.testing.assert_allclose(old.data_y, new.values[inside], rtol=0.002, atol=0.02)


@pytest.mark.parametrize(
    ("name", "points", "arguments", "expected"),
    [
        ("time_diference", {"a": "B", "b": "X"}, {}, lambda b: b["LVET"] / 1000),
        (
            "estimate_PWV",
            {"a": "B", "b": "Foot"},
            {"distance": 0.8},
            lambda b: 0.8 / (b["Foot"] - b["B"]),
        ),
        ("aritmetic", {"a": "SBP", "b": "DBP"}, {"Operation": "-"}, lambda b: b["PP"]),
        ("SV_Konturography-Wang", {"DBP": "DBP", "ET": "ET"}, {}, lambda b: b["SV_trapezoid"]),
    ],
)
def test_old_names_that_join_two_sets(analysed, name, points, arguments, expected):
    analysed.add("ET", analysed.points["LVET"].in_unit("s"))
    analysed.run("stroke_volume_reservoir", method="trapezoid", ejection_end="lvet")
    old = found(analysed, name, "Pressure", points, arguments)
    beats = analysed.beats()
    rows = np.searchsorted(beats["time"], old.data_x) - 1
    assert len(old) > 50
    np.testing.assert_allclose(old.data_y, expected(beats)[rows])


def test_pulses_and_heart_rate(analysed):
    edges = found(analysed, "pulse_detection", "Marker", {}, {"Begin or end": 3})
    np.testing.assert_allclose(edges.data_x[:2], [30, 30.198])
    r, procedure = (
        sigman.Points([0, 1, 2, 2.5, 3], [0] * 5, "r"),
        analyzer.import_procedure("parameter_heart_rate"),
    )
    assert list(
        analyzer.calculate_parameter(None, {"r": r}, [(0, 2), (2, 4)], procedure, {}).values
    ) == [60, 120]


@pytest.mark.parametrize(
    ("name", "arguments", "gain"),
    [
        ("filter_butterworth", {"Wn": "1,4", "btype": "bandpass"}, 1),
        ("mean_filter", {"Sample count": "25"}, 2 / np.pi),
        ("median_filter", {"Sample count": 1}, 1),
        ("signal_calibration", {"a": "3", "b": "0"}, 3),
        ("adaptive_filter", {}, 1),
    ],
)
def test_old_filters_return_the_span_from_zero(name, arguments, gain):
    wave = sigman.Wave(np.sin(4 * np.pi * np.arange(1000) / 100), 100, "x")
    points, procedure = (
        {"R": sigman.Points(np.arange(10), np.zeros(10), "r")},
        analyzer.import_procedure(f"modify_{name}"),
    )
    new = analyzer.modify_wave(wave, points, 4, 6, procedure, arguments)
    assert new.offset == 0
    np.testing.assert_allclose(new.data, gain * wave.data[400:600], atol=0.02)


def test_lists_and_errors():
    assert len(analyzer.list_procedures()) == len(analyzer.dictify_procedures()) == 25
    assert [each.procedure_type for each in analyzer.import_procedures("modify")] == ["modify"] * 5
    with pytest.raises(InvalidProcedureError):
        analyzer.import_procedure("points_absent")
    procedure = analyzer.import_procedure(analyzer.list_procedures("modify")[0])
    with pytest.raises(InvalidArgumentError, match="cannot be filtered"):
        analyzer.modify_wave(sigman.Wave(np.zeros(99), 10, "x"), None, 0, 5, procedure, {"Wn": 30})


def test_r_loses_the_beats_that_an_old_procedures_other_input_lacks(analysed, plugin_folder):
    text = OLD["points_r_simple"].replace("'B_ICG'", "'R'").replace("X_ICG", "B_ICG")
    (plugin_folder / "procedures" / "points_rb.py").write_text(HEAD + text, encoding="utf-8")
    analysed.run("points_rb")
    analysed.remove_point("B", analysed.points["B"].times[4])
    assert analysed.points["double"].values.max() < 200
    assert any("taken out of R" in note for note in analysed.notes)


def test_served_arithmetic_pairs_late_points_and_slow_events():
    def served(name, a, b, **arguments):
        points = {k: sigman.Points(t, np.arange(len(t)), k) for k, t in (("a", a), ("b", b))}
        procedure = analyzer.import_procedure(name)
        return list(analyzer.find_points({}, points, 0, 99, procedure, arguments).data_y)

    times = 0.55 * np.arange(1, 20)
    assert served("points_aritmetic", times, times + 0.32, Operation="-") == [0] * 19
    assert served("points_time_diference", [5, 20, 35], [9, 24, 39]) == pytest.approx([4] * 3)
