"""The tutorial, step by step: its commands as they are printed, and its clicks and keys."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from sigman.cli.entry import main
from sigman.simulation.practice_study import SUBJECTS, simulated
from sigman.study.study_file import read_study

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")


def set_up_the_study(user, folder):
    buttons = user.window.study.buttons
    user.click(user.window.start.buttons["Study…"])
    user.choose_file(folder / "grip.study")
    user.click(buttons["new_study"])
    user.choose_folder(folder / "recordings")
    user.click(buttons["add_folder"])
    user.choose_file(folder / "subjects.csv")
    user.click(buttons["import_subjects"])
    assert read_study(folder / "grip.study").members == read_study(folder / "ready.study").members
    user.click(buttons["analyse_study"])


def leave_out_the_cuff(user):
    user.window.study.table.opened.emit(user.window.studies.study.member("S03"))
    user.settle()
    user.press("X")
    user.press("X")
    assert not user.window.session.queue
    assert "1 of 6 beats count" in user.project.tables["Markers"]["note"][2]
    user.press("Ctrl+D")


def click_r(user, time):
    lane, place = user.point("R", time, user.window.review.view.lane_of("R"))
    user.click(lane.viewport(), place)


def correct_the_false_beat(user):
    before = user.project.tables["Markers"]["HR"][3]
    user.press("Down")
    click_r(user, 181.7)
    for key in ("Del", "Down", "A"):
        user.press(key)
    click_r(user, 182.1)
    user.press("T")
    after = user.project.tables["Markers"].iloc[3]
    assert not user.window.session.queue and not after["note"]
    assert f"from {before:.0f} to {after['HR']:.0f} bpm" in PAGE
    user.press("Ctrl+D")


def test_the_tutorial_leads_to_the_true_values(user, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "sigman-demo" / "tutorial"
    make, export = (shlex.split(line)[1:] for line in re.findall("```sh\n(.*)\n```", PAGE))
    assert main(make) == 0
    set_up_the_study(user, folder)
    states = [each.state for each in user.window.studies.study.members]
    assert states == ["done", "done", "needs review", "needs review"]
    leave_out_the_cuff(user)
    correct_the_false_beat(user)
    user.window.studies.follow()
    user.settle()
    shown = user.window.studies.group.project.tables["Long"]

    assert main(export) == 0
    assert "done: 4" in capsys.readouterr().out
    sheets = pd.read_excel(folder / "grip.xlsx", ["Long", "Notes"])
    assert "about 2.0 s late" in sheets["Notes"].to_csv()
    assert list(sheets["Long"]["MAP (mmHg)"]) == pytest.approx(list(shown["MAP"]))
    assert "Kubicek WG" in (folder / "grip.html").read_text("utf-8")
    means = shown.groupby("label")["MAP"].mean()
    assert f"from {means['Rest']:.0f} mmHg at rest to {means['H120']:.0f} at" in PAGE
    for name in SUBJECTS:
        true = simulated(name).truth.query("179 <= R <= 184")[["HR", "MAP"]]
        found = shown.query("subject == @name and label == 'H120'").iloc[0]
        assert (found["HR"], found["MAP"]) == pytest.approx(tuple(true.mean()), abs=0.5)


def test_a_second_practice_study_leaves_the_first_alone(tmp_path):
    (tmp_path / "tutorial").mkdir()
    assert main(["demo", "--study", "--out", str(tmp_path)]) == 0
    assert not any((tmp_path / "tutorial").iterdir())
    assert (tmp_path / "tutorial-2" / "ready.study").exists()
