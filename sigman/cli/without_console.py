"""`sigman-window` has no console on Windows, so its errors go to a message box and the log."""

import io
import logging
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from sigman.cli.terminal import text_only
from sigman.plugins.log import start_log

_MOST_LETTERS = 2000  # a longer text would push the box's button off the screen
_ERROR_ICON_IN_FRONT = 0x10 | 0x10000


def has_no_console() -> bool:
    # A launcher may hand pythonw.exe streams that lead nowhere.
    return None in (sys.stdout, sys.stderr) or Path(sys.executable).name.lower() == "pythonw.exe"


def run_without_console(command: Callable[[], int]) -> int:
    """Run `command`. If it fails, show what it would have printed as errors."""
    errors = _LastText()
    with (
        Path(os.devnull).open("w", encoding="utf-8", errors="replace") as nowhere,
        redirect_stdout(sys.stdout or nowhere),
        redirect_stderr(errors),
        text_only(),
    ):
        try:
            code = command()
        except Exception as fault:
            _report(f"Sigman met a fault of its own, and has to end: {fault!r}", fault)
            return 1
    if code:
        _report(errors.text.strip() or f"Sigman ended with the code {code}.")
    return code


class _LastText(io.TextIOBase):
    """Keeps only the end, since a window may stay open for days."""

    text = ""

    def write(self, text: str) -> int:
        self.text = (self.text + text)[-_MOST_LETTERS:]
        return len(text)


def _report(message: str, fault: Exception | None = None) -> None:
    if log := start_log():
        logging.getLogger("sigman").error("%s", message, exc_info=fault)
    where = f"\n\nFor a bug report, attach {log}." if log and fault else ""
    show_message_box(message.removeprefix("Error: ")[:_MOST_LETTERS] + where)


def show_message_box(text: str) -> None:
    """Windows' own, since the error may be that Qt does not load."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "Sigman", _ERROR_ICON_IN_FRONT)
