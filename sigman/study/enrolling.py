"""Bringing subjects into a study: from files, from a folder, and from a table."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from sigman.formats.project_file import SUFFIX
from sigman.model.errors import SigmanError
from sigman.study.batch import by_subject
from sigman.study.study_file import Member, Study


def with_recordings(study: Study, paths: Sequence[Path]) -> Study:
    """A subject for each file or folder. One that is listed without files gets its namesake."""
    listed = {file for each in study.members for file in each.files}
    for name, path in by_subject(paths).items():
        if path in listed:
            continue
        if (waiting := study.member(name)) and not waiting.files:
            study = study.with_member(waiting.with_files([path]), waiting)
            continue
        taken = {each.name.casefold() for each in study.members}
        options = (name, f"{path.parent.name}_{name}", *(f"{name} ({n})" for n in range(2, 999)))
        free = next(each for each in options if each.casefold() not in taken)
        study = study.with_member(Member(free, (path,)))
    return study


def with_table(study: Study, rows: Mapping[str, Mapping[str, Any]]) -> Study:
    """Each row goes to the subject of its name, who is added if there is none."""
    for name, values in rows.items():
        known = study.member(name)
        given = {key: value for key, value in values.items() if (key, value) != ("id", name)}
        study = study.with_member((known or Member(name)).with_values(given), known)
    return study


def renamed(study: Study, member: Member, name: str) -> Study:
    if name != member.name and study.project_of(member.name).exists():
        raise SigmanError(
            "Its project has that name and may hold your corrections, so it stays. To start "
            "again under another name, remove the subject and add its files."
        )
    return study.with_member(replace(member, name=name), member)


def subjects_in(folder: Path) -> list[Path]:
    """Each recording, project and folder of recordings. A project stands for its namesake."""
    try:
        inside = [each for each in folder.iterdir() if each.name[0] not in ".~"]
    except OSError as error:
        raise SigmanError(f"{folder} cannot be read: {error.strerror}.") from None
    projects = [each for each in inside if each.suffix.lower() == SUFFIX]
    folders = [each for each in inside if each.is_dir() and _recordings_in(each)]
    taken = {each.stem for each in projects}
    found = [each for each in (*_recordings_in(folder), *folders) if each.stem not in taken]
    # A study's own files often lie among its recordings.
    own = {each.stem for each in inside if each.suffix.lower() == ".study"}
    own |= {f"{stem}_projects" for stem in own}
    found = [each for each in found if each.stem not in own]
    if not (found or projects):
        raise SigmanError(f"The folder {folder} holds no recording.")
    return sorted(found + projects)


def _recordings_in(folder: Path) -> list[Path]:
    """Without the files that are read along with another, such as its notes."""
    from sigman.formats.recognising import files_of

    with suppress(SigmanError, OSError):
        files = files_of(folder)
        companions = {other for file in files for other in files_of(file)[1:]}
        return [each for each in files if each not in companions]
    return []
