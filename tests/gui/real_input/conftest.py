import os

import pytest

from sigman.gui.window import MainWindow
from tests.gui.real_input.hands import Hands
from tests.gui.virtual_display import OWN_DISPLAY

if os.environ.get(OWN_DISPLAY, "none") != os.environ.get("DISPLAY"):
    collect_ignore_glob = ["test_*.py"]  # ../test_real_input.py runs them


@pytest.fixture
def user(qtbot):
    """Someone at the start screen, whose window fills a small screen."""
    window = MainWindow()
    window.showMaximized()
    window.finish_starting()
    hands = Hands(window, qtbot)
    yield hands
    hands.leave()


@pytest.fixture
def working(user, analysed):
    """Someone with an analysed recording open at 10 to 15 s, who has clicked in a lane at 12.5."""
    user.window.session.replace(analysed)
    user.focus.show(10, 15)
    user.settle()
    user.click_lane(12.5)
    return user


@pytest.fixture
def doubted(analysed):
    """The analysed recording with two false beats, which Sigman doubts."""
    for beat in analysed.points["R"].times[[20, 50]]:
        analysed.add_point("R", beat + 0.5)
    return analysed
