"""Writing a recording in another format."""

from pathlib import Path
from typing import Annotated

import typer

from sigman.cli.destination import guarding
from sigman.cli.options import Files, Reading, reads_files
from sigman.cli.output import print_notes, working
from sigman.engine.project import open_project
from sigman.engine.workbench import state_of
from sigman.formats.files import expanded
from sigman.formats.project_file import SUFFIX
from sigman.model.recording import Recording


@reads_files
def convert(
    files: Files,
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="An .edf, .hea, .mat, .csv, .dat or .sigman file.")
    ],
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="Write CSV for an Excel with decimal commas.")
    ] = False,
    *,
    reading: Reading,
) -> None:
    """Write a recording's channels and markers in another format."""
    from sigman.formats.writing import write_recording

    files = expanded(files)
    with guarding(out, files), working() as notes:
        project = open_project(*files, **reading)
        if out.suffix.lower() == SUFFIX:
            written = [project.save(out)]
        else:
            state = state_of(project)
            recording = Recording(waveforms=state.store("waveforms"), points=state.store("points"))
            written = write_recording(recording, out, decimal="," if decimal_comma else ".")
    print_notes(notes)
    for path in written:
        print(f"Wrote {path}")
