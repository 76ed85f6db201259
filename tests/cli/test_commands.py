import json
import os
import re
import sys

import pytest

import sigman
from sigman.cli import main
from sigman.formats.writing import write_recording
from tests.support import AMPLIFY, cells, command

NO_DISPLAY = {"DISPLAY": "", "WAYLAND_DISPLAY": "", "QT_QPA_PLATFORM": ""}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="others always have a display")


@pytest.fixture
def file(raw, tmp_path):
    return write_recording(
        sigman.Recording(waveforms=dict(raw.waveforms)), tmp_path / "żółć 1.mat"
    )[0]


def test_run_writes_each_out_and_may_save_a_project_over_itself(raw, tmp_path):
    project, book = raw.save(tmp_path / "a"), tmp_path / "a.xlsx"
    done = command("run", "hemodynamics", project, "--out", project, "--out", book)
    assert done.returncode == 0, done.stderr
    assert "HR" in sigman.open(project).points and "Markers" in cells(book)


def test_run_writes_the_workbook(file, tmp_path):
    fields = ("--set", "height_cm=180", "--set", "electrode_distance_cm=30")
    done = command("run", "hemodynamics", file, *fields, "--out", tmp_path / "out.xlsx")
    assert done.returncode == 0, done.stderr
    assert "SV_Kubicek (mL)" in cells(tmp_path / "out.xlsx")["Markers"][0]


def test_info_as_json_takes_roles_and_units(file):
    told = json.loads(command("info", file, "--json", "--role", "Z=none", "--unit", "ecg=V").stdout)
    channels = {each["name"]: each for each in told["channels"]}
    assert (channels["ECG"]["unit"], channels["ECG"]["role"], channels["Z"]["role"]) == (
        "V",
        "ecg",
        None,
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("info", "absent.acq"), "There is no file"),
        (("run", "hemodynamic", "FILE", "--out", "a.xlsx"), "Did you mean 'hemodynamics'"),
        (("run", "r_peaks", "FILE", "--out", "a.doc"), ".xlsx"),
        (("run", "hemodynamics", "FILE", "--set", "height_cm=1.8", "--out", "a.xlsx"), "30 to 260"),
        (("dmeo",), "Did you mean 'demo'"),
    ],
)
def test_a_mistake_gives_one_message_and_a_failing_exit(file, tmp_path, words, message):
    done = command(*(file if word == "FILE" else word for word in words), cwd=tmp_path)
    assert done.returncode != 0 and message in " ".join(done.stderr.split())
    assert "Traceback" not in done.stderr


def test_a_users_plugin_runs_beside_a_broken_one(file, plugin_folder, tmp_path):
    (plugin_folder / "procedures" / "amplify.py").write_text(AMPLIFY, encoding="utf-8")
    (plugin_folder / "procedures" / "broken.py").write_text("def broken(:", encoding="utf-8")
    command(
        "run",
        "amplify",
        file,
        "--set",
        "signal=ECG",
        "--set",
        "gain=3",
        "--out",
        tmp_path / "a.sigman",
    )
    project = sigman.open(tmp_path / "a.sigman")
    assert list(project.waveforms.values())[-1].values[7] == 3 * project.waveforms["ECG"].values[7]
    project.run("amplify", signal="ECG", gain=5, output="ECG x5")
    assert project.waveforms["ECG x5"].values[7] == 5 * project.waveforms["ECG"].values[7]
    listed = command("plugins", "list")
    assert "amplify" in listed.stdout and "broken.py, line 1" in listed.stdout + listed.stderr


@pytest.mark.parametrize("kind", ["procedure", "macro"])
def test_a_new_plugin_passes_its_check_and_runs(analysed, plugin_folder, kind):
    assert command("plugins", "new", "mine", "--kind", kind, "--dir", plugin_folder).returncode == 0
    assert command("plugins", "check", next(plugin_folder.rglob("mine.py"))).returncode == 0
    assert analysed.run("mine", **({"signal": "ECG"} if kind == "procedure" else {})).items


@linux_only
def test_without_a_display_the_demo_writes_its_files(tmp_path):
    done = command("demo", cwd=tmp_path, env=os.environ | NO_DISPLAY)
    assert done.returncode == 0, done.stderr
    for ending in ("sigman", "xlsx", "png"):
        assert str(next(tmp_path.glob(f"*/*.{ending}"))) in done.stdout


@linux_only
@pytest.mark.parametrize("display", ["", ":987"])
def test_without_a_display_the_window_says_so(file, display):
    done = command(file, env=os.environ | NO_DISPLAY | {"DISPLAY": display})
    assert done.returncode == 1 and "needs a display" in done.stderr


def test_screenshot_and_version(file, tmp_path):
    assert command(file, "--screenshot", tmp_path / "a.png").returncode == 0
    assert (tmp_path / "a.png").stat().st_size > 20_000
    assert sigman.__version__ in command("--version").stdout


def test_no_command_passes_a_files_escape_codes_on(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    text, project = "\x1b]0;x\x07\x9b2J\u202e", sigman.Project()
    project.add(f"ECG{text}", sigman.Waveform([1, 2, 3], 100, unit=text))
    project.add(f"Points{text}", sigman.PointSet([0.01]))
    project.add_marker(0.01, f"\r{text}")
    path = project.save(tmp_path / "a")
    for words in (
        ["info", path],
        ["convert", path, "--out", tmp_path / "a.edf"],
        ["run", "invert", path, "--out", tmp_path / "a.csv"],
        ["run", "invert", path, "--set", "signal=none such", "--out", tmp_path / "a.csv"],
    ):
        main(list(map(str, words)))
        printed = re.sub(r"\x1b\[\d+m", "", "".join(capsys.readouterr()))  # the headings are bold
        assert r"\x1b]0;x\x07\x9b2J\u202e" in printed, words
        assert not set(printed) & set("\x1b\x07\x9b\r\u202e"), words
