"""What the lanes show of a decision, and how it is taken back."""

import numpy as np
import pytest
from PyQt5.QtGui import QColor

from sigman.gui.theme import theme


def tinted(user, lane, time):
    """Whether a band lies behind the trace there."""
    picture, x = lane.grab().toImage(), user.at(time).x()
    return all(picture.pixelColor(x, y) != QColor(theme().base) for y in range(20, lane.height()))


def test_x_leaves_a_band_over_the_beat_and_a_right_click_takes_it_back(user, doubted):
    user.window.session.replace(doubted)
    user.settle()
    user.click_lane(2)
    user.press("N")
    doubt = min(user.window.session.doubts, key=lambda each: each.time)
    lane, inside = user.view.lane_of(doubt.signal), doubt.time + 0.12
    assert not tinted(user, lane, inside)
    user.press("X")
    assert user.window.statusBar().currentMessage().startswith("Excluded")
    user.focus.go_to(doubt.time)
    assert tinted(user, lane, inside)
    user.click_lane(inside + 0.05, doubt.signal, button=3)  # clear of it, as the mouse draws a line
    user.choose("Take back the exclusion")
    assert not user.project.exclusions and not tinted(user, lane, inside)


def test_a_value_off_the_scale_gets_an_arrow_until_the_scale_is_fitted(working):
    lane = working.view.lane_of("ECG")

    def arrows():
        picture = lane.grab().toImage()
        return [x for x in range(lane.width()) if picture.pixelColor(x, 4) == QColor(theme().error)]

    assert not arrows()
    working.press(*["Ctrl+Up"] * 4)
    for beat in working.project.points["R"].crop(10.1, 14.9).times:
        assert np.abs(np.array(arrows()) - working.at(beat).x()).min() == pytest.approx(0, abs=6)
    working.press("F")
    assert not arrows()
