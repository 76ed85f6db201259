"""Starting the window, without the command parser."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sigman.model.errors import SigmanError


def open_window(paths: Sequence[Path], reading: dict[str, Any]) -> int:
    from sigman.gui import app

    if problem := app.display_problem():
        raise SigmanError(f"{problem} Without a window, use sigman run, info or --screenshot.")
    return app.show(paths, reading=reading)
