"""Works the real window with mouse and key events. Only the system's dialogs are answered."""

from PyQt5.QtCore import QEvent, QPoint, QPointF, Qt
from PyQt5.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication, QCheckBox, QComboBox, QDialog, QFileDialog, QMessageBox


class Driver:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self.qtbot, self._patch = window, qtbot, monkeypatch
        self.view, self.focus, self.clicks = window.views.view, window.focus, 0

    @property
    def project(self):
        return self.window.session.project

    @property
    def message(self):
        return self.window.banner.message.text() if self.window.banner.isVisible() else ""

    def settle(self):
        self.window.studies.finish()
        self.window.session.finish()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
        QApplication.processEvents()

    def choose_file(self, *paths):
        names = list(map(str, paths))
        self._patch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: (names, ""))
        self._patch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (names[0], ""))

    def choose_folder(self, folder):
        self._patch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))

    def answer(self, choice):
        self._patch.setattr(QMessageBox, "question", lambda *_: choice)

    def dialogs(self):
        return [each for each in self.window.findChildren(QDialog) if each.isVisible()]

    @property
    def dialog(self):
        """The dialog in front, or else the analysis beside the lanes."""
        return (self.dialogs() or [self.window.signals.analysis])[-1]

    def previewed(self):
        with self.qtbot.waitSignal(self.dialog.preview.finished, timeout=60_000):
            self.dialog.preview.renew()
        self.settle()

    def page(self, name):
        self.tool(name)
        return getattr(self.window, name)

    def listing(self, name):
        self.window.signals.show_list(panel := getattr(self.page("signals"), name))
        self.settle()
        return panel

    def click(self, widget, place=None):
        self.clicks += 1
        QTest.mouseClick(widget, Qt.LeftButton, pos=place or widget.rect().center())
        self.settle()

    def tool(self, name):
        self.click(self.window.menus.buttons[name])

    def menu(self, name):
        menus = self.window.menus
        (menus.actions | menus.plugins)[name].trigger()
        self.settle()

    def press(self, keys):
        QApplication.setActiveWindow(self.window)
        QTest.keySequence(
            self.view if self.view.isVisible() else self.window.focusWidget(), QKeySequence(keys)
        )
        self.settle()

    def type_in(self, **values):
        for name, value in values.items():
            field = self.dialog.fields[name]
            if isinstance(field, QComboBox):
                assert field.findData(value) >= 0, f"{name} does not offer {value}"
                field.setCurrentIndex(field.findData(value))
            elif isinstance(field, QCheckBox):
                field.setChecked(value)
            else:
                field.clear()
                QTest.keyClicks(field, str(value))

    def fill(self, **values):
        self.type_in(**values)
        self.click(self.dialog.ok)

    def click_row(self, listing, row, column=0):
        self.settle()
        index = listing.model().index(row, column)
        listing.scrollTo(index)
        self.click(listing.viewport(), listing.visualRect(index).center())

    def point(self, name, time, lane=None):
        """The lane and the pixel of the point nearest to `time`."""
        lane = lane or self.view.lane_of(name)
        points, scale = self.project.points[name], lane.scale()
        at = abs(points.times - time).argmin()
        return lane, QPoint(
            round(float(scale.x(points.times[at]))), round(float(scale.y(points.values[at])))
        )

    def click_point(self, name, time):
        lane, place = self.point(name, time)
        self.click(lane.viewport(), place)

    def at(self, time, y=30):
        return QPoint(round(float(self.view.ruler.time_scale.x(time))), y)

    def mouse(self, strip, kind, place, keys=Qt.NoModifier, held=Qt.LeftButton):
        button = Qt.NoButton if kind == QEvent.MouseMove else Qt.LeftButton
        QApplication.sendEvent(strip.viewport(), QMouseEvent(kind, place, button, held, keys))

    def drag(self, strip, start, end, keys=Qt.NoModifier):
        self.mouse(strip, QEvent.MouseButtonPress, start, keys)
        for place in ((start + end) / 2, end):
            self.mouse(strip, QEvent.MouseMove, place, keys)
        self.mouse(strip, QEvent.MouseButtonRelease, end, keys, Qt.NoButton)
        self.settle()

    def select(self, start, end):
        self.drag(self.view.lanes[0], self.at(start), self.at(end), Qt.ShiftModifier)

    def wheel(self, strip, place, notches, keys=Qt.NoModifier):
        turn, place = QPoint(0, 120 * notches), QPointF(place)
        event = QWheelEvent(
            place, place, QPoint(), turn, Qt.NoButton, keys, Qt.NoScrollPhase, False
        )
        QApplication.sendEvent(strip.viewport(), event)
