"""Signals, Review and Results."""

import numpy as np
import pytest
from PyQt5.QtCore import QPoint, Qt
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication

import sigman
from sigman.engine.summaries.review import doubts
from sigman.engine.summaries.stakes import by_stake
from sigman.engine.workbench import accept, state_of
from sigman.gui.focus import Picked
from sigman.model.inner import placed_on


def edit(user, change):
    assert user.window.session.edit(change), user.message
    user.settle()


def test_a_phase_is_named_averaged_and_dragged_by_an_edge_or_whole(working):
    working.select(11, 14)
    working.press("H")
    working.fill(label="Still")
    assert list(working.project.tables["Phases"]["label"]) == ["Still"]
    lane, (phase,) = working.view.lane_of("Z"), working.project.phases
    working.drag(lane, working.at(phase.end, 3), working.at(phase.end + 0.5, 3))
    assert working.project.phases[0][:2] == pytest.approx((phase.start, phase.end + 0.5), abs=0.02)
    y = working.view.ruler.height() // 2
    working.drag(working.view.ruler, working.at(12, y), working.at(11.5, y))
    row = working.project.tables["Phases"].iloc[0]
    assert (row["start"], row["end"]) == pytest.approx((phase.start - 0.5, phase.end), abs=0.03)
    assert working.focus.start == 10
    working.press("Ctrl+Z")
    assert working.project.phases[0].start == phase.start


def test_a_phase_of_a_rule_stays_in_its_table_when_it_is_changed(working):
    edit(working, lambda p: p.run("phase_averages", rule="A: Rest to H0; B: H0 to H30"))
    events = working.listing("events")
    first = next(each for each, _ in events.list.texts.rows if each.label == "A")
    events.change(first, 2, "0:20")
    table = working.project.tables["Phases"]
    assert (list(table["label"]), table["end"][0]) == (["A", "B"], 20)


def test_dragging_an_averaging_windows_edge_changes_every_marker(working):
    before = working.project.tables["Markers"]["HR n"]
    working.focus.show(25, 40)
    working.drag(working.view.lane_of("Z"), working.at(34, 3), working.at(38, 3))
    assert working.project.origin("Markers").parameters["after_s"] == pytest.approx(8, abs=0.03)
    assert (working.project.tables["Markers"]["HR n"] > before).all()


def test_the_list_of_markers_is_edited_in_place(working):
    listing = working.listing("events").list
    working.click_row(listing, 1)
    assert working.focus.current == pytest.approx(30)
    for column, text in ((0, "<b>Grip"), (1, "0:31,5")):
        listing.edit(listing.model().index(1, column))
        QTest.keyClicks(editor := listing.focusWidget(), text)
        QTest.keyClick(editor, Qt.Key_Return)
        working.settle()
    row = working.project.tables["Markers"].iloc[1]
    assert (row["label"], row["time"]) == ("<b>Grip", 31.5)
    QTest.keyClick(listing, Qt.Key_Delete)
    assert list(working.project.tables["Markers"]["label"]) == ["Rest", "H30"]


def test_the_doubt_that_could_move_an_average_most_comes_first(analysed):
    beats = analysed.points["R"].times
    outside, inside = (beats[np.searchsorted(beats, time)] for time in (20, 31))
    for beat in (outside, inside):
        analysed.add_point("R", beat + 0.5)
    state = state_of(analysed)
    queue = by_stake(state, doubts(state))
    assert abs(queue[0][0].beat - inside) < 1
    assert (queue[0][1].row, queue[-1][1].share) == ("H0", 0)
    assert queue[0][1].share > 0.05
    assert [doubt.names[0] for doubt, _ in queue] == ["R", "R"]  # not what these beats lack


def test_a_doubt_is_weighed_only_by_what_is_computed_from_it(analysed):
    beats = analysed.points["R"].times
    analysed.add_point("R", false := beats[np.searchsorted(beats, 31)] + 0.5)
    accept(analysed, doubts(state_of(analysed))[0])
    state = state_of(analysed)
    stakes = {d.names[0]: s for d, s in by_stake(state, doubts(state)) if abs(d.beat - false) < 0.1}
    assert stakes["Foot"].quantity in ("SBP", "DBP", "MAP", "TPR")
    assert stakes["C"].quantity in ("PEP", "LVET", "SV_Kubicek", "SV_Sramek", "CO", "TPR")


