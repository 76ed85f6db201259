"""The batch: many recordings, one workbook."""

import os
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QFileDialog, QPlainTextEdit, QProgressBar, QWidget

from sigman.gui.asking import Asker
from sigman.gui.dialogs.folder_subjects import subjects_in
from sigman.gui.dialogs.form import Form, choice, line, typed_number
from sigman.gui.tasks import Task
from sigman.gui.widgets import button, label, row
from sigman.model.errors import Cancelled, SigmanError
from sigman.plugins import discovery
from sigman.plugins.parameters import as_names
from sigman.study.batch import batch

_ABOUT = (
    "Each subject's project is kept in a folder beside the workbook. Correct it there and run the "
    "batch again: what is done is skipped, and your corrections count."
)


class BatchDialog(Form):
    def __init__(self, parent: QWidget, stem: str) -> None:
        super().__init__(parent, "Batch", _ABOUT, "Run")
        self._asker, self._stem = Asker(self), stem
        self.task: Task | None = None
        self._replaceable: Path | None = None  # the file dialog has asked about it
        plugins = discovery.catalogue().listed(*discovery.ANALYSES)
        titles = {
            each.name: each.title for each in sorted(plugins, key=lambda p: (p.kind, p.title))
        }
        paths = self.add("paths", "Recordings", QPlainTextEdit(tabChangesFocus=True))
        paths.setPlaceholderText("A file, folder or project for each subject, one a line")
        self.rows.addRow(
            "",
            row(
                button("Add files…", self._add_files),
                button("Add a folder…", self._add_folder, "Each recording in it is a subject"),
                button("Add one subject's folder…", self._add_subject, "Its files are joined"),
                None,
            ),
        )
        self.add(
            "what",
            "Analysis",
            choice(titles, "hemodynamics"),
            "",
            button("Recipe…", self._add_recipe),
        )
        self.add(
            "subjects",
            "Subjects table",
            line("", "optional"),
            "",
            button("Choose…", self._choose_subjects),
        )
        self.add("settings", "Settings", line("", "such as b_method=chord; height_cm=175"))
        self.add(
            "compare", "Compare", line("", "the reference, then methods: SV_Kubicek, SV_Sramek")
        )
        self.add("rate", "Rate (Hz)", line("", "only for files that hold none"))
        self.add("out", "Workbook", line(), "", button("Choose…", self._choose_out))
        self.status, self._bar = label(wrap=True), QProgressBar(visible=False)
        self.body.addWidget(self._bar)
        self.body.addWidget(self.status)
        self.resize(680, 480)

    def _add_files(self) -> None:
        for path in self._asker.files("Add recordings"):
            self.fields["paths"].appendPlainText(str(path))

    def _add_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Add a folder of recordings"):
            try:
                found = subjects_in(Path(folder))
            except SigmanError as error:
                self.show_problem(error)
                return
            self.show_problem(None)
            for path in found:
                self.fields["paths"].appendPlainText(str(path))

    def _add_subject(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Add one subject's folder"):
            self.fields["paths"].appendPlainText(folder)

    def _add_recipe(self) -> None:
        for path in self._asker.files("Choose a recipe", "Recipes (*.toml)")[:1]:
            self.fields["what"].insertItem(0, path.name, str(path))
            self.fields["what"].setCurrentIndex(0)

    def _choose_subjects(self) -> None:
        for path in self._asker.files("Subjects", "Tables (*.xlsx *.csv *.txt)")[:1]:
            self.fields["subjects"].setText(str(path))

    def _choose_out(self) -> None:
        if path := self._asker.target(
            "The group's workbook", ["Excel workbook (*.xlsx)"], self._stem
        )[0]:
            self.fields["out"].setText(str(path))
            self._replaceable = path

    def _may_write(self, out: Path) -> bool:
        agreed, self._replaceable = out == self._replaceable, None
        if agreed or not os.path.isfile(out):  # noqa: PTH113 (Path's may raise)
            return True
        return self._asker.agrees("Batch", "A workbook of that name exists. Replace it?")

    def submit(self) -> None:
        values = self.values()
        try:
            entries = [
                each.partition("=") for each in values["settings"].split(";") if each.strip()
            ]
            if not all(sign for _, sign, _ in entries):
                raise SigmanError("Settings are NAME=VALUE, with semicolons between them.")
            options: dict[str, Any] = {
                "out": values["out"],
                "subjects": values["subjects"] or None,
                "settings": {name.strip(): value.strip() for name, _, value in entries},
                "compare": as_names(values["compare"]),
                "rate": typed_number(values["rate"], "rate") if values["rate"] else None,
            }
        except SigmanError as error:
            self.show_problem(error)
            return
        paths = [Path(each.strip(' "')) for each in values["paths"].splitlines() if each.strip()]
        # The study's own tables often lie in the folder of its recordings.
        paths = [
            each for each in paths if each not in map(Path, (values["out"], values["subjects"]))
        ]
        if not self._may_write(Path(values["out"])):
            return
        task = self.task = Task(lambda: batch(values["what"], paths, **options))
        task.progressed.connect(self._progressed)
        task.ended.connect(self._ended)
        self.show_problem(None)
        self.ok.setEnabled(False)
        self._bar.show()
        task.start()

    def _progressed(self, text: str, fraction: float | None) -> None:
        self.status.setText(text)
        self._bar.setValue(round(100 * (1 if fraction is None else fraction)))

    def _ended(self) -> None:
        task: Any = self.task
        self.task = None
        self.ok.setEnabled(True)
        self._bar.hide()
        if isinstance(task.error, Cancelled):
            self.status.setText("Stopped. The subjects that are done are kept for the next run.")
        elif task.error:
            self.status.clear()
            self.show_problem(task.error)
        else:
            counts = task.result.tables["Subjects"]["status"].value_counts()
            summary = ", ".join(f"{count} {status}" for status, count in counts.items())
            self.status.setText(
                "\n".join([f"{summary}. Wrote {self.values()['out']}", *task.notes[:4]])[:900]
            )

    def reject(self) -> None:
        if self.task:
            self.task.cancel()
            self.status.setText("Stopping after the recordings that are under way…")
        else:
            super().reject()
