import numpy as np
import pytest
from PyQt5.QtCore import Qt
from PyQt5.QtTest import QTest

import sigman
from sigman.acquisition.setups import load_setup
from sigman.gui.dialogs.form import Form
from sigman.model.document import Ref
from tests.support import cells, moved, wait_until

PATIENCE = {"timeout": 200_000}


def select(box, value):
    box.setCurrentIndex(box.findData(value))


def test_the_handgrip_protocol_from_mvc_to_the_workbook(user, tmp_path):
    user.click(user.window.start.buttons["Record…"])
    window, verdicts = user.dialog, set()
    assert window.device.currentData() == "simulator"
    window.set_options(speed=60)
    select(window.protocols, "handgrip")
    user.click(window.record_button)
    assert "Measure MVC first" in window.banner.message.text()
    user.click(window.mvc_button)
    user.qtbot.waitUntil(lambda: window.conductor.phase is None, **PATIENCE)
    user.choose_file(tmp_path / "test.sigman")
    user.click(window.record_button)
    QTest.keyClicks(window.marker, "cough")
    QTest.keyClick(window.marker, Qt.Key_F4)
    window._timer.timeout.connect(lambda: verdicts.add(window.display.verdict))
    user.qtbot.waitUntil(lambda: "Events" in user.project.points, **PATIENCE)
    assert "● Good" in verdicts
    user.tool("subject")
    user.fill(electrode_distance_cm=30)
    user.tool("analyse")
    user.choose_file(tmp_path / "test.xlsx")
    user.tool("export")
    book = cells(tmp_path / "test.xlsx")
    times = {row[0]: row[1] for row in book["Impact"][1:]}
    assert (len(times), times["Rest"], times["H0"], times["H180"], times["O120"]) == (
        13,
        240,
        300,
        480,
        600,
    )
    assert [row[1] for row in book["Biofeedback"][2:]] == pytest.approx([400, 99], rel=0.04)
    assert 1.1 < user.project.tables["Impact"].set_index("label")["p"]["H150"] < 1.25


def test_a_setup_is_calibrated_from_the_live_signal_and_saved(user):
    user.menu("record")
    window = user.dialog
    select(window.setups, "mydaq")
    window.set_options(speed=20)
    user.click(window.preview_button)
    window.edit_setup()
    editor = user.dialog
    editor.table.setCurrentCell(1, 0)
    user.click(editor.calibrate)
    form = user.dialog
    for number, task in ((1, "rest"), (2, "squeeze")):
        window.recorder.device.cue(task)
        later = window.recorder.time + 5
        user.qtbot.waitUntil(lambda later=later: window.recorder.time > later, **PATIENCE)
        user.click(
            [each for each in form.findChildren(type(form.ok)) if each.text() == "Take"][number - 1]
        )
    user.fill(**{"unit": "N", "value 1": 0, "value 2": 400})
    user.fill(name="my rig")
    force = load_setup("my rig").channels[1]
    assert force.unit == "N" and np.allclose([force.a, force.b], [100, 0], atol=4)
    assert window.recorder.channels[1] == force


@pytest.mark.parametrize("start", ["falling", "pressure", "hand", "now"])
def test_a_live_cuff_reading(user, tmp_path, start):
    user.menu("measure_cuff")
    window = user.dialog
    window.set_options(speed=10)
    select(window.start, start)
    user.choose_file(tmp_path / "cuff.sigman")
    user.click(window.arm_button)
    if start == "hand":
        user.click(window.now_button)
    user.qtbot.waitUntil(lambda: "Reading" in user.project.tables, **PATIENCE)
    user.settle()
    assert user.window.results.chosen.name == "Reading"
    table = sigman.open(tmp_path / "cuff.sigman").tables["Reading"].set_index("label")
    assert table["original"].equals(table["value"])
    np.testing.assert_allclose(table["value"][["SBP by sound", "DBP by sound"]], [116, 65], atol=7)
    user.select(*np.add(user.focus.start, [2, 4]))
    user.choose_file(tmp_path / "sounds.wav")
    user.window.sound.save(Ref("waveforms", "Sound"))
    user.settle()
    assert sigman.open(tmp_path / "sounds.wav").waveforms["0"].end == pytest.approx(2, abs=0.05)


def test_second_thoughts_before_and_while_recording(user, tmp_path):
    user.menu("record")
    window = user.dialog
    window.set_options(speed=60)
    user.click(window.mvc_button)
    user.qtbot.waitUntil(lambda: window.conductor.phase is None, **PATIENCE)
    mvc = window.feedback.mvc
    window.set_options(speed=2)
    select(window.protocols, "handgrip")
    (tmp_path / "taken.sigman").write_bytes(b"mine")
    for name in ("taken", "new"):
        user.choose_file(tmp_path / f"{name}.sigman")
        user.click(window.record_button)
        assert window.is_recording == (window.conductor is not None) == (name == "new")
    assert (window.feedback.mvc, window.recorder.setup.options["speed"]) == (mvc, 2)
    window.ask_subject()
    window.findChildren(Form)[-1].apply({"height_cm": "181"})
    user.qtbot.waitUntil(lambda: window.recorder.time > 1, **PATIENCE)
    window.finish()
    user.settle()
    assert sigman.open(tmp_path / "new.sigman").subject["height_cm"] == 181


def test_a_folder_that_goes_away_is_told_of_and_the_spare_copy_opens(user, tmp_path, monkeypatch):
    monkeypatch.setattr("sigman.acquisition.copies._LAST_TRIES_S", 0.1)
    (share := tmp_path / "share").mkdir()
    user.menu("record")
    window = user.dialog
    user.choose_file(share / "a.sigman")
    user.click(window.record_button)
    recorder = window.recorder
    wait_until(lambda: moved(share, tmp_path / "away"))
    user.qtbot.waitUntil(lambda: "sample is safe" in window.banner.message.text(), **PATIENCE)
    window.finish()
    user.settle()
    assert len(user.project.waveforms["ECG"]) == round(recorder.time * recorder.rate) > 0
    assert f"whole recording is in {user.project.path}" in user.window.banner.message.text()
