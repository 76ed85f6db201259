"""The commands, and the one place where errors become a message and an exit code."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from sigman.cli import batch, convert, demo, info, plugins, record, run, window
from sigman.cli.output import complain
from sigman.model.errors import PluginError, SigmanError
from sigman.model.version import __version__

_SETTINGS = {"help_option_names": ["-h", "--help"]}
_WINDOW = "window"

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings=_SETTINGS,
)
app.command(_WINDOW)(window.window)
for command in (
    demo.demo,
    info.info,
    run.run,
    batch.batch,
    convert.convert,
    record.record,
    record.devices,
):
    app.command()(command)
app.add_typer(plugins.app, name="plugins")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"Sigman {__version__}")
        raise typer.Exit


@app.callback()
def _sigman(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A workbench for ECG, impedance cardiography and finger pressure recordings.

    Without a command, `sigman [FILE ...] [--screenshot PNG]` opens the window.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if sys.stdout is None or sys.stderr is None:  # the launcher without a console
        sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page has no Δ or Ω
    commands = list(getattr(typer.main.get_command(app), "commands", ()))
    helps = _SETTINGS["help_option_names"]
    try:
        if not words or words[0] not in (*commands, *helps, "--version"):
            window.check_not_misspelt(words, commands)
            words.insert(0, _WINDOW)
        if words[0] == "run" and len(words) == 3 and words[2] in helps:
            plugins.describe(words[1])
        else:
            app(words, prog_name="sigman")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else 1
    except SigmanError as error:
        complain(str(error), error.details if isinstance(error, PluginError) else "")
        return 1
    return 0
