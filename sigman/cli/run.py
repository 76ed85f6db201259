"""Running one analysis on one recording."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sigman.cli.destination import guarding
from sigman.cli.options import Files, Reading, Settings, name_or_path, pairs, reads_files
from sigman.cli.output import print_notes, working
from sigman.engine.project import Project, open_project
from sigman.engine.steps.runner import Outcome
from sigman.engine.summaries.quality import quality_line
from sigman.engine.workbench import state_of
from sigman.formats.files import expanded
from sigman.formats.project_file import SUFFIX
from sigman.model.errors import SigmanError, alternatives
from sigman.model.recording import Recording
from sigman.model.subject import FIELDS, checked_field
from sigman.plugins.discovery import catalogue
from sigman.plugins.plugin import Plugin
from sigman.plugins.signature import RESERVED

_ENDINGS = (".xlsx", ".csv", ".html", SUFFIX, ".pdf", ".svg", ".png", ".toml", ".py")


@reads_files
def run(
    what: Annotated[str, typer.Argument(help="A procedure, a macro or a recipe.")],
    files: Files,
    out: Annotated[
        list[Path],
        typer.Option(
            metavar="PATH", help="An .xlsx, .html, .csv, .sigman or .pdf file. Repeat it for more."
        ),
    ],
    settings: Settings = None,
    size: Annotated[str | None, typer.Option(metavar="W,H", help="A figure's size in cm.")] = None,
    font: Annotated[
        float | None, typer.Option(metavar="PT", help="The size of its letters.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Analyse a recording and write the results. `sigman run WHAT --help` lists its parameters."""
    what, files = name_or_path(what), expanded(files)
    plugin = catalogue().require(what)
    subject, arguments = sorted_out(plugin, pairs("--set", settings))
    for path in out:
        if path.suffix.lower() not in _ENDINGS:
            raise SigmanError(f"--out must end in {', '.join(_ENDINGS)}, unlike {path.name}.")
    guards = [guarding(path, files) for path in out]
    with working() as notes:
        project = open_project(*files, **reading)
        project.set_subject(**subject)
        outcome = project.run(what, **arguments)
        known, written = set(notes), []
        for path, guard in zip(out, guards, strict=True):
            with guard:
                written += _write(project, outcome, path, size_cm=size, font_pt=font)
    print_notes([*project.notes, *(note for note in notes if note not in known)])
    print(f"Computed {', '.join(ref.name for ref in outcome.items) or 'nothing'}")
    if line := quality_line(state_of(project)):
        print(line)
    for path in written:
        print(f"Wrote {path}")


def sorted_out(plugin: Plugin, settings: dict[str, str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The subject's fields and the plug-in's arguments, checked before any file is read."""
    subject, arguments = {}, {}
    parameters = {parameter.name: parameter for parameter in plugin.parameters}
    for name, value in settings.items():
        if name in FIELDS:
            subject[name] = checked_field(name, value)
        elif name in parameters or name in RESERVED:
            if name in parameters and parameters[name].store is None:
                parameters[name].checked(value)
            arguments[name] = value
        else:
            advice = alternatives(name, [*parameters, *FIELDS, *RESERVED])
            raise SigmanError(
                f"'{name}' is no parameter of {plugin.name} or subject field. {advice}"
            )
    return subject, arguments


def _write(project: Project, outcome: Outcome, out: Path, **look: Any) -> list[Path]:
    if out.suffix.lower() == SUFFIX:
        return [project.save(out)]
    if not outcome.items or any(ref.store != "waveforms" for ref in outcome.items):
        figures = [ref.name for ref in outcome.items if ref.store == "figures"]
        return project.export(out, figure=figures[-1] if figures else None, **look)
    if out.suffix.lower() != ".csv":
        raise SigmanError(
            "The result is a waveform, which a workbook does not hold. Use .csv or .sigman."
        )
    from sigman.formats.writing import write_recording

    waveforms = {ref.name: project.waveforms[ref.name] for ref in outcome.items}
    return write_recording(Recording(waveforms=waveforms), out)
