"""The demo."""

from itertools import chain, count
from pathlib import Path
from typing import Annotated

import typer

from sigman.cli.output import print_notes, working
from sigman.model.errors import SigmanError

_FILES = (".sigman", ".xlsx", ".png")


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("sigman-demo"),
    no_window: Annotated[bool, typer.Option("--no-window", help="Only write the files.")] = False,
    study: Annotated[
        bool, typer.Option("--study", help="Write the tutorial's four recordings instead.")
    ] = False,
) -> None:
    """Simulate a handgrip test, analyse it, write the workbook, and show it."""
    from sigman.simulation.demo import demo_project

    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SigmanError(
            f"The folder {out} cannot be made: {error.strerror}. Choose another with --out."
        ) from None
    if study:
        _write_study(out.resolve())
        return
    saved, workbook, picture = _free_names(out.resolve())
    with working():
        project = demo_project()
        project.save(saved)
        project.export(workbook)
    print_notes(project.notes)
    print(f"Project:  {saved}\nWorkbook: {workbook}", flush=True)

    from sigman.gui import app

    problem = None if no_window else app.display_problem()
    if not no_window and not problem:
        raise typer.Exit(app.show(project=project))
    try:
        app.screenshot(picture, project=project)
        print(f"Picture:  {picture}")
    except SigmanError as error:
        problem = str(error)
    print_notes([problem] if problem else [])


def _write_study(out: Path) -> None:
    from sigman.simulation.practice_study import write_practice_study

    # A folder of its own each time: an earlier one may hold the user's corrections.
    names = chain(["tutorial"], (f"tutorial-{number}" for number in count(2)))
    folder = next(out / name for name in names if not (out / name).exists())
    try:
        with working():
            study = write_practice_study(folder)
    except OSError as error:
        raise SigmanError(
            f"The folder {folder} cannot be made: {error.strerror}. Choose another with --out."
        ) from None
    print(f"Recordings: {folder / 'recordings'}")
    print(f"Subjects:   {folder / 'subjects.csv'}\nStudy:      {study}")


def _free_names(folder: Path) -> list[Path]:
    """Names that overwrite nothing: the user may have worked on an earlier demo."""
    stem, number = "handgrip", 1
    while any((folder / f"{stem}{suffix}").exists() for suffix in _FILES):
        number += 1
        stem = f"handgrip-{number}"
    return [folder / f"{stem}{suffix}" for suffix in _FILES]
