"""The start screen."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QAction, QWidget

from sigman.gui.listing import Listing
from sigman.gui.settings import recent_files
from sigman.gui.widgets import button, column, label, row, title


class StartScreen(QWidget):
    file_chosen = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.buttons: dict[str, Any] = {}
        self._row, self.recent = row(), Listing("Recent files", "Folder")
        self.recent.setCursor(Qt.PointingHandCursor)
        self.recent.setFixedSize(620, 230)
        about = label("From ECG, impedance and pressure to averages at your markers.", faint=True)
        hint = label("You can also drop files on this window.", faint=True)
        middle = column(
            None, title("Sigman", 3), about, label(), self._row, hint, label(), self.recent, None
        )
        self.setLayout(row(None, middle, None))
        self.recent.clicked.connect(lambda: self.file_chosen.emit(self.recent.chosen))

    def offer(self, actions: Sequence[tuple[str, QAction]]) -> None:
        for text, action in actions:
            trigger: Callable[[], Any] = action.trigger
            self.buttons[text] = button(text, trigger, action.statusTip())
            self.buttons[text].setMinimumSize(148, 44)
            self._row.addWidget(self.buttons[text])

    def showEvent(self, _: Any) -> None:
        paths: list[Path] = recent_files()
        self.recent.fill((path, (path.name, str(path.parent))) for path in paths)
        self.recent.setVisible(bool(paths))
