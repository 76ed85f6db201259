"""A project: sources, steps and corrections, and all that follows from them."""

import copy
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, Self

from sigman.engine import organising
from sigman.engine.analysis import Analysis, Scope
from sigman.engine.correcting import (
    Corrector,
    reverted,
    with_correction,
    with_exclusion,
    with_stretch_accepted,
)
from sigman.engine.stores import locate
from sigman.formats import project_file
from sigman.model.document import Correction, Exclusion, Ref
from sigman.model.errors import SigmanError
from sigman.model.feedback import collecting_notes
from sigman.model.points import PointSet
from sigman.model.recording import Recording
from sigman.model.roles import POINT_ROLES, WAVEFORM_ROLES, checked_role

AnyPath = str | os.PathLike[str]
EVENTS = "Events"


class Project(Analysis):
    """One recording with its analysis. Every change is one step of undo.

    Attributes:
        view: The window's layout. It is saved with the project, and is no part of undo.
    """

    def __init__(self) -> None:
        super().__init__()
        self.view: dict[str, Any] = {}
        self._file: project_file.Saved | None = None
        self._saved_state = self._state

    def __repr__(self) -> str:
        return f"<Project: {self.waveforms}, {self.points}, {self.tables}>"

    def copy(self) -> Self:
        """A project that starts as this one and changes on its own. It copies no signal."""
        other = copy.copy(self)
        other.view, other._scope, other._action_start = copy.deepcopy(self.view), Scope(), None
        return other

    # Sources and items

    def add(self, name: str, item: Any, *, origin: str = "", replace: bool = False) -> None:
        """Add a Waveform, PointSet, Table or DataFrame as a source.

        Args:
            origin: Where it came from, for the Methods sheet. A macro must give this.
            replace: Whether it may take the place of a source of that name.
        """
        if self._scope.macros and not origin:
            raise SigmanError(
                f"'{name}' would not follow later corrections. Compute it in a procedure that the "
                'macro runs or, if it is typed or imported, say where from with origin="...".'
            )
        document = organising.with_source(
            self._state.document, name, item, origin, overwrite=replace
        )
        self._change(f"Add {name}", document)

    def add_recording(self, recording: Recording, *, origin: str = "") -> None:
        """Add a recording's channels, points and tables. A name that is taken gets a number."""
        document = organising.with_recording(self._state.document, recording, origin)
        self._change(f"Add {origin or 'a recording'}", document)

    def add_files(
        self,
        *paths: AnyPath,
        rate: float | None = None,
        roles: Mapping[str, str | None] | None = None,
        units: Mapping[str, str] | None = None,
        **options: Any,
    ) -> None:
        """Read files into the project. The options are those of `sigman.open`."""
        from sigman.formats.reading import read_files

        with collecting_notes() as notes:
            found = read_files(
                list(map(Path, paths)), rate=rate, roles=roles, units=units, **options
            )
        document = self._state.document
        given = {"rate": rate, "roles": dict(roles or {}), "units": dict(units or {}), **options}
        plain = json.loads(json.dumps({k: v for k, v in given.items() if v}, default=str))
        for path, recording in found:
            document = organising.with_recording(document, recording, path.name, plain)
        names = ", ".join(Path(path).name for path in paths)
        self._change(f"Add {names}", organising.with_notes(document, names, notes))

    def set_subject(self, **fields: Any) -> None:
        """Set fields such as `height_cm`, `electrode_distance_cm`, `age` and `sex`; None clears."""
        self._change("Edit subject", organising.with_subject(self._state.document, fields))

    def set_role(self, name: str, role: str | None, *, store: str | None = None) -> None:
        """Say what a waveform or point set is. Steps that exist keep their inputs."""
        ref = locate(self._state, name, store)
        role = checked_role(role, WAVEFORM_ROLES if ref.store == "waveforms" else POINT_ROLES)
        document = organising.with_setting(self._state.document, ref, role=role)
        self._change(f"Set the role of {name}", document)

    def set_unit(self, name: str, unit: str, *, store: str | None = None) -> None:
        """Name the unit that an item's numbers are in. They are not converted."""
        ref = locate(self._state, name, store)
        document = organising.with_setting(self._state.document, ref, unit=str(unit).strip())
        self._change(f"Set the unit of {name}", document)

    def rename(self, name: str, new_name: str, *, store: str | None = None) -> None:
        """Give an item another name. Steps and corrections follow it."""
        ref = locate(self._state, name, store)
        self._change(f"Rename {name}", organising.renamed(self._state.document, ref, new_name))

    def duplicate(self, name: str, new_name: str = "", *, store: str | None = None) -> str:
        """Keep an item as it is now, as a source that no longer changes. Returns its name."""
        ref, document = locate(self._state, name, store), self._state.document
        new_name = new_name or organising.free_name(document, Ref(ref.store, f"{name} copy"))
        item = self._state.items[ref]
        if ref.store == "waveforms" or getattr(item, "role", None) == "marker":
            item = item._replace(role=None)  # or every later step would find two that fit
        document = organising.with_source(document, new_name, item, f"a copy of {name}")
        self._change(f"Duplicate {name}", document)
        return new_name

    def delete(self, name: str, *, store: str | None = None) -> None:
        """Delete an item and all that is computed from it."""
        ref = locate(self._state, name, store)
        self._change(f"Delete {name}", organising.deleted(self._state, [ref]))

    # Corrections. A time picks the nearest point within 150 ms.

    def add_point(self, name: str, time: float, *, label: str | None = None) -> None:
        """Add a point. In a per-beat set it becomes the point of the beat that it falls to."""
        corrector = Corrector(self._state, name)
        corrector.add(time, label)
        self._change(f"Add a point to {name}", corrector.document)

    def move_point(self, name: str, time: float, new_time: float) -> None:
        """Move a point. It stays with its beat, and takes its value from its waveform."""
        corrector = Corrector(self._state, name)
        corrector.move(corrector.row_at(time), new_time)
        self._change(f"Move a point of {name}", corrector.document)

    def remove_point(self, name: str, time: float) -> None:
        """Remove a point."""
        corrector = Corrector(self._state, name)
        corrector.remove(corrector.row_at(time))
        self._change(f"Remove a point of {name}", corrector.document)

    def remove_points(self, name: str, start: float, end: float) -> None:
        """Remove the points from `start` to `end`. To leave out a bad stretch, use `exclude`."""
        corrector = Corrector(self._state, name)
        if rows := corrector.rows_between(start, end):
            for row in rows:
                corrector.remove(row)
            self._change(f"Remove points of {name}", corrector.document)

    def accept_point(self, name: str, time: float) -> None:
        """Mark a doubtful point, or the beat that lacks one, as seen and right."""
        corrector = Corrector(self._state, name)
        corrector.keep(corrector.row_at(time, or_beat=True))
        self._change(f"Accept a point of {name}", corrector.document)

    def accept_stretch(self, start: float, end: float, *, signal: str | None = None) -> None:
        """Use a range although Sigman found it unusable: in all signals, or in one waveform."""
        self._change("Accept a stretch", with_stretch_accepted(self._state, start, end, signal))

    def label_points(self, name: str, labels: Mapping[float, str] | Iterable[str]) -> None:
        """Label points: by their times, or from the first on. A beat can be labelled `ectopic`."""
        corrector = Corrector(self._state, name)
        if isinstance(labels, Mapping):
            pairs = [(corrector.row_at(time), label) for time, label in labels.items()]
        else:
            texts = [labels] if isinstance(labels, str) else list(labels)
            rows = corrector.rows_between(-float("inf"), float("inf"))
            if len(texts) > len(rows):
                raise SigmanError(
                    f"There are {len(texts)} labels for {len(rows)} points of '{name}'."
                )
            pairs = list(zip(rows, texts, strict=False))
        for row, label in pairs:
            corrector.keep(row, str(label))
        self._change(f"Label {name}", corrector.document)

    def add_marker(self, time: float, label: str = "") -> None:
        """Add a marker to the point set `Events`, which is made if there is none."""
        with self.action("Add a marker"):
            if EVENTS not in self.points:
                self.add(EVENTS, PointSet([], role="marker"), origin="set by hand")
            self.add_point(EVENTS, time, label=str(label))

    def exclude(
        self, start: float, end: float, *, signal: str | None = None, reason: str = ""
    ) -> None:
        """Leave out every beat that touches a range: for all signals, or for one waveform."""
        self._change("Exclude a range", with_exclusion(self._state, start, end, signal, reason))

    def add_correction(self, points: str, kind: str, **fields: Any) -> None:
        """Put in a correction with the fields of one of `corrections`, as exported scripts do."""
        document = with_correction(self._state.document, points, kind, fields)
        self._change(f"Correct {points}", document)

    def revert(self, change: Correction | Exclusion | int) -> None:
        """Take back one of `corrections` or `exclusions`, whenever it was made."""
        self._change("Revert a correction", reverted(self._state.document, change))

    # Files

    @property
    def path(self) -> Path | None:
        """The project's file, once it has been saved or was opened from one."""
        return self._file.path if self._file else None

    @property
    def modified(self) -> bool:
        """Whether there are changes that are not saved."""
        return self._state is not self._saved_state

    def save(self, path: AnyPath | None = None) -> Path:
        """Save to the project's file, or to another. `.sigman` is added to a name without it."""
        target = self.path if path is None else Path(path)
        if target is None:
            raise SigmanError("The project has no file yet. Give a name that ends in .sigman.")
        if target.suffix.lower() != project_file.SUFFIX:
            target = Path(f"{target}{project_file.SUFFIX}")
        state = self._state
        self._file = project_file.save(state, self.view, target, self._file)
        self._saved_state = state
        return self._file.path

    def export(
        self, path: AnyPath, *, decimal: Literal[".", ","] = ".", figure: str | None = None
    ) -> list[Path]:
        """Write the results as a workbook (`.xlsx`) or as CSV files. Returns the files.

        A `.toml` file gets the steps as a recipe, and a `.py` file gets a script that repeats all.

        Args:
            decimal: The decimal mark in CSV files. With a comma, semicolons part the cells.
            figure: The figure for a `.pdf`, `.svg` or `.png` file. Empty takes the last.
        """
        from sigman.engine.exporting import export

        return export(self._state, Path(path), decimal, figure)


