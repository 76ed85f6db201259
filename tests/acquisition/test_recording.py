import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import numpy as np
import pytest

import sigman
from sigman.acquisition.clock import Restart
from sigman.acquisition.conducting import Conductor
from sigman.acquisition.feedback import Feedback
from sigman.acquisition.protocols import load_protocol
from sigman.acquisition.recorder import Recorder
from sigman.acquisition.setups import load_setup, save_setup, two_point_calibration
from sigman.plugins.folders import settings_files
from sigman.plugins.templates import write_template
from tests.support import command, command_words, wait_until

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def started(path, *words, **options):
    words = command_words("record", "--device", "simulator", "--out", path, *words, **options)
    process = subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    )
    assert process.stdout.readline().startswith("Recording")
    return process


def test_killed_at_twenty_moments_it_lacks_at_most_the_last_second(tmp_path):
    def killed(number):
        path = tmp_path / f"{number}.sigman"
        with started(path, "--setup", "mydaq_cuff") as process:
            begun = time.monotonic()
            time.sleep(np.random.default_rng(number).uniform(0, 2.5))
            elapsed = time.monotonic() - begun
            process.kill()
        return path, elapsed

    with ThreadPoolExecutor(2) as pool:
        for path, elapsed in list(pool.map(killed, range(20))):
            signals = sigman.open(path).waveforms
            assert (
                signals["Cuff raw"].end > elapsed - 1 and np.isfinite(signals["Sound"].values).all()
            )
            assert not len(signals["Sound"]) or signals["Cuff"].unit == "mmHg"


@posix_only
def test_ctrl_c_stops_cleanly_and_a_second_recording_does_not_replace_it(tmp_path):
    with started(tmp_path / "a.sigman") as process:
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert "Wrote" in process.communicate()[0] and process.returncode == 0
    content = (tmp_path / "a.sigman").read_bytes()
    again = command("record", "--device", "simulator", "--seconds", 1, "--out", tmp_path / "a")
    assert "never replaces" in again.stderr and (tmp_path / "a.sigman").read_bytes() == content


@posix_only
def test_a_full_disk_stops_it_with_a_message_and_what_was_written_opens(tmp_path):
    with started(tmp_path / "a.sigman", "--set", "speed=20", most_bytes=2_000_000) as process:
        message = process.communicate(timeout=100)[1]
    assert process.returncode == 1 and "disk is full" in message and "Traceback" not in message
    assert sigman.open(tmp_path / "a.sigman").waveforms["ECG"].values.max() > 1


def test_replay_gives_the_recording_back_with_its_pulses_as_markers(analysed, tmp_path):
    recorder = Recorder(
        sigman.Setup(device="replay", options={"file": analysed.save(tmp_path / "a"), "speed": 500})
    )
    recorder.record(tmp_path / "b")
    assert recorder.ended.wait(60)
    project = recorder.stop()
    np.testing.assert_array_equal(project.waveforms["ECG"].values, analysed.waveforms["ECG"].values)
    np.testing.assert_array_equal(project.points["Pulses"].times, [8, 30, 60])
    assert recorder.last_marker == 60 and 55 < recorder.live.heart_rate() < 75


def test_pause_and_skip_move_the_protocols_markers(tmp_path):
    recorder = Recorder(sigman.Setup(device="simulator", rate=200, options={"speed": 1000}))
    conductor = Conductor(recorder, load_protocol("valsalva"), Feedback(recorder.channels, 200))

    def operator(start, _):
        conductor.paused = 10 <= start < 20
        if start == 40:
            conductor.skip()

    recorder.listeners.append(operator)
    recorder.record(tmp_path / "a", then=conductor.start)
    assert recorder.ended.wait(60)
    project = recorder.stop()
    events = project.points["Events"]
    assert dict(zip(events.labels, events.times, strict=True)) == pytest.approx(
        {"Rest": 40, "Valsalva": 40, "Release": 55}
    )
    assert project.tables["Biofeedback"]["value"][0] > 90


