"""Results never pass from one version of their code to another unseen."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import sigman
from sigman.engine.workbench import quietly
from tests.support import project_of

RELEASED = Path(__file__).parents[1] / "release" / "format-1" / "project.sigman"
SCALED = """import sigman
from ._gain import gain

@sigman.procedure(outputs="Scaled", reach=sigman.Reach(beats=1))
def scaled(hr: sigman.PointSet, beats: sigman.Beats) -> sigman.PointSet:
    return beats.series(1 * gain() * beats.values_of(hr))
"""
FILES = {
    "scaled.py": SCALED,
    "_gain.py": "from . import _number\n\ndef gain():\n    return _number.GAIN * 1\n",
    "_number.py": "GAIN = 2\n",
    "_unused.py": "GAIN = 2\n",
}
CHANGES = {"scaled.py": ("1 *", "3 *"), "_gain.py": ("* 1", "* 3"), "_number.py": ("2", "6")}


@pytest.fixture(params=["procedures", "."])
def folder(request, plugin_folder):
    for name, text in FILES.items():
        (plugin_folder / request.param / name).write_text(text, encoding="utf-8")
    return plugin_folder / request.param


def change(folder, name="scaled.py"):
    (folder / name).write_text(FILES[name].replace(*CHANGES[name]), encoding="utf-8")


def gains(project):
    beats = project.beats()
    return set((beats["Scaled"] / beats["HR"]).dropna().round(6))


def notes_on(project, name="Scaled"):
    return [note for note in project.notes if name in note]


@pytest.mark.parametrize("name", CHANGES)
def test_results_are_marked_and_then_move_as_a_whole(analysed, folder, name, tmp_path):
    analysed.run("scaled")
    assert not analysed.outdated and not notes_on(analysed)
    change(folder, name)
    (note,) = notes_on(analysed)
    assert "Scaled is out of date" in note and "update_results" in note
    analysed.remove_point("B", analysed.points["B"].times[9])  # Scaled does not rest on B
    assert (gains(analysed), notes_on(analysed)) == ({2}, [note])
    with quietly() as said:
        analysed.remove_point("R", analysed.points["R"].times[20])
    (moved,) = notes_on(analysed)
    assert gains(analysed) == {6} and moved in said and "changed code of scaled" in moved
    analysed.remove_point("R", analysed.points["R"].times[40])
    assert notes_on(sigman.open(analysed.save(tmp_path / "p"))) == [moved]
    analysed.undo()
    analysed.undo()
    assert (gains(analysed), notes_on(analysed)) == ({2}, [note])


@pytest.mark.parametrize("what", ["scaled", "update_results"])
def test_a_run_moves_them_with_a_note(analysed, folder, what):
    analysed.run("scaled")
    change(folder)
    notes = analysed.run(what).notes
    assert gains(analysed) == {6} and not analysed.outdated
    assert any("Scaled is now computed" in note for note in notes)


def test_line_ends_and_other_files_are_no_change(analysed, folder):
    analysed.run("scaled")
    (folder / "scaled.py").write_bytes(SCALED.replace("\n", "\r\n").encode())
    (folder / "_unused.py").write_text("GAIN = 30\n", encoding="utf-8")
    assert not analysed.outdated


def test_a_result_that_the_new_code_lacks_is_named(analysed, folder):
    analysed.run("scaled")
    (folder / "scaled.py").write_text(SCALED.replace('"Scaled"', '"Other"'), encoding="utf-8")
    analysed.remove_point("R", analysed.points["R"].times[20])
    assert "no longer gives Scaled" in notes_on(analysed)[0]


SCRIPT = """import sigman
GAIN, calls = 2, 0

def gain():
    return GAIN * 1

@sigman.procedure(outputs="Scaled")
def scaled(hr: sigman.PointSet, markers: dict[str, sigman.PointSet]) -> sigman.PointSet:
    global calls
    calls += 1
    return hr.with_values([each * gain() + 0 for each in hr.values])
"""


def declare(text):
    exec(text, names := {"__name__": "notebook"})
    return names


def test_a_script_that_is_run_again_is_no_change(analysed, tmp_path):
    declare(SCRIPT)
    analysed.run("scaled")
    declare("# A line more.\n\n" + SCRIPT)
    assert not sigman.open(analysed.save(tmp_path / "p")).outdated


@pytest.mark.parametrize("edit", [("= 2,", "= 6,"), ("* 1", "* 3"), ("+ 0", "* 3"), None])
def test_a_change_in_a_script_is_seen(analysed, edit):
    names = declare(SCRIPT)
    analysed.run("scaled")
    if edit:
        declare(SCRIPT.replace(*edit))
    else:
        names["GAIN"] = 6
    assert [step.procedure for step in analysed.outdated] == ["scaled"]
    analysed.run("scaled")
    assert gains(analysed) == {6} and not analysed.outdated


@pytest.fixture
def released(tmp_path):
    return sigman.open(shutil.copy(RELEASED, tmp_path))


def test_a_project_of_the_last_release_says_once_that_a_new_analysis_may_differ(released):
    (note,) = released.notes
    assert "Sigman 0.1.0" in note and "may differ" in note and "run hemodynamics" in note
    assert list(released.tables["Markers"]["SV_Kubicek"]) == pytest.approx([81.623619, 83.382608])
    assert not released.modified


def test_a_correction_moves_only_the_steps_that_it_reaches(released):
    before = released.beats()
    released.remove_point("X", released.points["X"].times[5])
    stayed, moved = (note for note in released.notes if "0.1.0" in note)
    assert "may differ" in stayed and "LVET" in moved and "SBP" not in moved
    assert "lvet" not in [step.procedure for step in released.outdated]
    np.testing.assert_array_equal(released.beats()["SBP"], before["SBP"])


@pytest.mark.parametrize("what", ["hemodynamics", "update_results"])
def test_the_advice_leads_to_what_a_fresh_run_gives(released, what, tmp_path):
    released.run(what)
    assert not released.outdated and len(released.corrections) == 3
    assert not any("may differ" in note for note in released.notes)
    released.export(tmp_path / "steps.toml")
    recorded = {name: w for name, w in released.waveforms.items() if not released.origin(name)}
    fresh = project_of(**recorded, Events=sigman.PointSet([], role="marker"))
    fresh.run(tmp_path / "steps.toml")
    assert released.beats().equals(fresh.beats())