def open_project(
    *paths: AnyPath,
    rate: float | None = None,
    roles: Mapping[str, str | None] | None = None,
    units: Mapping[str, str] | None = None,
    **options: Any,
) -> Project:
    """Open a saved project, or one recording made of one or more files.

    Args:
        rate: The sampling rate in Hz, for a file that holds none or a wrong one.
        roles: Roles by channel name, in place of those that are guessed.
        units: Units by channel name, in place of the file's.
        options: What else a file may leave open, such as `decimal`.
    """
    if not paths:
        raise SigmanError("Name a file to open. For an empty project, use sigman.Project().")
    project = Project()
    saved = [Path(path) for path in paths if project_file.is_project(Path(path))]
    others = [path for path in paths if Path(path) not in saved]
    if len(saved) > 1:
        raise SigmanError("Two projects cannot be opened as one. Open them one at a time.")
    if saved:
        project._state, project.view, project._file = project_file.load(saved[0])
        project._saved_state = project._state
        # A recording that was cut short has not had its closing steps, such as calibration.
        for step in project.view.pop(project_file.PENDING_STEPS, []):
            if step["procedure"] in ("calibrate", "marker_pulses"):
                project.add_step(step["procedure"], **step["with"])
    if others:
        project.add_files(*others, rate=rate, roles=roles, units=units, **options)
    else:
        for name, role in (roles or {}).items():
            project.set_role(name, role, store="waveforms")
        for name, unit in (units or {}).items():
            project.set_unit(name, unit, store="waveforms")
    project._undo = ()
    return project
