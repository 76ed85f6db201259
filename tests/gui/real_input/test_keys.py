"""Every key of the manual, pressed after a click in a lane."""

import re
from pathlib import Path

import numpy as np
import pytest
from PyQt5.QtWidgets import QMessageBox

import sigman

MANUAL = Path(__file__).parents[3] / "docs" / "keys.md"
DIALOGS = {
    "Ctrl+I": "Subject",
    "Ctrl+K": "Find a command",
    "Ctrl+Shift+R": "Record",
}


def nearest(user, name, time):
    times = user.project.points[name].times
    return times[np.abs(times - time).argmin()]


def test_every_key_of_the_manual_is_pressed_in_these_tests():
    rows = [line.split(" | ")[0][2:] for line in MANUAL.read_text("utf-8").splitlines()[4:]]
    keys = {row.strip("`") for row in rows if row.startswith("`")}
    keys |= {k for row in rows if re.match(r"Left|PgUp|Esc|Up", row) for k in row.split(", ")}
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    calls = "".join(re.findall(r"\.press\((.*)\)", tests))
    assert len(keys) > 40
    assert {key for key in keys if f'"{key}"' not in calls} <= DIALOGS.keys()


def test_keys_that_move_and_zoom(working):
    focus = working.focus
    working.press("Right")
    assert focus.start == pytest.approx(10 + 5 / 8)
    working.press("Left", "PgDn")
    assert focus.start == pytest.approx(14.5)
    working.press("PgUp")
    assert focus.start == pytest.approx(10)
    working.press("End")
    assert focus.end >= focus.extent[1]
    working.press("Home")
    assert focus.start <= 0
    working.press("+")
    assert focus.width == pytest.approx(5 / 1.6)
    working.press("-")
    assert focus.width == pytest.approx(5)
    working.select(1, 3)
    working.press("0")
    assert (focus.start, focus.end) == pytest.approx((1, 3), abs=0.02)
    working.press("Esc")
    assert focus.selection is None


def test_keys_that_scale_and_step(working):
    lane, focus = working.view.lane_of("ECG"), working.focus

    def span():
        return lane.scale().high - lane.scale().low

    usual = span()
    working.press("Ctrl+Up")
    assert span() == pytest.approx(usual / 1.3)
    working.press("Ctrl+Down", "Ctrl+Down")
    assert span() == pytest.approx(usual * 1.3)
    working.press("F")
    assert not lane.plan.ranges
    beats = working.project.points["R"].times
    working.press(".")
    assert focus.picked == ("R", beats[beats > 12.5][0])
    working.press(",")
    assert focus.picked == ("R", beats[beats < 12.5][-1])
    working.press("]")
    assert focus.current == pytest.approx(30, abs=0.1)
    working.press("[")
    assert focus.current == pytest.approx(8, abs=0.1)


def test_keys_that_correct_a_point(working):
    b, r = nearest(working, "B", 12), nearest(working, "R", 13)
    working.click_point("B", b)
    working.press("Right", "Right", "Shift+Left")
    assert nearest(working, "B", b) == pytest.approx(b - 8 * 0.002)
    working.press("R")
    assert nearest(working, "B", b) == b
    working.click_point("R", r)
    working.press("T")
    assert working.project.points["R"].labels.count("ectopic") == 1
    working.press("Del")
    assert nearest(working, "R", r) != r
    working.press("Ctrl+Z")
    assert nearest(working, "R", r) == r
    working.press("Ctrl+Y", "P", "S")
    working.click_lane(r + 0.025)
    assert nearest(working, "R", r) == pytest.approx(r + 0.025, abs=0.006)


def test_keys_that_review(user, doubted):
    user.window.session.replace(doubted)
    user.settle()
    user.click_lane(2)
    first, second = sorted(each.time for each in user.window.session.doubts)[:2]
    user.press("N", "N")
    assert user.focus.current == second
    user.press("Shift+N")
    assert user.focus.current == first
    user.press("A")
    left = sorted(each.time for each in user.window.session.doubts)
    assert first not in left and not user.project.exclusions
    assert user.focus.current in left[:-1]  # a point that the accepted beat lacks
    user.press("X")
    assert len(user.window.session.doubts) == len(left) - 1 and user.project.exclusions


def test_keys_that_turn_the_pages_and_review_without_the_mouse(user, doubted):
    doubted.remove_point("X", x := doubted.points["X"].times[8])
    user.window.session.replace(doubted)
    user.settle()
    user.click_lane(2)
    user.press("F9")
    assert user.view.width() == user.window.width()
    user.press("3")
    assert user.window.results.table.isVisible()
    user.press("2", "Down", "Down", "Up")
    assert user.window.reviewer.place == 0
    user.focus.go_to(x)
    user.press("I", "Ctrl+Left", "Ctrl+Right", "Right")
    assert user.focus.picked == ("X", nearest(user, "X", x))
    assert user.focus.picked.time == pytest.approx(x, abs=0.012)
    user.press("1")
    user.click_lane(user.focus.here, "Pressure")
    user.press("Y")
    user.type("0")
    user.press("Enter")
    assert user.view.lane_of("Pressure").scale().low == 0


def test_an_analysis_is_set_and_applied_by_keys_while_the_lanes_take_the_mouse(working):
    working.command("heart rate variability")
    panel = working.window.signals.analysis
    assert panel.isAncestorOf(working.window.focusWidget())
    working.select(11, 14)
    assert panel.values()["*range"] == "selection"
    working.press("Esc", "Esc")
    assert working.window.signals.analysis is None
    working.command("averages at markers")
    working.press("Tab")
    working.type("3")
    working.press("Enter")
    assert working.project.origin("Markers").parameters["before_s"] == 3
    assert working.focus.page == "Results"


def test_keys_that_open_a_window_and_esc_returns_to_the_lanes(working):
    for key, title in DIALOGS.items():
        with working.answering(*[QMessageBox.Discard] * (title == "Record")):
            working.press(key)
        assert working.front.windowTitle() == title
        working.press("Esc")
        assert not working.dialogs()
    working.press("Right")
    assert working.focus.start > 10
    working.press("Ctrl+R")
    assert "plug-ins are loaded" in working.window.statusBar().currentMessage()
    working.press("F1", settle=False)
    [manual] = working.dialogs()
    assert manual.windowTitle() == "Sigman manual"


def test_keys_from_analysing_to_quitting(user, raw, tmp_path):
    user.window.session.replace(raw)
    user.settle()
    user.click_lane(2)
    user.press("F5")
    assert "HR" in user.project.points
    with user.answering(tmp_path / "a", tmp_path / "b", tmp_path / "results"):
        user.press("Ctrl+S", "Ctrl+Shift+S", "Ctrl+E")
    assert "HR" in sigman.open(tmp_path / "b.sigman").points
    assert (tmp_path / "results.xlsx").exists()
    user.press("Ctrl+W")
    assert not user.project.waveforms
    with user.answering(tmp_path / "a.sigman"):
        user.press("Ctrl+O")
    assert user.project.path.name == "a.sigman"
    user.click_lane(2)
    user.press("Ctrl+Q")
    assert not user.window.isVisible()
