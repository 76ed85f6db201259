"""A study as it is saved: its analysis, and its subjects with their files, fields and states."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from sigman.formats.options import OPTIONS
from sigman.formats.toml_file import checked_keys, read_toml, write_toml
from sigman.model.errors import SigmanError, alternatives
from sigman.model.subject import FIELDS, checked_field
from sigman.study.subjects import key_of

SUFFIX = ".study"
NEW, FAILED, NEEDS_REVIEW, DONE = STATES = ("not analysed", "failed", "needs review", "done")

_KEYS = {"analysis": str, "compare": list, "settings": dict, "reading": dict, "subject": list}
_OF_A_SUBJECT: dict[str, Any] = {"name": str, "files": list, "settings": dict, "state": str}
_OF_A_SUBJECT |= {"note": str, "reviewed": bool}
_OF_A_SUBJECT |= {name: float if each.bounds else str for name, each in FIELDS.items()}
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]|[. ]$')


@dataclass(frozen=True)
class Member:
    """One subject. `values` holds its fields and its own values of the analysis's parameters."""

    name: str
    files: tuple[Path, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    state: str = NEW  # as the last run found it
    note: str = ""
    reviewed: bool = False  # the user has called it done

    @property
    def shown_state(self) -> str:
        return DONE if self.reviewed and self.state == NEEDS_REVIEW else self.state

    def with_values(self, changes: Mapping[str, Any]) -> "Member":
        """None or an empty text clears a value."""
        merged = {n: v for n, v in {**self.values, **changes}.items() if v not in (None, "")}
        checked = {n: checked_field(n, v) if n in FIELDS else v for n, v in merged.items()}
        return replace(self, values=checked)

    def with_files(self, files: Iterable[Path]) -> "Member":
        return Member(self.name, tuple(each.absolute() for each in files), self.values)


@dataclass(frozen=True)
class Study:
    path: Path
    analysis: str = "hemodynamics"  # a plug-in's name, or a recipe's file
    members: tuple[Member, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)
    compare: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        seen: set[str] = set()
        for name in (each.name for each in self.members):
            if not name.strip() or _NOT_IN_A_FILE_NAME.search(name):
                raise SigmanError(
                    f"'{name}' cannot name a subject, since it names the subject's project too. "
                    'Choose a name without < > : " / \\ | ? * and without a dot at its end.'
                )
            if name.casefold() in seen:
                raise SigmanError(f"Two subjects are named '{name}'. Rename one.")
            seen.add(name.casefold())

    def project_of(self, name: str) -> Path:
        return self.path.with_name(f"{self.path.stem}_projects") / f"{name}.sigman"

    def member(self, name: str) -> Member | None:
        """The subject of that name or else, as Excel drops zeros, of one like it."""
        same = [each for each in self.members if each.name == name]
        alike = [each for each in self.members if key_of(each.name) == key_of(name)]
        return next(iter(same or (alike if len(alike) == 1 else [])), None)

    def with_analysis(self, analysis: str) -> "Study":
        """Another analysis has other settings, and its results have not been reviewed."""
        if analysis == self.analysis:
            return self
        members = tuple(replace(each, reviewed=False) for each in self.members)
        common = {name: value for name, value in self.settings.items() if name in FIELDS}
        return replace(self, analysis=analysis, members=members, settings=common)

    def with_member(self, member: Member, in_place_of: Member | None = None) -> "Study":
        if in_place_of is None:
            return replace(self, members=(*self.members, member))
        members = (member if each is in_place_of else each for each in self.members)
        return replace(self, members=tuple(members))


def read_study(path: Path) -> Study:
    path = path.absolute()
    data = read_toml(path, "study", _KEYS)
    if not data:
        raise SigmanError(f"{path.name} is empty. Open a copy of it, or start a new study.")
    analysis = data.get("analysis", Study.analysis)
    for name in data.get("reading", {}).keys() - OPTIONS.keys():
        raise SigmanError(
            f"In {path.name}, '{name}' is no option for reading. {alternatives(name, OPTIONS)}"
        )
    return Study(
        path,
        str(_located(analysis, path)) if analysis.lower().endswith(".toml") else analysis,
        tuple(_member(entry, at, path) for at, entry in enumerate(data.get("subject", []), 1)),
        data.get("settings", {}),
        data.get("reading", {}),
        tuple(map(str, data.get("compare", ()))),
    )


def _member(entry: Any, number: int, path: Path) -> Member:
    where = f"subject {number} of {path.name}"
    entry = checked_keys(entry, _OF_A_SUBJECT, where, "name")
    if (state := entry.get("state", NEW)) not in STATES:
        raise SigmanError(f"In {where}, '{state}' is no state. {alternatives(state, STATES)}")
    files = tuple(_located(str(each), path) for each in entry.get("files", ()))
    member = Member(
        entry["name"], files, {}, state, entry.get("note", ""), entry.get("reviewed", False)
    )
    try:
        fields = {name: entry[name] for name in FIELDS if name in entry}
        return member.with_values(fields | entry.get("settings", {}))
    except SigmanError as error:
        raise SigmanError(f"In {where}: {error}") from None


def write_study(study: Study) -> None:
    path, is_recipe = study.path, study.analysis.lower().endswith(".toml")
    subjects = [
        {
            "name": each.name,
            "files": [_relative(file, path) for file in each.files],
            **{name: value for name, value in each.values.items() if name in FIELDS},
            "state": each.state,
            "note": each.note or None,
            "reviewed": each.reviewed or None,
            "settings": {name: v for name, v in each.values.items() if name not in FIELDS} or None,
        }
        for each in study.members
    ]
    content = {
        "analysis": _relative(Path(study.analysis), path) if is_recipe else study.analysis,
        "compare": list(study.compare) or None,
        "settings": dict(study.settings) or None,
        "reading": dict(study.reading) or None,
        "subject": subjects or None,
    }
    write_toml(path, content)


def _relative(file: Path, study: Path) -> str:
    """So that a study can be moved or copied together with its recordings."""
    try:
        return Path(os.path.relpath(file, study.parent)).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


def _located(text: str, study: Path) -> Path:
    as_typed = PureWindowsPath(text).as_posix()  # with either kind of slash
    return Path(os.path.normpath(study.parent / as_typed))
