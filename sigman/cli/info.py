"""What a file holds."""

import json
import math
from typing import Annotated, Any

import typer

from sigman.cli.options import Files, Reading, reads_files
from sigman.cli.output import print_notes, print_table, working
from sigman.engine.project import Project, open_project
from sigman.formats.files import expanded

_MOST_MARKERS = 40


@reads_files
def info(
    files: Files,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")] = False,
    *,
    reading: Reading,
) -> None:
    """Show a recording's channels, roles, rates, lengths and markers."""
    with working():
        summary = _summary(open_project(*expanded(files), **reading))
    if as_json:
        print(json.dumps(summary, indent=2))
        return
    _print_rows(summary["channels"], "Channel")
    _print_rows(summary["points"], "Points")
    _print_rows(summary["tables"], "Table")
    for key, title in (("markers", "Marker"), ("segments", "Segment")):
        _print_rows(summary[key][:_MOST_MARKERS], title)
        if (more := len(summary[key]) - _MOST_MARKERS) > 0:
            print(f"and {more} more, which --json lists")
    for name, value in summary["subject"].items():
        print(f"{name}: {_cell(value)}")
    print_notes(summary["notes"])


def _summary(project: Project) -> dict[str, Any]:
    def events(role: str) -> list[dict[str, Any]]:
        found = [
            {"label": label, "time": time, "set": name}
            for name, points in project.points.items()
            if points.role == role
            for time, label in zip(points.times.tolist(), points.labels, strict=True)
        ]
        return sorted(found, key=lambda each: each["time"])

    return {
        "channels": [
            {"name": name, "role": each.role, "unit": each.unit, "rate": each.rate}
            | {"samples": len(each), "start": each.start, "duration": len(each) / each.rate}
            for name, each in project.waveforms.items()
        ],
        "points": [
            {"name": name, "role": each.role, "unit": each.unit, "count": len(each)}
            for name, each in project.points.items()
        ],
        "tables": [{"name": name, "rows": len(each)} for name, each in project.tables.items()],
        "markers": events("marker"),
        "segments": events("segment"),
        "subject": dict(project.subject),
        "notes": project.notes,
    }


def _print_rows(rows: list[dict[str, Any]], title: str) -> None:
    units = {"rate": " (Hz)", "start": " (s)", "duration": " (s)", "time": " (s)"}
    if rows:
        headings = [title, *(key.capitalize() + units.get(key, "") for key in list(rows[0])[1:])]
        print_table(headings, (list(map(_cell, row.values())) for row in rows))
        print()


def _cell(value: Any) -> str:
    if isinstance(value, float) and math.isfinite(value):
        return f"{round(value, 3):.10g}"
    return "" if value is None else str(value)
