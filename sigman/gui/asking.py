"""Questions that need an answer at once: which file, and whether to go on."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QFileDialog, QMessageBox, QWidget

from sigman.formats.project_file import SUFFIX
from sigman.gui import settings


class Asker:
    """Asks over one window, which has the keyboard again afterwards. Dialogs open over it too."""

    def __init__(self, parent: QWidget) -> None:
        self.parent = parent

    def choice(self, title: str, question: str, buttons: Any, usual: Any) -> Any:
        """Qt may take the question for HTML, so it must hold no user's text."""
        return QMessageBox.question(self.parent, title, question, buttons, usual)

    def agrees(self, title: str, question: str) -> bool:
        answer = self.choice(title, question, QMessageBox.Yes | QMessageBox.No, QMessageBox.No)
        return bool(answer == QMessageBox.Yes)

    def files(self, title: str, kinds: str = "") -> list[Path]:
        from sigman.formats.recognising import EXTENSIONS

        patterns = {"Sigman projects and studies": (SUFFIX, ".study")} | EXTENSIONS
        known = [
            f"{name} ({' '.join(f'*{each}' for each in ends)})" for name, ends in patterns.items()
        ]
        filters = kinds or ";;".join(["All files (*)", *known])
        folder = str(settings.last_folder())
        names = QFileDialog.getOpenFileNames(self.parent, title, folder, filters)[0]
        return [Path(name) for name in names]

    def folder(self, title: str) -> Path | None:
        name = QFileDialog.getExistingDirectory(self.parent, title, str(settings.last_folder()))
        return Path(name) if name else None

    def target(self, title: str, kinds: Sequence[str], stem: str = "") -> tuple[Path | None, str]:
        """Where to write, with the ending of the chosen kind if the user typed none of them.

        The name that is offered is `stem`, or else the date and time.
        """
        endings = {kind: kind.rpartition("*")[2].rstrip(")") for kind in kinds}
        stem = "".join("_" if c in '<>:"/\\|?*' else c for c in stem)
        stem = stem or f"{datetime.datetime.now():%Y-%m-%d %H-%M-%S}"
        offered = settings.last_folder() / f"{stem}{endings[kinds[0]]}"
        name, kind = QFileDialog.getSaveFileName(self.parent, title, str(offered), ";;".join(kinds))
        if not name:
            return None, kind
        if Path(name).suffix.lower() in endings.values():
            return Path(name), kind
        path = Path(name + endings.get(kind, endings[kinds[0]]))
        question = "A file of that name and ending exists. Replace it?"
        return None if path.exists() and not self.agrees(title, question) else path, kind
