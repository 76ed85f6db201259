"""A later choice reaches all results, or a note says that it did not."""

import numpy as np
import pytest

import sigman


def median(project, name):
    return np.median(project.points[name].values)


@pytest.fixture
def from_z(raw):
    raw.delete("dZ/dt")
    return raw


@pytest.mark.parametrize(
    ("step", "settings"), [("calibrate", {"a": 1.2}), ("shift", {"seconds": -0.024})]
)
def test_z_changed_after_an_analysis_gives_what_it_gives_before_one(from_z, step, settings):
    first = from_z.copy()
    from_z.run("hemodynamics")
    for project in (first, from_z):
        project.run(step, signal="Z", **settings)
        project.run("hemodynamics")
    for name in ("SV_Kubicek", "PEP"):
        assert median(from_z, name) == median(first, name)


def test_a_second_segment_gets_its_own_dzdt(from_z):
    from_z.run("hemodynamics")
    from_z.add("Z2", from_z.waveforms["Z"].with_values(1.5 * from_z.waveforms["Z"].values))
    from_z.run("stroke_volume_icg", impedance="Z2", suffix="_2")
    assert median(from_z, "C_2") == pytest.approx(1.5 * median(from_z, "C"))


def test_settings_stay_when_a_macro_runs_again(analysed):
    analysed.edit_step("dzdt_filter", cutoff_hz=15)
    analysed.run("stroke_volume_icg", resistivity=150)
    analysed.run("stroke_volume_icg", method="sramek", dzdt="dZ/dt")
    assert analysed.origin("dZ/dt filtered").parameters["cutoff_hz"] == 15
    assert analysed.origin("SV_Kubicek").parameters["resistivity"] == 150
    assert analysed.origin("Impact").inputs["stroke_volume"].name == "SV_Sramek"


def test_a_calibration_of_the_filtered_dzdt_is_taken_up(analysed):
    before = median(analysed, "C")
    analysed.run("calibrate", signal="dZ/dt filtered", a=2)
    analysed.run("hemodynamics")
    assert median(analysed, "C") == pytest.approx(2 * before)


def test_impact_says_when_co_has_another_stroke_volume(analysed):
    analysed.run("stroke_volume_reservoir", method="pp")
    analysed.run("cardiac_output", stroke_volume="SV_pp")
    assert any("use SV_Kubicek" in note for note in analysed.notes)
    analysed.run("impact_factors")
    assert not any("The impact factors use" in note for note in analysed.notes)


@pytest.mark.parametrize(("signal", "name"), [("Z", "Z0"), ("Pressure", "MAP")])
def test_a_waveform_without_its_level_gives_no_level(analysed, signal, name):
    before = median(analysed, name)
    analysed.run("adaptive_filter", signal=signal)
    analysed.run("hemodynamics")
    assert median(analysed, name) == before


def test_doppler_values_stay_at_their_markers(analysed):
    analysed.run("doppler", diameter_cm=2, vti_cm="h0: 20")
    analysed.run("marker_averages", before_s=30, after_s=0)
    np.testing.assert_allclose(
        analysed.tables["Markers"]["SV_Doppler"], [np.nan, 20 * np.pi, np.nan]
    )


def test_a_monitors_unaligned_column_joins_no_beats(analysed):
    times = analysed.points["R"].times + 0.1
    analysed.add("SV_monitor", sigman.PointSet(times, np.full(len(times), 70), unit="mL"))
    with pytest.raises(sigman.SigmanError, match="align_beats"):
        analysed.run("cardiac_output", stroke_volume="SV_monitor")
    analysed.run("compare_methods", reference="SV_Kubicek")
    assert list(analysed.tables["Comparison"]["method"]) == ["SV_Sramek"]


def test_the_fall_on_standing_needs_most_of_its_pressures():
    project = sigman.Project()
    project.add_recording(sigman.simulation.rest(130, rate=250).recording)
    project.run("standing", start=35, end=125)
    assert np.isfinite(project.tables["Standing"]["SBP_fall"][0])
    project.exclude(85, 125, signal="Pressure")
    assert np.isnan(project.tables["Standing"]["SBP_fall"][0])
    assert any("SBP is known for only" in note for note in project.notes)


@pytest.mark.parametrize(
    ("signal", "name"), [("Pressure", "SBP"), ("dZ/dt", "C"), ("dZ/dt filtered", "C"), ("Z", "Z0")]
)
def test_a_note_names_the_results_that_a_calibration_has_not_reached(analysed, signal, name):
    analysed.run("calibrate", signal=signal, a=1.1)
    (note,) = [each for each in analysed.notes if "still computed without" in each]
    assert name in note
    assert f"'{signal} calibrated'" in note
    analysed.run("hemodynamics")
    assert note not in analysed.notes


@pytest.mark.parametrize("name", ["R", "B", "Q", "SBP", "Notch", "HR", "SV_Kubicek", "Pulses"])
def test_a_renamed_result_is_not_made_a_second_time(analysed, name):
    analysed.rename(name, "mine")
    analysed.remove_point("mine", analysed.points["mine"].times[2])
    before = analysed.beats()
    analysed.run("hemodynamics")
    assert name not in analysed.points
    assert analysed.beats().equals(before)


def test_renamed_beats_follow_their_ecg_and_keep_their_corrections(analysed):
    analysed.remove_point("R", analysed.points["R"].times[9])
    analysed.rename("R", "QRS")
    names, count = set(analysed.points), len(analysed.points["QRS"])
    analysed.run("calibrate", signal="ECG", a=2)
    analysed.run("hemodynamics")
    assert (set(analysed.points), len(analysed.points["QRS"])) == (names, count)
    assert analysed.points["QRS"].on == "ECG calibrated"


def test_a_result_kept_for_comparison_is_not_taken_for_the_standard_one(analysed):
    analysed.rename("B", "B first")
    kept = analysed.points["B first"].times
    analysed.run("hemodynamics", b_method="lozano")
    np.testing.assert_array_equal(analysed.points["B first"].times, kept)
    assert analysed.origin("B").parameters["method"] == "lozano"


@pytest.mark.parametrize(("signal", "name"), [("dZ/dt", "B"), ("ECG", "R"), ("Pressure", "SBP")])
def test_a_point_set_by_hand_moves_with_its_signal(analysed, signal, name):
    time = analysed.points[name].times[20]
    analysed.move_point(name, time, time + 0.004)
    analysed.run("shift", signal=signal, seconds=-0.024)
    analysed.run("hemodynamics")
    assert analysed.points[name].times[20] == pytest.approx(time - 0.020, abs=1e-9)
    analysed.edit_step("shift", seconds=0.01)
    assert analysed.points[name].times[20] == pytest.approx(time + 0.014, abs=1e-9)
    analysed.undo()
    assert analysed.points[name].times[20] == pytest.approx(time - 0.020, abs=1e-9)


def test_an_exclusion_moves_with_its_signal(analysed):
    def excluded(project):
        beats = project.beats().query("5 < time < 60")
        return list(beats["time"][beats["MAP"].isna()])

    expected = analysed.copy()
    analysed.exclude(20, 25, signal="Pressure")
    for project in (analysed, expected):
        project.run("shift", signal="Pressure", seconds=-4)
        project.run("hemodynamics")
    expected.exclude(16, 21, signal="Pressure shifted")
    assert excluded(analysed) == excluded(expected) != []
    for project in (analysed, expected):
        project.edit_step("shift", seconds=-2)
    assert excluded(analysed) == excluded(expected)
    expected.delete("Pressure shifted")
    assert (expected.exclusions[0].start, expected.exclusions[0].signal) == (20, "Pressure")
