import threading

import pytest
from PyQt5.QtCore import Qt
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication, QMenu

import sigman


def test_the_dialog_previews_checks_bounds_and_takes_the_selection(working):
    working.select(11, 14)
    working.menu("calibrate")
    dialog, steps = working.dialog, working.project.steps
    with working.qtbot.waitSignal(dialog.preview.finished, timeout=60_000):
        working.type_in(signal="Pressure", a=2)
    assert len(dialog.preview.session.project.steps) == len(steps) + 1
    assert working.project.steps == steps
    working.fill(a="much")
    assert "takes a number" in dialog.problem.text()
    working.fill(a=2)
    made = working.project.waveforms[list(working.project.waveforms)[-1]]
    ratios = made.at([10.9, 11.1, 13.9, 14.1]) / working.project.waveforms["Pressure"].at(
        [10.9, 11.1, 13.9, 14.1]
    )
    assert list(ratios) == [1, 2, 2, 1]


def test_every_plugin_has_a_dialog_that_fits_a_small_screen(working):
    for name in working.window.menus.plugins:
        working.menu(name)
        size = working.dialog.size()
        assert size.width() <= 1366 and size.height() <= 700, name
        working.dialog.reject()


def test_the_palette_finds_a_plugin_by_what_it_does(working):
    working.press("Ctrl+K")
    QTest.keyClicks(working.dialog.query, "aortic valve opening")
    QTest.keyClick(working.dialog.query, Qt.Key_Return)
    assert working.dialog.windowTitle().startswith("B points")


def test_work_runs_off_the_gui_thread_and_cancel_changes_nothing(working):
    threads = []

    @sigman.procedure
    def endless(ecg: sigman.Waveform) -> sigman.Waveform:
        threads.append(threading.current_thread())
        while True:
            sigman.progress("Thinking", 0.5)
            threading.Event().wait(0.01)

    steps = working.project.steps
    working.window.session.run("Endless", lambda project: project.run(endless))
    working.qtbot.waitUntil(lambda: bool(threads), timeout=60_000)
    working.click(working.window.cancel)
    assert threads[0] is not threading.main_thread()
    assert working.project.steps == steps and "Cancelled" in working.message


def test_a_failing_plugin_shows_its_message_with_the_traceback_a_click_away(working):
    @sigman.procedure
    def faulty(ecg: sigman.Waveform) -> sigman.Waveform:
        return ecg.with_values(ecg.values * {}["gain"])

    working.window.session.run("Faulty", lambda project: project.run(faulty))
    working.settle()
    assert "KeyError" in working.message and "Traceback" not in working.message
    working.click(working.window.banner.details)
    assert '{}["gain"]' in working.dialog.layout().itemAt(0).widget().toPlainText()


def test_a_new_plugin_from_the_template_appears_in_the_menu(working, monkeypatch):
    monkeypatch.setattr("sigman.gui.commands.analysis.reveal", lambda path: None)
    working.menu("new_plugin")
    working.fill(name="my_filter")
    assert "my_filter" in working.window.menus.plugins


def test_the_subject_form_refuses_metres_and_updates_the_results(working):
    before = working.project.beats()["SV_Sramek"]
    working.tool("subject")
    working.fill(height_cm="1.9")
    assert "from 30 to 260" in working.dialog.problem.text()
    working.fill(height_cm="190")
    assert (working.project.beats()["SV_Sramek"] > before)[:-1].all()


def test_the_batch_dialog_writes_the_groups_workbook(user, analysed, tmp_path):
    paths = [str(analysed.save(tmp_path / name)) for name in "ab"]
    user.menu("batch")
    user.dialog.fields["paths"].setPlainText("\n".join(paths))
    user.fill(out=tmp_path / "group.xlsx")
    user.dialog.task.wait()
    assert "2 analysed" in user.dialog.status.text() and (tmp_path / "group.xlsx").exists()


def test_steps_are_saved_as_a_recipe_and_applied(working, tmp_path):
    before = working.project.beats()
    working.choose_file(tmp_path / "steps.toml")
    working.menu("save_steps")
    working.window.session.edit(lambda project: project.delete("R"))
    working.menu("apply_recipe")
    working.fill()
    assert working.project.beats().equals(before)


def test_names_are_picked_from_a_list(working):
    working.menu("compare_methods")
    field = working.dialog.fields["methods"]
    actions = {action.text(): action for action in field.findChild(QMenu).actions()}
    actions["SBP"].trigger()
    actions["DBP"].trigger()
    working.fill(reference="MAP")
    assert working.project.origin("Comparison").parameters["methods"] == ("SBP", "DBP")


def test_a_table_of_one_long_row_is_shown_turned_and_copied_as_it_is(working):
    working.menu("hrv")
    working.fill()
    view = working.window.panels["Results"].table
    assert (view.model().columnCount(), view.isColumnHidden(0)) == (1, False)
    view.selectAll()
    view.copy()
    headings, values = (row.split("\t") for row in QApplication.clipboard().text().splitlines())
    copied = float(values[headings.index("RMSSD (ms)")])
    assert copied == pytest.approx(working.project.tables["HRV"]["RMSSD"][0])
