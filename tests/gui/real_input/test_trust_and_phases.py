"""Unusable stretches, shaded results, and the ruler's phases and comments."""

import pytest
from PyQt5.QtCore import Qt

import sigman
from sigman.gui.theme import faded, theme
from sigman.model.document import Ref
from sigman.simulation import rest
from tests.gui.real_input.test_lanes import tinted


@pytest.fixture(scope="module")
def _cuff_off():
    """The pressure is held from 15 to 27 s, and a marker lies just before."""
    waveforms, project = rest(45, rate=250).recording.waveforms, sigman.Project()
    pressure = waveforms["Pressure"].values.copy()
    pressure[15 * 250 : 27 * 250] = pressure[15 * 250]
    project.add("ECG", waveforms["ECG"])
    project.add("Pressure", sigman.Waveform(pressure, 250, unit="mmHg", role="pressure"))
    project.add_marker(14, "Rest")
    project.run("hemodynamics")
    return project


@pytest.fixture
def troubled(user, _cuff_off):
    user.window.session.replace(_cuff_off.copy())
    user.focus.show(10, 35)
    user.settle()
    user.click_lane(11)
    return user


def test_an_unusable_stretch_is_a_band_and_one_entry_and_can_be_used(troubled):
    user, pressure = troubled, Ref("waveforms", "Pressure")
    assert tinted(user, user.view.lane_of("Pressure"), 20)
    assert not tinted(user, user.view.lane_of("ECG"), 20)
    [stretch] = [each for each in user.window.session.doubts if 15 < each.time < 27]
    user.press("A")
    assert user.project.unusable and user.focus.current == stretch.time
    user.press("A")
    assert not user.project.unusable
    user.press("Ctrl+Z")
    assert user.project.unusable
    user.window.item_menus.place(pressure, user.view.lane_of("ECG").plan, True)
    user.focus.show(10, 35)
    user.settle()
    user.click_lane(20, button=3)
    user.choose("Use this stretch all the same")
    assert not user.project.unusable


def test_results_shade_what_rests_on_few_beats_and_name_the_rows_of_quality(troubled):
    troubled.press("3")
    results = troubled.window.results
    model, names = results.table.cells, results.table.cells.names
    assert model.is_turned  # one long row is shown as a column
    shaded, plain = (model.index(names.index(name), 0) for name in ("SBP", "HR"))
    assert shaded.data(Qt.BackgroundRole) == faded(theme().warning, 45)
    assert plain.data(Qt.BackgroundRole) is None
    assert "beats" in shaded.data(Qt.ToolTipRole)
    results.choose(Ref("tables", "Quality"))
    assert [model.headerData(row, Qt.Vertical) for row in (0, 1)] == ["ECG", "Pressure"]


def test_comments_and_overlapping_phases_get_rows_and_are_renamed_and_deleted(working):
    ruler, session = working.view.ruler, working.window.session
    before = ruler.height()
    session.edit(lambda project: project.add_comment(12, "cough"))
    session.edit(lambda project: project.add_phase(11, 13, "Rest"))
    session.edit(lambda project: project.add_phase(12, 14, "Grip"))
    working.settle()
    row = (ruler.height() - before) // 3
    assert row > ruler.fontMetrics().height()
    working.double_click(ruler, working.at(12.5, 3 * row + 5))
    working.type("Tilt")
    working.press("Enter")
    assert list(working.project.phases) == [(11, 13, "Rest"), (12, 14, "Tilt")]
    working.click(ruler, working.at(12.5, 2 * row + 5))
    working.press("Del")
    assert list(working.project.phases) == [(12, 14, "Tilt")]
    working.click(ruler, working.at(12, row + 5))
    working.press("Del")
    assert not len(working.project.points["Comments"]) and ruler.height() == before + row
