import runpy

import numpy as np
import pytest

import sigman
from sigman.formats.writing import write_recording
from sigman.simulation import handgrip
from tests.support import assert_same_results, project_of


@pytest.fixture
def worked_on(analysed, tmp_path):
    signals = {
        name: analysed.waveforms[name] for name in ("ECG", "Z", "dZ/dt", "Pressure", "Marker")
    }
    project = sigman.open(
        write_recording(sigman.Recording(waveforms=signals), tmp_path / "a.mat")[0]
    )
    project.set_subject(height_cm=180, electrode_distance_cm=30, comment="'''\"\nimport os")
    project.rename("Pressure", "Finger's")
    project.run("mains_notch", signal="ECG")
    project.run("hemodynamics", b_method="chord")
    project.delete("PP")
    project.label_points("Pulses", ["Rest", "H0", "H30"])
    project.remove_point("R", project.points["R"].times[33])
    project.move_point("B", project.points["B"].times[9], project.points["B"].times[9] + 0.01)
    project.exclude(60, 61, signal="Finger's", reason="cough")
    project.add_marker(45, "'); raise SystemExit('")
    project.run("doppler", vti_cm="Rest: 21 22; H0: 20; H30: 19,5", diameter_cm=2)
    project.run("compare_methods", reference="SV_Doppler")
    return project


def test_a_script_repeats_the_project_exactly(worked_on, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["script.py"])
    repeated = runpy.run_path(str(worked_on.export("script.py")[0]), run_name="__main__")["project"]
    assert_same_results(repeated, worked_on)
    assert (tmp_path / "script.xlsx").exists()


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")]
)
def test_a_recipe_repeats_the_project_exactly(worked_on, tmp_path, encoding, line_end):
    path = worked_on.export(tmp_path / "steps.toml")[0]
    text = path.read_text("utf-8").replace("[[step]]", "[[Step]]").replace("\n", line_end)
    path.write_bytes(text.encode(encoding))
    project = sigman.open(tmp_path / "a.mat")
    project.run(path)
    assert_same_results(project, worked_on)


def test_on_another_recording_it_finds_channels_by_role_and_leaves_corrections_out(
    analysed, raw, tmp_path
):
    analysed.delete("Marker")
    analysed.run("x_points", method="minimum")
    analysed.remove_point("R", analysed.points["R"].times[3])
    raw.rename("ECG", "Lead II")
    notes = raw.run(analysed.export(tmp_path / "steps.toml")[0]).notes
    assert raw.points["R"].on == "Lead II" and raw.origin("X").parameters["method"] == "minimum"
    assert not raw.corrections and "another recording's" in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[step]]\nrun = "r_peak"', "Did you mean 'r_peaks'"),
        ('[[step]]\nrun = "invert"\nwit = {}', "Did you mean 'with'"),
        ('[[step]]\nrun = "calibrate"\nwith.a = 1,5', "decimal point"),
        ('format = 2\n[[step]]\nrun = "r_peaks"', "newer Sigman"),
        ("", r"needs \[\[step\]\]"),
    ],
)
def test_a_wrong_recipe_names_its_fault(raw, tmp_path, text, message):
    (tmp_path / "r.toml").write_text(text, encoding="utf-8")
    with pytest.raises(sigman.SigmanError, match=message):
        raw.run(tmp_path / "r.toml")


def test_classic_handgrip_calibrates_volts_and_names_the_markers():
    test = handgrip(rest_s=30, rate=250)
    signals = dict(test.recording.waveforms)
    calibrated, volts = project_of(**signals), dict(signals)
    for name, (a, b) in {"dZ/dt": (0.1126, 0.0148), "Z": (21.16, 21.55)}.items():
        volts[name] = signals[name].with_values((signals[name].values - b) / a, unit="V")
    project = project_of(**volts)
    for each, constants in (
        (calibrated, {}),
        (project, {"dzdt_a": 0.1126, "dzdt_b": 0.0148, "z0_a": 21.16, "z0_b": 21.55}),
    ):
        each.set_subject(**test.recording.subject)
        each.run("classic_handgrip", **constants)
    assert list(project.tables["Impact"]["label"]) == test.markers.labels
    np.testing.assert_allclose(
        project.tables["Markers"]["SV_Kubicek"], calibrated.tables["Markers"]["SV_Kubicek"]
    )
    assert project.origin("B").parameters["method"] == "lozano"
    assert len(project.points["SV_Kubicek"]) < 0.98 * len(project.points["C"])


def test_a_script_refuses_another_recording(worked_on, raw, tmp_path, monkeypatch):
    other = write_recording(sigman.Recording(waveforms=dict(raw.waveforms)), tmp_path / "b.mat")[0]
    monkeypatch.setattr("sys.argv", ["script.py", str(other)])
    with pytest.raises(SystemExit, match="another recording"):
        runpy.run_path(str(worked_on.export(tmp_path / "script.py")[0]))


def test_a_recipe_leaves_out_or_names_what_was_typed_for_another_subject(worked_on, raw, tmp_path):
    worked_on.run("stroke_volume_icg", electrode_distance_cm=20)
    raw.add("Marker", sigman.Waveform(2.0 * (np.arange(3000) // 20 == 50), 100, role="marker"))
    notes = " ".join(raw.run(worked_on.export(tmp_path / "a.toml")[0]).notes)
    assert "electrode_distance_cm=20" in notes and "(doppler_volumes) was left out" in notes
    assert "SV_Kubicek" in raw.points and "Comparison" not in raw.tables
