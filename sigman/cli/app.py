"""The commands."""

from typing import Annotated

import typer

from sigman.cli import batch, convert, demo, info, plugins, record, run, study, window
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
    study.study,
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


def dispatch(words: list[str]) -> None:
    """Run the command that the words name, or else the window."""
    commands = list(getattr(typer.main.get_command(app), "commands", ()))
    helps = _SETTINGS["help_option_names"]
    if words[0] not in (*commands, *helps, "--version"):
        window.check_not_misspelt(words, commands)
        words = [_WINDOW, *words]
    if words[0] == "run" and len(words) == 3 and words[2] in helps:
        plugins.describe(words[1])
    else:
        app(words, prog_name="sigman")
