import numpy as np
import pytest

import sigman
from tests.support import project_of


def test_running_again_replaces_the_step(analysed):
    count = len(analysed.steps)
    analysed.run("x_points", method="minimum")
    assert len(analysed.steps) == count
    assert analysed.origin("X").parameters["method"] == "minimum"


def test_a_subject_field_recomputes_only_what_takes_it(analysed):
    before = dict(analysed.points)
    analysed.set_subject(electrode_distance_cm=33)
    np.testing.assert_allclose(
        analysed.points["SV_Kubicek"].values, before["SV_Kubicek"].values * 1.21
    )
    assert analysed.points["SV_Sramek"] is before["SV_Sramek"]


def test_a_filtered_waveform_takes_over_the_role_and_the_source_stays(raw):
    source = raw.waveforms["ECG"].values.copy()
    raw.run("mains_notch", signal="ECG", output="clean")
    raw.run("r_peaks")
    assert raw.points["R"].on == "clean"
    np.testing.assert_array_equal(raw.waveforms["ECG"].values, source)


def test_a_result_never_replaces_a_source(raw):
    with pytest.raises(sigman.SigmanError, match="ECG"):
        raw.run("invert", signal="ECG", output="ECG")


def test_two_channels_that_fit_ask_for_a_choice(raw):
    raw.add("Lead 2", raw.waveforms["ECG"].shifted(0.01))
    with pytest.raises(sigman.SigmanError, match="both fit the input ecg"):
        raw.run("r_peaks")
    raw.run("r_peaks", ecg="Lead 2")
    assert raw.points["R"].on == "Lead 2"


def test_a_span_limits_the_step(raw):
    raw.run("r_peaks", span=(10, 20))
    assert 10 < raw.points["R"].times.min() < 11.1 and 18.9 < raw.points["R"].times.max() < 20


def test_a_second_segment_has_its_own_names_and_distance(analysed):
    analysed.add("dZ/dt 2", analysed.waveforms["dZ/dt"].shifted(0))
    analysed.add("Z 2", analysed.waveforms["Z"].shifted(0))
    analysed.run(
        "stroke_volume_icg", dzdt="dZ/dt 2", impedance="Z 2", electrode_distance_cm=15, suffix="_2"
    )
    beats = analysed.beats()
    np.testing.assert_allclose(beats["SV_Kubicek_2"], beats["SV_Kubicek"] / 4)
    np.testing.assert_allclose(beats["CO_2"], beats["CO"] / 4)


def test_a_macro_is_undone_as_one_action(raw):
    raw.run("hemodynamics")
    raw.undo()
    assert not raw.steps and not raw.points


def test_renaming_keeps_steps_and_corrections(analysed):
    analysed.remove_point("R", analysed.points["R"].times[5])
    count = len(analysed.points["R"])
    analysed.rename("R", "Beats")
    analysed.remove_point("Beats", analysed.points["Beats"].times[20])
    assert len(analysed.points["HR"]) == count - 2


def test_deleting_takes_what_is_computed_from_it(analysed):
    analysed.delete("X")
    assert "LVET" not in analysed.points and "B" in analysed.points


@pytest.mark.parametrize(
    "fault", ["raise ValueError('no')", "return 3", "raise SystemExit(1)", "signal.values[0] = 1"]
)
def test_a_faulty_plugin_leaves_the_project_as_it_was(raw, plugin_folder, fault):
    text = f"import sigman\n@sigman.procedure\ndef bad(signal: sigman.Waveform) -> sigman.Waveform:\n    {fault}\n"  # noqa: E501
    (plugin_folder / "procedures" / "bad.py").write_text(text, encoding="utf-8")
    label = raw.undo_label
    with pytest.raises(sigman.SigmanError, match="bad"):
        raw.run("bad", signal="ECG")
    assert not raw.steps and raw.undo_label == label


def test_wrong_arguments_name_the_remedy():
    project = project_of(x=sigman.Waveform(np.zeros(100), 100))
    with pytest.raises(sigman.SigmanError, match="Did you mean 'r_peaks'"):
        project.run("rpeaks")
    with pytest.raises(sigman.SigmanError, match="role ecg"):
        project.run("r_peaks")
    with pytest.raises(sigman.SigmanError, match="from 30 to 260 cm"):
        project.set_subject(height_cm=1.8)


def test_a_long_recording_in_portions_equals_one_run(raw, monkeypatch):
    raw.exclude(12, 13)
    whole = raw.copy()
    whole.run("hemodynamics")
    monkeypatch.setattr("sigman.engine.compute.one_step._PORTION", 7)
    raw.run("hemodynamics")
    assert raw.beats().equals(whole.beats()) and raw.notes == whole.notes
    for name, points in whole.points.items():
        assert (raw.points[name].missing, raw.points[name].gaps) == (points.missing, points.gaps)
