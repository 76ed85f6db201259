"""Each small dialog takes its text at once: the key, the text, Enter."""

import pytest


def enter(user, text):
    user.type(text)
    user.press("Enter")
    assert not user.dialogs()


def test_a_marker_is_added_and_renamed(working):
    working.press("M")
    enter(working, "Rest")
    events = working.project.points["Events"]
    assert events.labels == ["Rest"] and events.times[0] == pytest.approx(12.5, abs=0.02)
    working.press("F2")
    enter(working, "Grip")
    assert working.project.points["Events"].labels == ["Grip"]
    working.double_click(working.view.ruler, working.at(12.5, 5))
    enter(working, "Tilt")
    assert working.project.points["Events"].labels == ["Tilt"]


def test_a_comment_a_phase_an_exclusion_and_a_time(working):
    working.press("C")
    enter(working, "cough")
    assert [p.labels for p in working.project.points.values() if p.role == "comment"] == [["cough"]]
    working.select(11, 14)
    working.press("H")
    enter(working, "Rest")
    [(start, end, label)] = working.project.phases
    assert (start, end) == pytest.approx((11, 14), abs=0.02) and label == "Rest"
    working.select(11, 12)
    working.press("E")
    enter(working, "moved")
    assert [each.reason for each in working.project.exclusions] == ["moved"]
    working.press("Ctrl+G")
    enter(working, "1:05")
    assert working.focus.current == 65


def test_the_dialogs_that_have_no_key(working, monkeypatch):
    working.command("rename the view")
    enter(working, "Overview")
    assert working.view.plan.name == "Overview"
    working.command("label markers from")
    working.type("a, b, c")
    working.press("Tab", "Enter")
    assert list(working.project.tables["Markers"]["label"]) == ["a", "b", "c"]
    working.click_lane(12.5, "Pressure", button=3)
    working.choose("Pressure")
    working.choose("Properties")
    enter(working, "Finger")
    assert "Finger" in working.project.waveforms
    monkeypatch.setattr("sigman.gui.commands.analysis.reveal", lambda path: None)
    working.command("new plug-in")
    enter(working, "mine")
    assert "mine" in working.window.menus.plugins


def test_the_subject_form_and_the_question_for_a_rate(working, tmp_path):
    working.press("Ctrl+I")
    first = next(iter(working.front.fields))
    enter(working, "171")
    assert str(working.project.subject[first]).startswith("171")
    (tmp_path / "bare.csv").write_text("Belt\n" + "1\n2\n" * 250, encoding="utf-8")
    with working.answering(tmp_path / "bare.csv"):
        working.command("add files")
    working.type("250")
    working.press("Enter", "Enter")
    assert working.project.waveforms["Belt"].rate == 250
