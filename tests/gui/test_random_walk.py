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
    "batch",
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
)


def act(user, chance):
    lanes, menus = user.view.lanes, user.window.menus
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
        user.window.raise_panel(chance.choice(sorted(user.window.panels)))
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
    for number in range(150):
        working.choose_file(tmp_path / f"file{number}")
        act(working, chance)
        working.settle()
        for dialog in working.dialogs():
            if hasattr(dialog, "ok"):
                dialog.submit()
            dialog.reject()
        working.settle()
        for dialog in working.dialogs():  # one whose run has failed comes back
            dialog.reject()
        working.settle()
        working.window.grab()
        assert (
            "fault of its own" not in working.message
            and "plug-in" not in working.message.partition(" failed")[0][:12]
        )
    assert state_of(working.project) is not start
    while state_of(working.project) is not start:
        before = state_of(working.project)
        working.press("Ctrl+Z")
        assert state_of(working.project) is not before
