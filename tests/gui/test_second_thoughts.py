"""What is left over from one action must not spoil the next."""

import numpy as np
import pytest
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QMessageBox

import sigman
from sigman.engine import workbench
from sigman.engine.summaries import review
from sigman.gui.fields import typed_number
from tests.support import AMPLIFY


def test_keys_leave_a_point_that_is_out_of_view(working):
    working.click_point("R", 12)
    working.press("End")
    start = working.focus.start
    working.press("Left")
    assert working.focus.start < start
    assert not working.project.corrections


def test_del_takes_the_range_that_was_selected_after_a_point(working):
    working.click_point("R", 11)
    working.select(12.5, 14.5)
    working.press("Del")
    working.fill()
    times = [each.time for each in working.project.corrections if each.points == "R"]
    assert 12.5 < min(times) < max(times) < 14.5
    assert working.focus.selection is None


def test_only_a_selection_in_view_becomes_the_range(working):
    working.select(11, 13)
    working.menu("b_points")
    assert working.dialog.range_warning.isVisible()
    working.dialog.reject()
    working.focus.show(40, 45)
    working.menu("b_points")
    assert working.dialog.values()["*range"] == "whole"
    assert not working.dialog.range_warning.isVisible()


def test_a_dialog_keeps_what_was_typed_when_its_run_fails(working):
    working.menu("resample")
    working.fill(signal="Z")
    assert "is empty" in working.dialog.problem.text()
    working.dialog.reject()
    working.menu("mains_notch")
    working.fill(signal="Z", **{"*range": "typed", "*from": "500", "*to": "10:00"})
    assert "outside" in working.dialog.problem.text()
    assert (working.dialog.values()["signal"], working.dialog.values()["*to"]) == ("Z", "10:00")


def test_removing_a_step_asks_before_corrections_are_lost(working):
    working.project.remove_point("B", working.project.points["B"].times[9])
    working.window.signals.history.removal_wanted.emit(working.project.origin("dZ/dt filtered"))
    assert "1 correction" in working.dialog.about.text()
    assert "B" in working.project.points
    working.fill()
    assert "B" not in working.project.points


def test_a_note_goes_when_it_no_longer_holds(working):
    working.tool("subject")
    working.fill(electrode_distance_cm="")
    assert "missing" in working.message
    working.press("Ctrl+Z")
    assert working.message == ""


def test_a_changed_layout_is_offered_for_saving(working, tmp_path):
    working.choose_file(path := tmp_path / "a.sigman")
    working.menu("save")
    working.focus.show(30, 40)
    working.answer(QMessageBox.Cancel)
    assert working.window.files.may_leave()
    working.window.views.add()
    assert not working.window.files.may_leave()
    working.answer(QMessageBox.Save)
    working.menu("close")
    assert len(sigman.open(path).view["layouts"]) == 2


@pytest.mark.parametrize(("name", "row"), [("R", 9), ("R", -1), ("SBP", 9), ("SBP", -1)])
@pytest.mark.parametrize("missing", [False, True])
def test_excluding_a_doubtful_beat_takes_out_that_beat(analysed, name, row, missing):
    rows = analysed.points[name]._rows
    beat, missing = rows.place[row], missing and name != "R"
    time = beat + (name != "R") * 0.3
    workbench.exclude(
        analysed, review.Doubt(0.1, beat, time, analysed.points[name].on, (name,), "why", missing)
    )
    after = analysed.points[name]._rows
    assert list(np.flatnonzero(after.reason == "excluded: why")) == [row % len(rows)]


def test_a_minus_holds_for_minutes_and_seconds():
    assert [typed_number(text, "time") for text in ("-0:30", "−1:30,5", "1:00:02")] == [
        -30,
        -90.5,
        3602,
    ]


def test_the_history_marks_a_step_whose_plugin_has_changed(working, plugin_folder):
    file = plugin_folder / "procedures" / "amplify.py"
    file.write_text(AMPLIFY, encoding="utf-8")
    working.window.session.edit(lambda project: project.run("amplify", signal="ECG"))
    steps = working.listing("history").steps.model()
    file.write_text(AMPLIFY.replace("* gain", "* gain + 1"), encoding="utf-8")
    working.press("Ctrl+R")
    assert "out of date" in working.message
    rows = (steps.index(at, 0) for at in range(steps.rowCount()))
    assert [each.data() for each in rows if each.data(Qt.DecorationRole)] == ["Amplify"]
    working.click(working.window.banner.offers[0])
    working.fill()
    assert not working.window.session.stale
