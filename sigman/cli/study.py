"""Running a study that the window has saved."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from sigman.cli.output import print_notes, working


def study(
    file: Annotated[Path, typer.Argument(metavar="FILE.study", help="The study.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="XLSX", help="The workbook, if not named like the study."),
    ] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="How many at once.")] = None,
) -> None:
    """Bring a study up to date, and write its workbook and report. Exits with 1 if one failed."""
    from sigman.study.group import destinations, write_group
    from sigman.study.progress import advance, results_of
    from sigman.study.study_file import FAILED, read_study, write_study

    with working() as notes:
        before = read_study(file)
        out = out or file.with_suffix(".xlsx")
        destinations(out)
        progress = advance(before, {}, [each.name for each in before.members], jobs)
        if (after := progress.applied_to(before)) != before:
            write_study(after)
        written = write_group(results_of(progress), out)
    failures = [
        f"{each.name} failed: {each.note}" for each in after.members if each.state == FAILED
    ]
    print_notes([*failures, *notes])
    counts = Counter(each.shown_state for each in after.members)
    print(", ".join(f"{state}: {count}" for state, count in counts.items()))
    print(f"Wrote {' and '.join(map(str, written))}")
    raise typer.Exit(int(bool(failures)))
