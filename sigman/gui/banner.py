"""Notes and errors, shown above the signals without stopping the user."""

import logging
import traceback

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QFrame

from sigman.gui.dialogs.text import show_text
from sigman.gui.theme import faded, theme
from sigman.gui.widgets import button, label, row
from sigman.model.errors import SigmanError

_MOST_NOTES, _MOST_CHARACTERS = 3, 600


def explained(error: BaseException) -> tuple[str, str]:
    """An error's message, and the details that are a click away."""
    if isinstance(error, SigmanError):
        return str(error), getattr(error, "details", "")
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or work on a range.", ""
    logging.getLogger("sigman").error("Unexpected error", exc_info=error)
    message = f"Sigman has met a fault of its own: {error!r}. Your project is unchanged."
    return message, "".join(traceback.format_exception(error))


class Banner(QFrame):
    subject_wanted = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(objectName="banner")
        self.message, self.is_error, self._details = label(wrap=True), False, ""
        self.message.setTextInteractionFlags(Qt.TextSelectableByMouse)
        self.details = button("Details…", lambda: show_text(self, "Details", self._details))
        self.subject = button("Subject…", self.subject_wanted.emit)
        layout = row(self.message, self.subject, self.details, button("Dismiss", self.hide))
        layout.setStretch(0, 1)
        layout.setContentsMargins(8, 4, 4, 4)
        self.setLayout(layout)
        self._notes: list[str] = []
        self._standing: set[str] = set()
        self.hide()

    def show_error(self, error: BaseException) -> None:
        self._show(*explained(error), is_error=True)

    def show_notes(self, notes: list[str]) -> None:
        if notes:
            self._notes = notes
            details = "\n\n".join(notes) if len(notes) > _MOST_NOTES else ""
            more = [f"There are {len(notes) - _MOST_NOTES} more."] if details else []
            self._show("\n".join(notes[:_MOST_NOTES] + more), details, is_error=False)
        elif self.is_error:
            self.is_error = False
            self.hide()

    def follow(self, standing: list[str]) -> None:
        """Take down the notes that the project had and no longer has."""
        lapsed, self._standing = self._standing - set(standing), set(standing)
        if not self.isHidden() and not self.is_error and lapsed.intersection(self._notes):
            self.hide()
            self.show_notes([note for note in self._notes if note not in lapsed])

    def _show(self, text: str, details: str, *, is_error: bool) -> None:
        if len(text) > _MOST_CHARACTERS:
            text, details = text[:_MOST_CHARACTERS] + "…", details or text
        self.is_error, self._details = is_error, details
        colour = faded(theme().error if is_error else theme().accent, 40)
        self.setStyleSheet(f"#banner {{ background: rgba{colour.getRgb()}; }}")
        self.message.setText(text)
        self.details.setVisible(bool(details))
        self.subject.setVisible("subject form" in text)
        self.show()
