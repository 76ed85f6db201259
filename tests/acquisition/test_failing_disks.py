"""No sample is lost while one disk works."""

import shutil
import threading

import numpy as np
import pytest

import sigman
from sigman.acquisition.setups import Channel
from sigman.acquisition.storing import Writer, spare_folder
from sigman.formats.project_file.appending import Appender
from tests.support import moved, wait_until

RATE = 100
CHANNELS = (Channel(name="ECG"), Channel(name="P", unit="mmHg", a=100))


class Rig:
    """A writer that is fed counting samples, in a folder that can go away."""

    def __init__(self, root):
        self.folder, self._away = root / "share", root / "away"
        self.folder.mkdir()
        self.path = self.folder.resolve() / "a.sigman"
        self.writer = Writer(self.path, CHANNELS, RATE, "a test", {})

    def feed(self, seconds):
        for _ in range(seconds):
            self.writer.add(np.tile(self.writer.length + np.arange(float(RATE)), (2, 1)))

    def feed_until_written(self, seconds, *copies):
        self.feed(seconds)
        wait_until(lambda: all(copy.is_complete for copy in copies or self.writer._copies))

    def go(self):
        wait_until(lambda: moved(self.folder, self._away))
        wait_until(lambda: self.writer._chosen.error)

    def come_back(self):
        self._away.rename(self.folder)

    def assert_whole(self, project):
        counts = np.arange(self.writer.length)
        np.testing.assert_array_equal(project.waveforms["ECG"].values, counts)
        np.testing.assert_array_equal(project.waveforms["P"].values, 100 * counts)


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.setattr("sigman.acquisition.storing._VALUES_AT_ONCE", 5000)
    monkeypatch.setattr("sigman.acquisition.copies._LAST_TRIES_S", 0.5)
    return Rig(tmp_path)


@pytest.fixture
def no_spare():
    spare_folder().write_bytes(b"a file, where its folder would be")


@pytest.mark.parametrize("seconds", [2, 200])
def test_the_folder_is_away_for_a_while(rig, seconds):
    rig.feed_until_written(3)
    rig.go()
    rig.writer.set_item("Events", sigman.PointSet([4], labels=["away"], role="marker"))
    rig.feed_until_written(seconds, rig.writer._spare)
    rig.feed(1)
    assert "every sample is safe in" in rig.writer.warning and not rig.writer.problem
    assert rig.writer.length - rig.writer._backlog.first <= 61 * RATE
    rig.come_back()
    rig.feed_until_written(1)
    rig.writer.finish()
    rig.assert_whole(project := sigman.open(rig.path))
    assert project.points["Events"].labels == ["away"]
    assert not rig.writer.problem and not list(spare_folder().iterdir())


def test_the_folder_is_away_for_good(rig):
    rig.feed_until_written(100)
    rig.go()
    rig.feed(5)
    path = rig.writer.finish().path
    rig.assert_whole(sigman.open(path))
    assert path.parent == spare_folder() and f"whole recording is in {path}" in rig.writer.problem


def test_a_drive_that_hangs_holds_up_neither_the_spare_copy_nor_the_end(rig, monkeypatch):
    append, released = Appender.append, threading.Event()

    def hanging(file, *arguments):
        if file.path == rig.path:
            released.wait()
        return append(file, *arguments)

    monkeypatch.setattr(Appender, "append", hanging)
    wait_until(lambda: rig.writer._chosen.is_failing)
    rig.feed_until_written(5, rig.writer._spare)
    monkeypatch.setattr("sigman.acquisition.copies._LAST_WRITE_S", 0.1)
    rig.assert_whole(project := rig.writer.finish())
    released.set()
    assert project.path.parent == spare_folder()


def test_a_share_that_comes_back_with_an_older_file_is_filled_up(rig, tmp_path):
    rig.feed_until_written(2)
    rig.go()
    shutil.copy(tmp_path / "away" / "a.sigman", tmp_path / "older")
    rig.come_back()
    rig.feed_until_written(3)
    rig.go()
    rig.feed(1)
    shutil.copy(tmp_path / "older", tmp_path / "away" / "a.sigman")
    rig.come_back()
    rig.feed_until_written(1)
    rig.assert_whole(project := rig.writer.finish())
    assert project.path == rig.path


def test_without_a_spare_copy_the_samples_wait_in_memory(no_spare, rig):
    wait_until(lambda: "No spare copy" in rig.writer.warning)
    rig.go()
    rig.feed(50)
    assert "Neither" in rig.writer.warning and not rig.writer.problem
    rig.come_back()
    rig.assert_whole(project := rig.writer.finish())
    assert project.path == rig.path and not rig.writer.problem


def test_the_spare_copy_makes_room_on_a_full_disk_unless_it_is_needed(rig, monkeypatch):
    rig.go()
    monkeypatch.setattr("sigman.acquisition.copies._LEAST_FREE_BYTES", np.inf)
    rig.feed_until_written(100, rig.writer._spare)
    rig.feed(1)
    rig.come_back()
    wait_until(lambda: "No spare copy" in rig.writer.warning)
    assert not list(spare_folder().iterdir())
    rig.assert_whole(rig.writer.finish())


def test_with_no_disk_it_stops_and_hands_over_what_memory_holds(no_spare, rig, tmp_path):
    rig.feed_until_written(3, rig.writer._chosen)
    wait_until(lambda: rig.writer._spare.error)
    rig.go()
    rig.feed(61)
    assert "no disk took" in rig.writer.problem
    project = rig.writer.finish()
    assert project.path is None and project.modified and "Of 64.0 s" in rig.writer.problem
    rig.assert_whole(sigman.open(project.save(tmp_path / "elsewhere")))
