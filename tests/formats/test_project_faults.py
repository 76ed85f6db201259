"""Whatever goes wrong, the last saved project opens whole and a message says what happened."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

import sigman
from sigman.model.errors import Cancelled
from sigman.model.feedback import watching_progress
from tests.support import AMPLIFY, assert_same_results, command, project_of

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs fork or POSIX limits")


@pytest.fixture
def saved(analysed, tmp_path):
    return analysed.save(tmp_path / "a study ż.sigman")


SAVING = """
import os, signal, sys, time, random, numpy as np, sigman
sigman.open(sys.argv[1]).run("heart_rate")  # so that no child spends its time on imports
for moment in range(50):
    if (child := os.fork()) == 0:
        project = sigman.open(sys.argv[1])
        while True:
            level = project.subject.get("age", 0) % 100 + 1
            project.add("Count", sigman.Waveform(np.full(300_000, level), 1000), replace=True)
            project.set_subject(age=level)
            project.save()
    for _ in range(30_000):  # a busy machine may take long to reach the first write
        if os.path.exists(sys.argv[1] + "-journal"):
            break
        time.sleep(0.001)
    time.sleep(0.1 * random.Random(moment).random() * bool(moment % 5))
    os.kill(child, signal.SIGKILL)
    os.wait()
    cut = os.path.exists(sys.argv[1] + "-journal")
    project = sigman.open(sys.argv[1])
    count = project.waveforms.get("Count")
    print(cut, count is None or bool((count.values == project.subject["age"]).all()), flush=True)
