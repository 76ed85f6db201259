"""Opening, saving and exporting."""

import datetime
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QFileDialog, QMessageBox

from sigman.engine import workbench
from sigman.engine.project import Project, open_project
from sigman.formats.figure_image import save_figure
from sigman.formats.options import NeedsOption
from sigman.formats.project_file import SUFFIX
from sigman.gui import recovery, settings
from sigman.gui.commands.base import Commands, command
from sigman.gui.dialogs.importing import ImportPreview, ask_option
from sigman.gui.lanes.as_figure import as_figure
from sigman.model.document import Ref
from sigman.model.figure import Figure
from sigman.model.recording import Recording

_COMMA = "CSV with decimal commas (*.csv)"
_RESULTS = ("Excel workbook (*.xlsx)", "CSV (*.csv)", _COMMA)
_SIGNALS = (
    "EDF+ (*.edf)",
    "WFDB (*.hea)",
    "MATLAB (*.mat)",
    "CSV (*.csv)",
    _COMMA,
    "Sigman 1 (*.dat)",
)
_PICTURES = ("PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)")


class FileCommands(Commands):
    @command("&Open…", "Ctrl+O", icon="folder-open-outline", always=True)
    def open(self) -> None:
        """Open a project, or one recording from one or more files."""
        self.open_paths(self.chosen_files("Open"))

    @command("&Add files…")
    def add_files(self) -> None:
        """Read more channels or points into this project."""
        if paths := self.chosen_files("Add files"):
            self._read(paths, {}, adding=True)

    @command("Open the &demo", always=True)
    def demo(self) -> None:
        """Simulate a handgrip test and analyse it."""
        from sigman.simulation.demo import demo_project

        if self.may_leave():
            self.session.run(
                "Simulating a handgrip test", lambda _: demo_project(), self.session.replace
            )

    @command("&Record…", "Ctrl+Shift+R", icon="record-circle-outline", always=True)
    def record(self) -> None:
        """Record a test from a DAQ or the simulator, with a protocol and biofeedback."""
        from sigman.gui.recording.protocol_window import ProtocolWindow

        if self.may_leave():
            ProtocolWindow(self.window).open()

    @command("&Measure with a cuff…", always=True)
    def measure_cuff(self) -> None:
        """Take a blood pressure reading live."""
        from sigman.gui.recording.cuff_window import CuffWindow

        if self.may_leave():
            CuffWindow(self.window).open()

    def open_paths(self, paths: Sequence[Path], reading: dict[str, Any] | None = None) -> None:
        if paths and self.may_leave():
            self._read(paths, reading or {}, adding=False)

    def _read(self, paths: Sequence[Path], reading: dict[str, Any], *, adding: bool) -> None:
        before = list(self.session.project.waveforms) if adding else []

        def read(copy: Project) -> Project:
            if not adding:
                return open_project(*paths, **reading)
            (copy := copy.copy()).add_files(*paths, **reading)
            return copy

        def failed(error: BaseException) -> None:
            if isinstance(error, NeedsOption):
                ask_option(
                    self.window,
                    error,
                    lambda more: self._read(paths, reading | more, adding=adding),
                )
            else:
                self.session.failed.emit(error)

        def take(project: Project) -> None:
            settings.remember_file(paths[0])
            if adding:
                self.session.edit(lambda own: workbench.adopt(own, project))
            else:
                self.session.replace(project)
            self.session.noted.emit(project.notes)

        def preview(project: Project) -> None:
            new = [name for name in project.waveforms if name not in before]
            if not new or (project.path and not adding):
                take(project)
                return
            dialog = ImportPreview(self.window, project, new, paths[0].name)

            def apply(_: Any) -> None:
                with workbench.quietly():
                    dialog.settings()(project)
                take(project)

            dialog.ask(apply)

        self.session.run(f"Reading {paths[0].name}", read, preview, failed)

    @command("&Save", "Ctrl+S", icon="content-save-outline")
    def save(self) -> None:
        """Save the project with its steps, corrections and layout."""
        if self.session.project.path:
            self._save(self.session.project.path)
        else:
            self.save_as()

    @command("Save &as…", "Ctrl+Shift+S")
    def save_as(self) -> None:
        """Save the project under another name."""
        if path := self.target("Save the project", [f"Sigman project (*{SUFFIX})"])[0]:
            self._save(path)

    def _save(self, path: Path) -> None:
        self.window.recovery.wait()
        self.window.views.store()
        self.session.run("Saving", lambda project: project.save(path), self._saved, undoable=False)

    def _saved(self, path: Path) -> None:
        self.window.views.settle()
        settings.remember_file(path)
        self.window.say(f"Saved {path}")

    @command("&Export results…", "Ctrl+E", icon="microsoft-excel")
    def export(self) -> None:
        """Write the tables, the beats and the methods as a workbook or as CSV."""
        path, kind = self.target("Export results", _RESULTS)
        if path:
            self.write(
                path, lambda project: project.export(path, decimal="," if kind == _COMMA else ".")
            )

    @command("Export si&gnals…")
    def export_signals(self) -> None:
        """Write the waveforms and markers for another program."""
        state = self.session.state
        markers = [
            ref for ref, item in state.items.items() if getattr(item, "role", "") == "marker"
        ]
        self.export_items(
            [ref for ref in state.items if ref.store == "waveforms" or ref in markers], _SIGNALS
        )

    def export_items(self, refs: list[Ref], kinds: Sequence[str] = _SIGNALS[3:]) -> None:
        from sigman.formats.writing import write_recording

        path, kind = self.target(
            "Export", kinds, f" {refs[0].name}" if len(refs) == 1 else " signals"
        )
        stores: Any = {
            s: {r.name: self.session.item(*r) for r in refs if r.store == s}
            for s in ("waveforms", "points")
        }
        recording = Recording(**stores, subject=self.session.project.subject)
        if path:
            self.write(
                path,
                lambda _: write_recording(recording, path, decimal="," if kind == _COMMA else "."),
            )

    @command("Export the &view…")
    def export_view(self) -> None:
        """Save the lanes in view as a figure for a paper: PNG, SVG or PDF."""
        self.export_figure(as_figure(self.view))

    def export_figure(self, figure: Figure) -> None:
        if path := self.target("Save the figure", _PICTURES)[0]:
            self.write(path, lambda _: save_figure(figure, path))

    def write(self, path: Path, work: Callable[[Project], Any]) -> None:
        self.session.run(
            f"Writing {path.name}", work, lambda _: self.window.say(f"Wrote {path}"), undoable=False
        )

    @command("&Close", "Ctrl+W")
    def close(self) -> None:
        """Close the project."""
        if self.may_leave():
            self.session.replace(Project())

    @command("&Quit", "Ctrl+Q", always=True)
    def quit(self) -> None:
        """End Sigman."""
        self.window.close()

    def chosen_files(self, title: str, kinds: str = "") -> list[Path]:
        from sigman.formats.recognising import EXTENSIONS

        patterns = {"Sigman projects": (SUFFIX,)} | EXTENSIONS
        known = [
            f"{name} ({' '.join(f'*{each}' for each in ends)})" for name, ends in patterns.items()
        ]
        filters = kinds or ";;".join(["All files (*)", *known])
        names = QFileDialog.getOpenFileNames(
            self.window, title, str(settings.last_folder()), filters
        )[0]
        return [Path(name) for name in names]

    def target(
        self, title: str, kinds: Sequence[str], addition: str = "", *, fresh: bool = False
    ) -> tuple[Path | None, str]:
        """Where to write, with the ending of the chosen kind if the user typed none of them."""
        endings = {kind: kind.rpartition("*")[2].rstrip(")") for kind in kinds}
        stem = "".join("_" if c in '<>:"/\\|?*' else c for c in self.window.project_name + addition)
        stem = f"{datetime.datetime.now():%Y-%m-%d %H-%M-%S}" if fresh else stem
        offered = settings.last_folder() / f"{stem}{endings[kinds[0]]}"
        name, kind = QFileDialog.getSaveFileName(self.window, title, str(offered), ";;".join(kinds))
        if not name:
            return None, kind
        if Path(name).suffix.lower() in endings.values():
            return Path(name), kind
        path = Path(name + endings.get(kind, endings[kinds[0]]))
        question = "A file of that name and ending exists. Replace it?"
        refused = (
            path.exists() and QMessageBox.question(self.window, title, question) != QMessageBox.Yes
        )
        return None if refused else path, kind

    def may_leave(self) -> bool:
        """Whether the project may be closed: it is saved, or the user gives it up."""
        self.session.finish()
        if not self._unsaved:
            return True
        choices = QMessageBox.Save | QMessageBox.Discard | QMessageBox.Cancel
        answer = QMessageBox.question(
            self.window, "Sigman", "Save the changes to this project?", choices
        )
        if answer == QMessageBox.Save:
            self.save()
            self.session.finish()
        return answer == QMessageBox.Discard or not self._unsaved

    @property
    def _unsaved(self) -> bool:
        project = self.session.project
        return project.modified or bool(project.path and self.window.views.rearranged)

    def offer_recovery(self) -> None:
        for path in recovery.abandoned():
            when = datetime.datetime.fromtimestamp(path.stat().st_mtime).strftime("%d %B %Y, %H:%M")
            question = (
                f"Sigman ended with unsaved work ({when}). Open it? Cancel keeps it for later."
            )
            choices = QMessageBox.Open | QMessageBox.Discard | QMessageBox.Cancel
            answer = QMessageBox.question(
                self.window, "Unsaved work", question, choices, QMessageBox.Open
            )
            if answer == QMessageBox.Discard:
                recovery.discard(path)
            elif answer == QMessageBox.Open:
                self._recover(path)
                return

    def _recover(self, path: Path) -> None:
        def recovered(project: Project) -> None:
            self.session.replace(project)
            self.window.recovery.inherited = path

        self.session.run("Recovering", lambda _: workbench.recover(path), recovered)
