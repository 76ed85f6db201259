"""What every recording window has: the device, the preview, and the way to the session."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import QFormLayout, QWidget

from sigman.acquisition.device import described_devices, for_device
from sigman.acquisition.recorder import Recorder
from sigman.acquisition.setups import Setup, load_setup
from sigman.engine.project import Project
from sigman.gui import settings
from sigman.gui.asking import Asker
from sigman.gui.banner import Banner
from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.dialogs.form import Form
from sigman.gui.dialogs.subject import add_subject_fields, subject_values
from sigman.gui.fields import choice
from sigman.gui.parameter_fields import ParameterFields
from sigman.gui.recording.live_lanes import LiveLanes
from sigman.gui.recording.setup_dialog import SetupDialog
from sigman.gui.session import Session
from sigman.gui.widgets import button, column, label, row
from sigman.model.errors import SigmanError
from sigman.plugins.discovery import catalogue
from sigman.plugins.folders import settings_files
from sigman.plugins.wording import plain

_TICK_MS, _TICKS_PER_FRAME, _TICKS_PER_READING = 16, 4, 30


def large_label(size: int) -> Any:
    widget = label("–")
    font = widget.font()
    font.setPointSize(size)
    widget.setFont(font)
    return widget


class LiveWindow(Dialog):
    def __init__(self, parent: QWidget, session: Session, title: str, setup: str = "") -> None:
        super().__init__(parent, title, Qt.Window)
        self.session, self._asker = session, Asker(self)
        self.recorder: Recorder | None = None
        self.subject: dict[str, Any] = {}
        found = described_devices()
        self._devices = {each.name: each for each in catalogue().listed("device")}
        titles = {name: self._devices[name].title for name in found}
        self.device = choice(titles, "ni_daq" if found.get("ni_daq", [0])[0] else "simulator")
        self.setups, self.options = choice([]), button("Options…", self.ask_options)
        self._options: dict[str, dict[str, Any]] = {}  # by device
        self._list_setups(setup or settings.settings().value("setup", ""))
        self.preview_button, self._edit = (
            button("Preview", self.preview),
            button("Edit…", self.edit_setup),
        )
        self.stop_button = button("Stop", self.stop, "End the recording and open it")
        self.banner, self.lanes, self.form = Banner(), LiveLanes(), QFormLayout()
        self.side = QWidget()
        self.side.setFixedWidth(300)
        self.side_layout = column(self.form, on=self.side, margin=6)
        choices = row(
            label("Device"),
            self.device,
            label("Set-up"),
            self.setups,
            self._edit,
            self.options,
            self.preview_button,
            None,
        )
        self.traces = column(self.lanes)
        self.traces.setStretch(0, 1)
        column(choices, self.banner, row(self.traces, self.side), on=self).setStretch(2, 1)
        for box in (self.device, self.setups):
            box.activated.connect(self.end_preview)
        self._ticks, self._said, self._is_asking = 0, "", False
        self._timer = QTimer(self, interval=_TICK_MS, timerType=Qt.PreciseTimer, timeout=self._tick)
        self._timer.start()
        self.resize(1200, 680)

    @property
    def is_recording(self) -> bool:
        return bool(self.recorder and self.recorder.writer)

    def _list_setups(self, chosen: str) -> None:
        self.setups.clear()
        self.setups.addItem("As on the device", "")
        for name in dict.fromkeys(path.stem for path in settings_files("setups")):
            self.setups.addItem(name.replace("_", " "), name)
        self.setups.setCurrentIndex(max(self.setups.findData(chosen), 0))

    def setup(self) -> Setup:
        name = self.setups.currentData()
        setup = for_device(load_setup(name) if name else Setup(), self.device.currentData())
        options = setup.options | self._options.get(self.device.currentData(), {})
        return replace(setup, options={name: v for name, v in options.items() if v is not None})

    def ask_options(self) -> None:
        device = self._devices[self.device.currentData()]
        try:
            rows = ParameterFields(device, device.parameters, None, self.setup().options)
        except SigmanError as error:
            self.banner.show_error(error)
            return
        about = plain(device.summary) + " It has no options." * (not device.parameters)
        Form(self, device.title, about, rows=rows).ask(
            lambda _: self.set_options(**rows.arguments())
        )

    def set_options(self, **options: Any) -> None:
        self._options[self.device.currentData()] = options
        self.end_preview()

    def edit_setup(self) -> None:
        def saved(path: Path) -> None:
            self._list_setups(path.stem)
            if self.recorder:
                self.preview()

        try:
            setup = self.setup()
            if self.recorder and not setup.channels:
                setup = replace(setup, channels=tuple(self.recorder.channels))
            SetupDialog(self, self.setups.currentData() or "my set-up", setup, self.recorder, saved)
        except SigmanError as error:
            self.banner.show_error(error)

    def ask_subject(self) -> None:
        add_subject_fields(form := Form(self, "Subject"), self.subject)
        form.addActions(self.actions())  # so that F4 is not lost meanwhile
        form.ask(lambda values: self.subject.update(subject_values(values)))

    def preview(self) -> bool:
        self.end_preview()
        try:
            self.recorder = self.lanes.recorder = Recorder(self.setup())
        except SigmanError as error:
            self.banner.show_error(error)
            return False
        self.banner.hide()
        self.previewing()
        self.recorder.preview()
        return True

    def end_preview(self) -> None:
        if self.recorder and not self.is_recording:
            self.recorder.stop()
            self.recorder = self.lanes.recorder = None
            self.lanes.update()

    def begin(self, path: Path, **options: Any) -> bool:
        try:
            if self.recorder:
                self.recorder.record(path, subject=self.subject, **options)
        except SigmanError as error:
            self.banner.show_error(error)
        for widget in (self.device, self.setups, self.options, self.preview_button, self._edit):
            widget.setEnabled(not self.is_recording)
        return self.is_recording

    def new_file(self) -> Path | None:
        return self._asker.target("Record to a new file", ["Sigman project (*.sigman)"])[0]

    def finish(self) -> None:
        """End the recording, and make it the open project."""
        recorder, self.recorder = self.recorder, None
        self._timer.stop()
        self.accept()
        if recorder is None or recorder.writer is None:
            if recorder:
                recorder.stop()
            return
        recorder.end()
        session, then, subject = self.session, self.afterwards(), self.subject

        def finished(_: Project) -> Project | None:
            if project := recorder.stop():
                project.set_subject(**subject)  # which may have been typed while recording
                if project.modified:
                    with suppress(SigmanError):  # on a full disk it stays an unsaved change
                        project.save()
            return project

        def opened(project: Project) -> None:
            session.replace(project)
            if project.path:
                settings.remember_file(project.path)
            if recorder.problem:
                unsaved = "" if project.path else " The rest is only in memory: use Save as now."
                told = "\n".join([recorder.problem + unsaved, *recorder.notes])
                session.failed.emit(SigmanError(told))
            else:
                session.noted.emit(recorder.notes)
            then()

        session.run("Finishing the recording", finished, opened, undoable=False)

    def stop(self) -> None:
        if not self.unfinished() or self._may_stop():
            self.finish()

    def reject(self) -> None:
        if not self.is_recording or self._may_stop():
            self.finish()

    def _may_stop(self) -> bool:
        question = f"{self.unfinished()} Stop the recording? What is recorded is kept.".strip()
        self._is_asking = True
        agreed = self._asker.agrees("Stop", question)
        self._is_asking = False
        return agreed

    def _tick(self) -> None:
        recorder, self._ticks = self.recorder, self._ticks + 1
        self.stop_button.setEnabled(self.is_recording)
        if recorder and recorder.ended.is_set():
            if not self.is_recording:
                self.banner.show_notes([recorder.problem or "The device has no more samples."])
                self.end_preview()
            elif not self._is_asking:  # or the question would be deleted with this window
                self.finish()
        elif recorder:
            if self._ticks % _TICKS_PER_FRAME == 0:
                self.lanes.update()
            if self._ticks % _TICKS_PER_READING == 0:
                self.lanes.warnings = recorder.live.warnings()
                self.read_out(recorder)
            self._warn(" ".join(recorder.warnings))
            self.follow(recorder)

    def _warn(self, warning: str) -> None:
        if warning and warning != self._said:
            self.banner.show_error(SigmanError(warning))
        elif self._said and not warning:
            self.banner.show_notes(["All is working again."])
        self._said = warning

    def unfinished(self) -> str:
        """What stopping now would cut short, as a sentence."""
        return ""

    def previewing(self) -> None:
        """A new recorder is about to run."""

    def follow(self, recorder: Recorder) -> None:
        """Called many times a second."""

    def read_out(self, recorder: Recorder) -> None:
        """Called about twice a second."""

    def afterwards(self) -> Any:
        """What to call once the recording is the open project."""
        return lambda: None
