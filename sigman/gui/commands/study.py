"""Making a study, filling it, and going from subject to subject."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from sigman.engine import workbench
from sigman.gui import settings
from sigman.gui.asking import Asker
from sigman.gui.commands.base import ANYWHERE, IN_A_STUDY, Commands, command
from sigman.gui.dialogs.form import Form
from sigman.gui.fields import line, typed_number
from sigman.gui.focus import REVIEW, SIGNALS, STUDY, Focus
from sigman.gui.parameter_fields import ParameterFields
from sigman.gui.session import Session
from sigman.gui.studying import StudySession
from sigman.model.errors import SigmanError
from sigman.plugins.discovery import catalogue
from sigman.plugins.parameters import as_names
from sigman.study import enrolling
from sigman.study.batch import Planner
from sigman.study.study_file import NEEDS_REVIEW, SUFFIX, Member, Study, read_study, write_study
from sigman.study.subjects import subjects_by_name

_KIND = f"Sigman study (*{SUFFIX})"
_SEEN_S = 15.0


class StudyCommands(Commands):
    def __init__(
        self,
        session: Session,
        focus: Focus,
        asker: Asker,
        *,
        studies: StudySession,
        may_leave: Callable[[], bool],
    ) -> None:
        super().__init__(session, focus, asker)
        self._studies = studies
        self._may_leave = may_leave

    @command("&New study…", where=ANYWHERE)
    def new_study(self) -> None:
        """Start a list of subjects, to analyse them all into one workbook and report."""
        if path := self.asker.target("New study", [_KIND], "study")[0]:
            self._start(lambda: write_study(study := Study(path.absolute())) or study)  # type: ignore[func-returns-value]

    @command("&Open a study…", where=ANYWHERE)
    def open_study(self) -> None:
        """Open a list of subjects and the group's results."""
        for path in self.asker.files("Open a study", _KIND)[:1]:
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        self._start(lambda: read_study(path))

    def _start(self, make: Callable[[], Study]) -> None:
        if not self._studies.save_subject():
            return
        try:
            study = make()
        except SigmanError as error:
            self.session.failed.emit(error)
            return
        settings.remember_file(study.path)
        self._studies.replace(study)
        self.focus.turn_to(STUDY)

    @command("Add &files…", where=IN_A_STUDY)
    def add_recordings(self) -> None:
        """Each file becomes a subject."""
        self.add_paths(self.asker.files("Add recordings"))

    def add_paths(self, paths: list[Path]) -> None:
        if paths:
            self._edit(lambda study: enrolling.with_recordings(study, paths))

    @command("Add a fol&der…", where=IN_A_STUDY)
    def add_folder(self) -> None:
        """Each recording in a folder, and each folder of files in it, becomes a subject."""
        if folder := self.asker.folder("Add a folder of recordings"):
            self._edit(
                lambda study: enrolling.with_recordings(study, enrolling.subjects_in(folder))
            )

    @command("Add one subject's fo&lder…", where=IN_A_STUDY)
    def add_subject_folder(self) -> None:
        """The files in a folder become one subject."""
        if folder := self.asker.folder("Add one subject's folder"):
            self.add_paths([folder])

    def choose_files(self, member: Member) -> None:
        if paths := self.asker.files("Choose the subject's files"):
            self._edit(lambda study: study.with_member(member.with_files(paths), member))

    @command("&Read a table of subjects…", where=IN_A_STUDY)
    def import_subjects(self) -> None:
        """Take heights, groups and other fields from a workbook or a CSV file."""

        def read(study: Study, path: Path) -> Study:
            columns = Planner(study.analysis, {}, {}).columns
            return enrolling.with_table(study, subjects_by_name(path, columns))

        for path in self.asker.files("Read a table", "Tables (*.xlsx *.csv *.txt)")[:1]:
            self._edit(lambda study, path=path: read(study, path))  # type: ignore[misc]

    def _edit(self, change: Callable[[Study], Study]) -> None:
        self.focus.turn_to(STUDY)
        with workbench.quietly() as notes:
            is_done = self._studies.edit(change)
        if is_done:
            self.session.noted.emit(notes)

    @command("Use a re&cipe…", where=IN_A_STUDY)
    def study_recipe(self) -> None:
        """Analyse every subject by the steps in a recipe's file."""
        for path in self.asker.files("Choose a recipe", "Recipes (*.toml)")[:1]:
            self._edit(lambda study, path=path: study.with_analysis(str(path.absolute())))  # type: ignore[misc]

    @command("Se&ttings of the study…", where=IN_A_STUDY)
    def study_settings(self) -> None:
        """The settings that all subjects share."""
        if (study := self._studies.study) is None:
            return
        try:
            plugin = catalogue().require(study.analysis)
        except SigmanError as error:
            self.session.failed.emit(error)
            return
        rows = ParameterFields(plugin, plugin.parameters, None, study.settings)
        rows.add(
            "*compare",
            "Compare",
            line(rows.labelled(study.compare), "Doppler with the other volumes"),
            ("The reference and then the methods, such as SV (Kubicek), SV (Sramek)."),
        )
        rows.add(
            "*rate",
            "Sampling rate (Hz)",
            line(study.reading.get("rate"), "the files' own"),
            "Only for files that hold none.",
        )

        def apply(values: dict[str, Any]) -> None:
            others = {n: v for n, v in study.settings.items() if n not in rows.fields}
            own = {
                n: v
                for n, v in rows.arguments().items()
                if v not in (None, plugin.parameter(n).default)
            }
            reading = {name: value for name, value in study.reading.items() if name != "rate"}
            reading |= {"rate": typed_number(values["*rate"], "rate")} if values["*rate"] else {}
            compare = as_names(rows.named(values["*compare"]))
            self._edit(
                lambda s: replace(s, settings=others | own, reading=reading, compare=compare)
            )

        form = Form(
            self.asker.parent,
            plugin.title,
            ("They take effect when you analyse the study."),
            rows=rows,
        )
        rows.hide_the_idle()
        form.ask(apply)

    @command("&Analyse all", where=IN_A_STUDY)
    def analyse_study(self) -> None:
        """Analyse the subjects that are new or have changed. Corrections stay."""
        self.focus.turn_to(STUDY)
        self._studies.analyse()

    @command("&Export the group's results…", where=IN_A_STUDY)
    def export_study(self) -> None:
        """Write the group's workbook and report."""
        from sigman.study.group import write_group

        studies = self._studies
        if studies.study is None or not studies.save_subject():
            return
        studies.follow()
        studies.finish()
        if not studies.group.is_open:
            self.session.failed.emit(SigmanError("No subject has results yet. Press Analyse all."))
        elif path := self.asker.target(
            "Export the group's results",
            ["Excel workbook and report (*.xlsx)"],
            studies.study.path.stem,
        )[0]:
            group = studies.group.project.copy()

            def written(paths: list[Path]) -> None:
                self.session.said.emit(f"Wrote {' and '.join(map(str, paths))}")

            self.session.run(
                f"Writing {path.name}", lambda _: write_group(group, path), written, undoable=False
            )

    def open_subject(self, name: str, time: float | None = None) -> None:
        study = self._studies.study
        member = study.member(name) if study else None

        def show() -> None:
            self.focus.turn_to(REVIEW if time is None and self.session.doubts else SIGNALS)
            if time is not None and time == time:
                self.focus.go_to(time, widest=_SEEN_S)

        if member and member is self._studies.subject:
            show()
        elif member and self._may_leave():
            self._studies.open_subject(member, show)

    @command("Ne&xt subject", "Ctrl+PgDown", icon="chevron-right", where=IN_A_STUDY)
    def next_subject(self) -> None:
        """Save this subject, and open the next."""
        self._step(1)

    @command("&Previous subject", "Ctrl+PgUp", icon="chevron-left", where=IN_A_STUDY)
    def previous_subject(self) -> None:
        """Save this subject, and open the one before."""
        self._step(-1)

    @command("Done, and on to the next", "Ctrl+D", icon="check-circle-outline", where=IN_A_STUDY)
    def subject_done(self) -> None:
        """Call this subject reviewed, and open the next that needs review."""
        studies = self._studies
        if (
            studies.save_subject()
            and (member := studies.subject)
            and studies.edit(
                lambda study: study.with_member(replace(member, reviewed=True), member)
            )
        ):
            self._step(1, only=NEEDS_REVIEW)

    def _step(self, way: int, only: str = "") -> None:
        study, member = self._studies.study, self._studies.subject
        members = list(study.members if study else ())[::way]
        later = members[members.index(member) + 1 :] if member else members
        if wanted := [each for each in later if only in ("", each.shown_state)]:
            self.open_subject(wanted[0].name)
        else:
            self.focus.turn_to(STUDY)