def test_a_protocol_stores_its_phases_as_they_ran_and_names_the_baseline(tmp_path):
    (tmp_path / "short.toml").write_text(
        'baseline = "Calm"\n'
        '[[phase]]\nname = "Settle"\nseconds = 30\nmarkers = { Rest = 5, Calm = 20 }\n'
        '[[phase]]\nname = "Grip"\nseconds = 600\ntask = "grip"\nmarkers = { H20 = 20 }\n',
        "utf-8",
    )
    recorder = Recorder(sigman.Setup(device="simulator", rate=200, options={"speed": 1000}))
    protocol = load_protocol(tmp_path / "short.toml")
    conductor = Conductor(recorder, protocol, Feedback(recorder.channels, 200))

    def operator(start, _):
        if start == 2:
            recorder.comment("cough")
        if start == 60:
            conductor.skip()

    recorder.listeners.append(operator)
    recorder.record(tmp_path / "a", then=conductor.start)
    assert recorder.ended.wait(60)
    project = recorder.stop()
    assert [each.label for each in project.phases] == ["Settle", "Grip"]
    assert [each.end for each in project.phases] == pytest.approx([30, 60], abs=0.1)
    project.set_subject(electrode_distance_cm=30)
    project.run("hemodynamics")
    assert list(project.tables["Markers"]["label"]) == ["Rest", "Calm", "H20"]
    impact = project.tables["Impact"].set_index("label")
    assert list(impact["p"] == 1) == [False, True, False]
    assert project.points["Comments"].labels == ["cough"]


def test_flat_and_clipped_channels_are_named(tmp_path):
    channels = (
        sigman.Channel(name="E", role="ecg", range=1),
        sigman.Channel(name="Loose"),
        sigman.Channel(name="P", role="pressure"),
    )
    recorder = Recorder(sigman.Setup(device="simulator", channels=channels, options={"speed": 100}))
    recorder.record(tmp_path / "a", seconds=5)
    recorder.ended.wait(60)
    recorder.stop()
    assert {name: text[:4] for name, text in recorder.live.warnings().items()} == {
        "E": "clip",
        "Loose": "flat",
    }


def test_stop_does_not_wait_for_a_device_that_hangs(tmp_path):
    recorder, released = Recorder(sigman.Setup(device="simulator")), threading.Event()
    recorder.record(tmp_path / "a")
    wait_until(lambda: recorder.time > 0.1)
    hanging = threading.Event()
    recorder.device.read = lambda count: (hanging.set(), released.wait(), np.ones((6, count)))[2]
    assert hanging.wait(60)
    length = len(recorder.stop().waveforms["ECG"])
    released.set()
    recorder._thread.join()
    assert length == recorder.writer.length > 100


def test_a_restart_is_timed_by_the_block_that_was_least_late(monkeypatch):
    restart = Restart(rate=100)
    for arrival, count, settled in (
        (12, 3, False),
        (12.01, 100, False),
        (12.02, 99, False),
        (12.05, 3, False),
        (12.09, 3, False),
        (12.11, 3, True),
    ):
        monkeypatch.setattr("sigman.acquisition.clock.time", Mock(monotonic=lambda t=arrival: t))
        restart.add(np.zeros((1, count)))
        assert restart.is_settled == settled
    assert restart.moment == pytest.approx(10)


def test_shipped_files_load_and_a_setup_round_trips(tmp_path):
    assert all(load_protocol(path).phases for path in settings_files("protocols"))
    for path in settings_files("setups"):
        save_setup(load_setup(path), tmp_path / "a.toml")
        assert load_setup(tmp_path / "a.toml") == load_setup(path)
    assert two_point_calibration((0.5, 2.5), (0, 121)) == (60.5, -30.25)


def test_a_new_device_from_the_template_records(plugin_folder, tmp_path):
    write_template("my_box", "device", plugin_folder)
    assert (
        command(
            "record", "--device", "my_box", "--seconds", 0.3, "--out", tmp_path / "a"
        ).returncode
        == 0
    )
    assert sigman.open(tmp_path / "a.sigman").waveforms["Sine"].values[250] == 1


def test_replay_with_a_setup_calibrates_once(tmp_path):
    channels = (sigman.Channel(name="Pressure", role="pressure", unit="mmHg", a=100),)
    first = sigman.Project()
    first.add("Pressure raw", sigman.Waveform(np.full(500, 0.8), 1000, unit="V"))
    first.run("calibrate", a=100, unit="mmHg", output="Pressure")
    options = {"file": first.save(tmp_path / "a"), "speed": 50}
    recorder = Recorder(sigman.Setup(device="replay", channels=channels, options=options))
    recorder.record(tmp_path / "b")
    assert recorder.ended.wait(60)
    np.testing.assert_allclose(recorder.stop().waveforms["Pressure"].values, 80)


def test_a_calibration_must_be_a_number():
    with pytest.raises(sigman.SigmanError, match="must be numbers"):
        sigman.Channel(name="P", unit="mmHg", a=np.nan)