"""


@posix_only
def test_killed_fifty_times_while_saving(analysed, saved):
    done = subprocess.run(
        [sys.executable, "-c", SAVING, saved], capture_output=True, text=True, check=True
    )
    cut, whole = zip(*map(str.split, done.stdout.splitlines()), strict=True)
    assert whole == ("True",) * 50 and "True" in cut
    assert_same_results(sigman.open(saved), analysed)


@posix_only
def test_a_full_disk(analysed, saved):
    room = saved.stat().st_size + 20_000
    done = command("run", "invert", saved, "--set", "signal=Z", "--out", saved, most_bytes=room)
    assert "disk is full" in done.stderr and "Traceback" not in done.stderr
    assert list(sigman.open(saved).waveforms) == list(analysed.waveforms)


def test_a_read_only_place(analysed, saved, monkeypatch):
    connect = sqlite3.connect  # permissions do not hold for an administrator, but this does
    monkeypatch.setattr(
        sqlite3, "connect", lambda name, **k: connect(name.partition("?")[0] + "?mode=ro", **k)
    )
    analysed.set_subject(age=50)
    for path in (saved, saved.with_name("other.sigman")):
        with pytest.raises(sigman.SigmanError, match="read-only"):
            analysed.save(path)
    assert (
        analysed.modified
        and sigman.open(saved).subject["age"] == 28
        and list(saved.parent.iterdir()) == [saved]
    )


def test_a_file_that_vanishes_while_open(saved, monkeypatch):
    monkeypatch.setattr("sigman.formats.project_file.chunks._CACHED_CHUNKS", 0)
    monkeypatch.setattr("sigman.formats.project_file.chunks._cache", {})
    project, away = sigman.open(saved), saved.with_name("away")
    saved.rename(away)
    for work in (
        lambda: project.run("r_peaks"),
        project.save,
        lambda: project.remove_point("R", project.points["R"].times[9]),
    ):
        with pytest.raises(sigman.SigmanError, match="is not there"):
            work()
    away.rename(saved)
    assert_same_results(project, sigman.open(saved))


def test_the_same_project_open_twice(saved):
    first, second = sigman.open(saved), sigman.open(saved)
    first.set_subject(age=30)
    second.set_subject(age=40)
    first.save()
    with pytest.raises(sigman.SigmanError, match="another window"):
        second.save()
    assert [
        sigman.open(path).subject["age"] for path in (saved, second.save(saved.with_name("b")))
    ] == [30, 40]


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_project_is_never_silently_wrong(analysed, saved, seed, monkeypatch):
    monkeypatch.setattr("sigman.formats.project_file.chunks._CACHED_CHUNKS", 0)
    monkeypatch.setattr("sigman.formats.project_file.chunks._cache", {})
    content = bytearray(saved.read_bytes())
    at = np.random.default_rng(seed).integers(len(content))
    content[at : at + 3000 if seed % 3 else None] = b"\x55" * 3000
    saved.write_bytes(content)
    try:
        project = sigman.open(saved)
        values = {name: signal.values for name, signal in project.waveforms.items()}
    except sigman.SigmanError as error:
        assert "damaged" in str(error)
    else:
        assert_same_results(project, analysed)
        assert all(
            np.array_equal(each, analysed.waveforms[name].values) for name, each in values.items()
        )


def test_a_project_from_a_newer_version(saved):
    with closing(sqlite3.connect(saved)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(sigman.SigmanError, match="newer Sigman"):
        sigman.open(saved)


def test_a_project_whose_plugin_and_source_are_gone(plugin_folder, tmp_path):
    files = plugin_folder / "amplify.py", tmp_path / "x.csv"
    for file, text in zip(files, (AMPLIFY, "time,x\n0,1\n0.1,2\n0.2,3"), strict=True):
        file.write_text(text, encoding="utf-8")
    project = sigman.open(files[1])
    project.run("amplify", output="y")
    path = project.save(tmp_path / "a")
    for file in files:
        file.unlink()
    project = sigman.open(path)
    project.set_unit("x", "V")
    assert (
        list(project.waveforms["y"].values) == [2, 4, 6]
        and "amplify is not installed" in project.notes[0]
    )


@pytest.fixture
def long_project(tmp_path, monkeypatch):
    """Opened from a file, with more samples than SQLite keeps in memory. Any wait for it fails."""
    monkeypatch.setattr("sigman.formats.project_file.chunks._CACHED_CHUNKS", 0)
    monkeypatch.setattr("sigman.formats.project_file.database._PATIENCE_S", 0)
    signal = sigman.Waveform(np.arange(1_000_000), 1000, unit="V")
    return sigman.open(project_of(x=signal).save(tmp_path / "long"))


def test_a_view_of_a_stored_signal_is_saved_while_the_file_is_read(long_project):
    stored, seen = long_project.waveforms["x"], []
    long_project.add("y", stored.in_unit("mV"))
    with watching_progress(lambda *_: seen.append(stored.crop(5, 6).values[0])):
        long_project.save()
    assert len(seen) > 20 and set(seen) == {5000}
    np.testing.assert_array_equal(
        sigman.open(long_project.path).waveforms["y"].values, 1000 * np.arange(1_000_000)
    )


def test_a_save_cut_short_changes_nothing_and_its_room_is_won_back(long_project, tmp_path):
    path, crashed = long_project.path, tmp_path / "crashed.sigman"
    size = path.stat().st_size
    long_project.add("y", long_project.waveforms["x"].in_unit("mV"))

    def cancel_late(_, fraction):
        if fraction > 0.9:
            shutil.copy(path, crashed)
            raise Cancelled

    with pytest.raises(Cancelled), watching_progress(cancel_late):
        long_project.save()
    assert path.stat().st_size < 1.02 * size < 0.8 * crashed.stat().st_size
    assert list(sigman.open(crashed).waveforms) == ["x"]
    shutil.copy(crashed, path)
    long_project.save()
    assert sigman.open(path).waveforms["y"].values.sum() == 1000 * sum(range(1_000_000))
    long_project.delete("y")
    for project in (long_project, sigman.open(crashed)):
        assert project.save().stat().st_size < 1.02 * size


@pytest.mark.parametrize("work", ["analyse", "save", "export"])
def test_cancel_at_any_moment_changes_nothing(raw, tmp_path, work):
    path, before = raw.save(tmp_path / "a"), raw.copy()
    raw.run("invert", signal="Z", output="Other") if work != "analyse" else None
    raw.run("r_peaks") if work == "export" else None
    steps, moment = raw.steps, 0
    action = {
        "analyse": lambda: raw.run("hemodynamics"),
        "save": raw.save,
        "export": lambda: raw.export(tmp_path / "a.xlsx"),
    }[work]
    while True:
        calls = iter(range(moment))

        def listener(*_, calls=calls):
            if next(calls, None) is None:
                raise Cancelled

        try:
            with watching_progress(listener):
                action()
            break
        except Cancelled:
            moment += 1
            assert raw.steps == steps and list(tmp_path.iterdir()) == [path]
            assert list(sigman.open(path).waveforms) == list(before.waveforms)
    assert moment > 0
