"""The subjects' tables, gathered into the group's."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sigman.engine.exports.results import exported_tables
from sigman.engine.project import Project
from sigman.engine.workbench import state_of
from sigman.model import units
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.subject import FIELDS
from sigman.model.table import NOTE, Table
from sigman.study.worker import Done, Job

_ORIGIN = "the batch"
_FIRST = ("Subjects", "Long", "Summary", "Changes", "Group impact", "Impact", "Phases")


def group_project(jobs: list[Job], done: list[Done], compare: Sequence[str]) -> Project:
    project = Project()
    project.add("Subjects", _subjects(done), origin=_ORIGIN)
    for name in dict.fromkeys(name for each in done for name in each.tables):
        stacked = _stacked(name, [each for each in done if name in each.tables])
        project.add("Long" if name == "Markers" else name, stacked, origin=_ORIGIN, replace=True)
    failed = [
        (each.name, job.path.name, each.problem)
        for job, each in zip(jobs, done, strict=True)
        if each.problem
    ]
    project.add("Failed", _table(("subject", "file", "reason"), failed), origin=_ORIGIN)
    unlike = _unlike_the_others([each for each in done if not each.problem])
    for name, note in unlike:
        warn(f"{name}: {note}")
    if notes := [*unlike, *((each.name, note) for each in done for note in each.notes)]:
        project.add("Notes", _table(("subject", "note"), notes), origin=_ORIGIN)
    settings = [
        ("analysis", Path(jobs[0].what).name),
        *((k, str(v)) for k, v in jobs[0].arguments.items() if k not in jobs[0].personal),
    ]
    project.add("Settings", _table(("name", "value"), settings), origin=_ORIGIN)
    if "Long" in project.tables and len(project.tables["Long"]):
        project.provide("group_summary", table="Long")
    if "Phases" in project.tables and len(project.tables["Phases"]):
        project.provide("group_summary", table="Phases", suffix=" by phase")
    if compare:
        try:
            project.run(
                "compare_methods",
                table="Long",
                reference=compare[0],
                methods=compare[1:],
                calibrate=True,
            )
        except SigmanError as error:
            warn(f"The methods were not compared. {error}")
    return project


def _unlike_the_others(done: list[Done]) -> list[tuple[str, str]]:
    """A kept project has its own settings and tables, which must not be pooled unnoticed."""
    notes = []
    for key in dict.fromkeys(key for each in done for key in each.settings):
        values = {each.name: each.settings[key] for each in done if key in each.settings}
        usual = Counter(values.values()).most_common(1)[0][0]
        notes += [
            (name, f"The {key} is {value}, where others have {usual}.")
            for name, value in values.items()
            if value != usual
        ]
    holders = Counter(name for each in done for name in each.tables)
    for each in done:
        if rare := [name for name in each.tables if 2 * holders[name] <= len(done)]:
            notes.append((each.name, f"It has {', '.join(rare)}, which half or more of all lack."))
    return notes


def write_group(project: Project, out: Path) -> None:
    from sigman.formats.workbook import write_workbook

    state = state_of(project)
    tables = exported_tables(state)
    ordered = {name: tables[name] for name in (*_FIRST, *tables) if name in tables}
    write_workbook(out, ordered, list(state.store("figures").values()))


def _table(names: Sequence[str], rows: list[Any]) -> Table:
    return Table({name: [row[at] for row in rows] for at, name in enumerate(names)})


def _subjects(done: list[Done]) -> Table:
    columns: dict[str, Any] = {"subject": [each.name for each in done]}
    for name in FIELDS:
        if name not in ("id", "comment") or any(name in each.subject for each in done):
            columns[name] = [each.subject.get(name) for each in done]
    heights, weights = (np.array(columns[name], dtype=float) for name in ("height_cm", "weight_kg"))
    columns["BMI"] = weights / (heights / 100) ** 2
    columns["corrections"] = [each.corrections for each in done]
    columns["status"] = [each.status for each in done]
    columns["sound"] = [each.sound_percent for each in done]
    columns[NOTE] = np.array([each.concern for each in done], dtype=str)
    return Table(columns, units={"BMI": "kg/m²", "sound": "%"})


def _stacked(name: str, done: list[Done]) -> Table:
    """One row for each row of each subject. A column's unit is that of the first who has it."""
    rows: list[dict[str, Any]] = []
    known: dict[str, str] = {}
    for each in done:
        table, columns = each.tables[name], {}
        for column, cells in table.columns.items():
            unit = table.units.get(column, "")
            size = units.factor(unit, known.setdefault(column, unit))
            if size is None:
                warn(
                    f"{each.name} has {column} in '{unit}', unlike the others, so it stands apart."
                )
                column, size = f"{column} in {unit or 'no unit'}", 1.0
            columns[column] = (cells if size == 1 else cells * size).tolist()
        if name in ("Markers", "Phases", "Impact") and "label" in columns:
            columns["label"] = _numbered(columns["label"])
        own = {"subject": each.name, "group": each.subject.get("group", "all")}
        rows += [
            own | dict(zip(columns, row, strict=True))
            for row in zip(*columns.values(), strict=True)
        ]
    names = sorted(dict.fromkeys(column for row in rows for column in row), key=NOTE.__eq__)
    return Table({column: [row.get(column) for row in rows] for column in names}, units=known)


def _numbered(labels: list[str]) -> list[str]:
    """A label that comes again gets its count, so that it meets the same one of other subjects."""
    seen: Counter[str] = Counter()
    numbered = []
    for label in labels:
        seen[label] += 1
        numbered.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return numbered
