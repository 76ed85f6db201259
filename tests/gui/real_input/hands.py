"""Works the window through the X server, so that focus and stacking are the window manager's."""

import subprocess
from contextlib import contextmanager

from PyQt5.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PyQt5.QtWidgets import QApplication, QFileDialog, QMessageBox

from tests.gui.driver import Driver

_PATIENCE_MS = 30_000
_MODIFIERS = (Qt.Key_Shift, Qt.Key_Control, Qt.Key_Alt)
# The manual's names of keys, where X has others.
_X_NAMES = {
    "PgUp": "Prior",
    "PgDn": "Next",
    "PgDown": "Next",
    "Esc": "Escape",
    "Del": "Delete",
    "Enter": "Return",
}
_X_NAMES |= {"+": "plus", "-": "minus", ".": "period", ",": "comma"}
_X_NAMES |= {"[": "bracketleft", "]": "bracketright"}


def _xdotool(*words):
    subprocess.run(["xdotool", *map(str, words)], check=True)


class _Arrivals(QObject):
    """Counts the input that has reached Qt, since xdotool returns before it does."""

    keys = presses = releases = 0

    def eventFilter(self, receiver, event):
        kind = event.type()
        if kind == QEvent.Shortcut:
            self.keys += 1
        elif kind == QEvent.KeyPress and receiver.isWindowType():
            self.keys += event.key() not in _MODIFIERS
        elif kind == QEvent.MouseButtonPress and receiver.isWindowType():
            self.presses += 1
        elif kind == QEvent.MouseButtonRelease and receiver.isWindowType():
            self.releases += 1
        return False


class Hands:
    project, message, dialogs = Driver.project, Driver.message, Driver.dialogs
    point, at = Driver.point, Driver.at

    def __init__(self, window, qtbot):
        self.window, self._qtbot = window, qtbot
        self.view, self.focus = window.views.view, window.focus
        self.asked, self._answers, self._unexpected = [], [], []
        self._arrived = _Arrivals()
        QApplication.instance().installEventFilter(self._arrived)
        QApplication.setDoubleClickInterval(1)  # two clicks stay two, however fast they come
        self._watch = QTimer(interval=10, timeout=self._answer)
        self._watch.start()
        self.until(lambda: window.width() == window.screen().availableSize().width())
        self.settle()

    def leave(self):
        self._watch.stop()
        QApplication.instance().removeEventFilter(self._arrived)
        for dialog in reversed(self.dialogs()):
            getattr(dialog, "finish", dialog.reject)()
        self.window.session.finish()
        self.window.session.replace(type(self.project)())
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
        assert not self._unexpected

    def until(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=_PATIENCE_MS)

    @property
    def front(self):
        """The window that the user expects to be typing into."""
        return QApplication.activeModalWidget() or self.window

    def settle(self):
        self.window.studies.finish()
        self.window.session.finish()
        QApplication.processEvents()
        self.until(lambda: QApplication.activeWindow() is self.front or not self.front.isVisible())
        QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
        QApplication.processEvents()

    def press(self, *keys, settle=True):
        """Keys as the manual writes them, such as Ctrl+G."""
        for each in keys:
            *held, key = each.split("+") if len(each) > 1 else [each]
            name = _X_NAMES.get(key, key.lower() if len(key) == 1 else key)
            self._send("keys", 1, "key", "+".join([*map(str.lower, held), name]), settle=settle)

    def type(self, text):
        self._send("keys", len(text), "type", "--delay", 0, "--", text)

    def click(self, widget, place=None, button=1):
        move = self._move(widget, widget.rect().center() if place is None else place)
        self._send("releases", 1, *move, "mousedown", button, "mouseup", button)

    def click_lane(self, time, name="ECG", button=1):
        """Near the lane's upper edge, which is clear of its points."""
        self.click(self.view.lane_of(name), self.at(time, 3), button)

    def click_point(self, name, time):
        self.click(*self.point(name, time))

    def double_click(self, widget, place):
        QApplication.setDoubleClickInterval(_PATIENCE_MS)
        self._send("presses", 2, *self._move(widget, place), "click", "--repeat", 2, 1)
        QApplication.setDoubleClickInterval(1)

    def choose(self, start):
        """Click the entry of the open menu whose text starts so."""

        def entries():
            menu = QApplication.activePopupWidget()
            return [a for a in menu.actions() if a.iconText().startswith(start)] if menu else []

        self.until(entries)
        menu, [action] = QApplication.activePopupWidget(), entries()
        self.until(menu.windowHandle().isExposed)
        self.click(menu, menu.actionGeometry(action).center())

    def command(self, text):
        """Run a command that has no key, from the palette."""
        self.press("Ctrl+K")
        self.type(text)
        self.press("Enter")

    def select(self, start, end):
        lane = self.view.lanes[0]
        first, last = (self._move(lane, self.at(time, 3)) for time in (start, end))
        drag = *first, "mousedown", 1, *last, "mouseup", 1
        self._send("releases", 1, "keydown", "shift", *drag, "keyup", "shift")

    @contextmanager
    def answering(self, *answers):
        """For the dialogs that block: a path to type, or a button to click. `asked` lists them."""
        self._answers = list(answers)
        yield
        self.until(lambda: not self._answers)
        self.settle()

    def _answer(self):
        dialog = QApplication.activeWindow()
        if not isinstance(dialog, QMessageBox | QFileDialog) or dialog.property("answered"):
            return
        dialog.setProperty("answered", True)
        is_question = isinstance(dialog, QMessageBox)
        self.asked.append(dialog.text() if is_question else dialog.windowTitle())
        if not self._answers or is_question != isinstance(self._answers[0], int):
            self._unexpected.append(self.asked[-1])
            dialog.reject()
        elif is_question:
            button = dialog.button(self._answers.pop(0))
            _xdotool(*self._move(button, button.rect().center()), "mousedown", 1, "mouseup", 1)
        else:
            # The list of completions would take the keys, so the name is not typed by letter.
            dialog.findChild(QObject, "fileNameEdit").setText(str(self._answers.pop(0)))
            _xdotool("key", "Return")

    def _move(self, widget, place):
        on_screen = widget.mapToGlobal(QPoint(place))
        return "mousemove", on_screen.x(), on_screen.y()

    def _send(self, kind, count, *words, settle=True):
        wanted = getattr(self._arrived, kind) + count
        _xdotool(*words)
        self.until(lambda: getattr(self._arrived, kind) >= wanted)
        if settle:
            self.settle()
