import random

import pytest
from PyQt5.QtCore import QEvent, QPoint, Qt
from PyQt5.QtWidgets import QApplication, QMessageBox

from sigman.engine.workbench import state_of

LEAVING = {
    "open",
    "demo",
    "close",
    "quit",
    "record",
    "measure_cuff",
    "new_study",
    "open_study",
    "plugin_folder",
    "new_plugin",
    "undo",
}
KEYS = (
    "Left",
    "Right",
    "Shift+Right",
    "PgDown",
    "PgUp",
    "Home",
    "End",
    "Esc",
    "Del",
    "Del",
    "A",
    "X",
    ".",
    "N",
    "I",
    "2",
    "3",
    "Down",
    "Ctrl+Right",
)


def act(user, chance):
    review, menus = user.window.review, user.window.menus
    lanes = [
        each
        for each in (*user.view.lanes, *review.beat.lanes, *review.view.lanes)
        if each.isVisible()
    ]
    lane = chance.choice(lanes) if lanes else user.view.ruler
    places = [QPoint(chance.randrange(lane.width()), chance.randrange(lane.height())) for _ in "ab"]
    dots = (
        [each for each in getattr(lane, "content", None).dots if len(each.points)] if lanes else []
    )
    if dots and chance.random() < 0.7:
        places[0] = user.point(chance.choice(dots).name, user.focus.here, lane)[1]
        places[1] = places[0] + QPoint(chance.randint(-15, 15), 0)
    kind = chance.randrange(10)
    if kind < 2:
        user.menu(chance.choice(sorted(menus.actions.keys() - LEAVING)))
    elif kind == 2:
        user.menu(chance.choice(sorted(menus.plugins)))
    elif kind == 3:
        user.press(chance.choice(KEYS))
    elif kind < 6:
        user.drag(
            lane,
            places[0],
            chance.choice(places),
            chance.choice([Qt.NoModifier, Qt.NoModifier, Qt.ShiftModifier]),
        )
    elif kind == 6:
        user.wheel(
            lane,
            places[0],
            chance.randint(-4, 4),
            chance.choice([Qt.NoModifier, Qt.ControlModifier]),
        )
    elif kind == 7:
        user.mouse(lane, QEvent.MouseButtonDblClick, places[1])
    elif kind == 8:
        user.listing(chance.choice(["items", "events", "history", "notes"]))
    else:
        user.window.item_menus.for_item(
            chance.choice(sorted(state_of(user.project).items)), QPoint()
        )
        menu = QApplication.activePopupWidget()
        chance.choice([each for each in menu.actions() if "Listen" not in each.text()]).trigger()
        menu.close()


@pytest.mark.parametrize("seed", range(3))
def test_any_walk_raises_nothing_and_undo_restores_the_start(working, tmp_path, seed):
    chance, start = random.Random(seed), state_of(working.project)
    working.answer(QMessageBox.Yes)
    working.choose_folder(tmp_path)
    for number in range(150):
        working.choose_file(tmp_path / f"file{number}")
        act(working, chance)
        working.settle()
        for dialog in working.dialogs():
            if hasattr(dialog, "ok"):
                dialog.submit()
            dialog.reject()
        working.settle()
        if panel := working.window.signals.analysis:
            panel.submit()
        working.settle()
        working.window.signals.close_analysis()
        working.settle()
        working.window.grab()
        if (
            working.focus.page == "Results"
            and (cells := working.window.results.table.cells).names
            and len(cells.table)
        ):
            working.window.results.table.chosen.emit(
                chance.randrange(len(cells.table)), chance.choice(cells.names)
            )
        if working.focus.page != "Review" or chance.random() < 0.3:
            working.focus.turn_to("Signals")
        assert (
            "fault of its own" not in working.message
            and "plug-in" not in working.message.partition(" failed")[0][:12]
        )
    assert state_of(working.project) is not start
    while state_of(working.project) is not start:
        before = state_of(working.project)
        working.press("Ctrl+Z")
        assert state_of(working.project) is not before
