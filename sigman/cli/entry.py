"""Where every command starts, and where errors become a message and an exit code."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from sigman.cli.launching import open_window
from sigman.cli.terminal import text_only
from sigman.model.errors import PluginError, SigmanError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if sys.stdout is None or sys.stderr is None:  # the launcher without a console
        sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page has no Δ or Ω
    with text_only():
        return _run(words)


def _run(words: list[str]) -> int:
    try:
        # Files alone need no parser, and loading it would delay the window by a third.
        if all(Path(word).suffix and os.path.isfile(word) for word in words):  # noqa: PTH113
            return open_window([Path(word) for word in words], {})
        from sigman.cli.app import dispatch

        dispatch(words)
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else 1
    except SigmanError as error:
        from sigman.cli.output import complain

        complain(str(error), error.details if isinstance(error, PluginError) else "")
        return 1
    return 0
