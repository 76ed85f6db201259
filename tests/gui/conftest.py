import sys
from pathlib import Path

import matplotlib
import pytest
from PyQt5.QtGui import QFont, QFontDatabase
from PyQt5.QtWidgets import QMessageBox

from sigman.gui.app import application
from sigman.gui.window import MainWindow
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def qapp():
    app = application()
    if sys.platform == "win32":  # off screen, Qt has no font there, and draws wide boxes
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            file = Path(matplotlib.get_data_path(), "fonts", "ttf", name)
            QFontDatabase.addApplicationFont(str(file))
        app.setFont(QFont("DejaVu Sans", 9))
    return app


@pytest.fixture
def user(qtbot, monkeypatch):
    """Someone at the start screen."""
    window = MainWindow()
    window.show()
    window.finish_starting()
    driver = Driver(window, qtbot, monkeypatch)
    yield driver
    for dialog in driver.dialogs():
        dialog.reject()
    driver.answer(QMessageBox.Discard)
    window.close()
    window.deleteLater()


@pytest.fixture
def working(user, analysed):
    """Someone with an analysed recording open, showing 10 to 15 s."""
    user.window.session.replace(analysed)
    user.window.focus.show(10, 15)
    user.settle()
    return user
