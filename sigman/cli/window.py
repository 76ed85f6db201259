"""Opening the window."""

import difflib
from pathlib import Path
from typing import Annotated

import typer

from sigman.cli.launching import open_window
from sigman.cli.options import Reading, reads_files
from sigman.formats.files import check_destination, expanded
from sigman.model.errors import SigmanError


@reads_files
def window(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="A recording or a project.")
    ] = None,
    screenshot: Annotated[
        Path | None,
        typer.Option(metavar="PNG", help="Save a picture of the window and end. Needs no display."),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Open the window. The word `window` may be left out."""
    paths = expanded(files or [])
    for path in paths:
        if not path.exists() and not Path(f"{path}.hea").exists():
            raise SigmanError(f"There is no file {path}. Check its name and folder.")
    if screenshot:
        from sigman.gui import app

        check_destination(screenshot)
        app.screenshot(screenshot, paths, reading=reading)
        print(f"Wrote {screenshot}")
    else:
        raise typer.Exit(open_window(paths, reading))


def check_not_misspelt(words: list[str], commands: list[str]) -> None:
    """A first word that is no file, and nearly a command, was meant as that command."""
    if words and not Path(words[0]).suffix and not Path(words[0]).exists():
        for meant in difflib.get_close_matches(words[0], commands, n=1, cutoff=0.7):
            raise SigmanError(f"'{words[0]}' is no command or file. Did you mean '{meant}'?")