def test_review_works_by_keys_alone_and_shows_what_is_left(working):
    x = working.project.points["X"].times[12]
    for false in working.project.points["R"].times[[40, 50]] + 0.5:
        edit(working, lambda project, false=false: project.add_point("R", false))
    edit(working, lambda project: project.remove_point("X", x))
    working.press("2")
    page, count = working.window.review, len(working.window.reviewer.doubts)
    working.press("Down")
    assert page.left.text() == f"{count} left" and page.list.currentIndex().row() == 1
    working.press("X")
    assert len(working.window.reviewer.doubts) < count

    working.focus.go_to(x)
    numbers = lambda: {name: texts[1] for (name, _), texts in page.numbers.list.texts.rows}  # noqa: E731
    assert numbers()["LVET"] == "–"
    working.press("I")
    assert working.focus.picked.time == pytest.approx(x, abs=0.01)
    before = float(numbers()["LVET"])
    working.press("Shift+Right")
    assert float(numbers()["LVET"]) == pytest.approx(before + 20, abs=1)
    names = []
    for _ in range(3):
        working.press("Ctrl+Left")
        names.append(working.focus.picked.name)
    assert len({*names, "X"}) == 4


def test_a_point_that_comes_as_the_next_beat_starts_is_shown_in_its_own_beat(working):
    beats = working.project.points["R"].times
    late = placed_on(
        sigman.PointSet(beats[1:] + 0.03, beats=beats[:-1]), working.project.waveforms["Pressure"]
    )
    edit(working, lambda project: project.add("Late", late))
    panel = working.page("review").beat
    working.focus.go_to(late.times[12], picked=Picked("Late", late.times[12]))
    working.settle()
    assert panel.title.text().startswith("Beat 13 of")
    assert panel.lane_of("Late").scale().end > late.times[12]


@pytest.mark.parametrize("on_the_average", [False, True])
def test_placing_b_by_hand_brings_the_offer_to_place_the_rest_likewise(working, on_the_average):
    before = working.project.points["B"].times
    if on_the_average:
        beat = working.page("review").beat
        working.click(beat.average)
        lane = beat.lane_of("B")
        (time,), (value,) = (each := lane.session.project.points["B"]).times, each.values
        x, y = lane.scale().x(np.array([time, time + 0.02])), round(float(lane.scale().y(value)))
        working.drag(lane, QPoint(round(x[0]), y), QPoint(round(x[1]), y))
        assert not working.project.corrections
    else:
        for time in before[10:13]:
            edit(working, lambda project, time=time: project.move_point("B", time, time + 0.02))
    working.click(working.window.banner.offers[0])
    assert np.median(working.project.points["B"].times - before) == pytest.approx(0.02, abs=0.004)
    working.press("Ctrl+Z")
    assert working.project.points["B"].times[30] == before[30]


def test_results_show_the_whole_table_and_a_number_opens_its_beats(working):
    edit(
        working,
        lambda project: project.remove_point("B", project.points["B"].crop(31, 33).times[0]),
    )
    page = working.page("results")
    cells, row = page.table.cells, working.project.tables["Markers"].iloc[1]
    assert page.table.horizontalScrollBar().maximum() == 0
    assert cells.text(1, "HR") == f"{row['HR']:.1f} ± {row['HR sd']:.1f}"
    working.click_row(page.table, 1, cells.names.index("SV_Kubicek"))
    behind = page.behind.table.cells.table
    assert np.nanmean(behind["SV_Kubicek"]) == pytest.approx(row["SV_Kubicek"])
    assert len(behind) == row["SV_Kubicek n"] + 1
    assert sum("removed by hand" in note for note in behind["note"]) == 1
    working.click(page.behind.to_signals)
    assert working.focus.page == "Signals"
    assert working.focus.start < 29 < 34 < working.focus.end < 36


def test_keys_change_no_point_from_a_page_without_lanes(working):
    working.click_point("R", 12)
    working.press("3")
    for key in ("Del", "Right", "T", "X"):
        working.press(key)
    assert not working.project.corrections and not working.project.exclusions


def test_a_copied_mean_takes_its_sd_along(working):
    table = working.page("results").table
    table.selectColumn(table.cells.names.index("HR"))
    table.copy()
    assert QApplication.clipboard().text().startswith("label\tHR (bpm)\tHR sd (bpm)\tHR n\nRest\t")
