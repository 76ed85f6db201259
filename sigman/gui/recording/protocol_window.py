"""Recording a test: protocol, markers and biofeedback."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QAction, QApplication, QDoubleSpinBox, QWidget

from sigman.acquisition.conducting import Conductor
from sigman.acquisition.feedback import Feedback
from sigman.acquisition.protocols import Protocol, load_protocol
from sigman.acquisition.recorder import Recorder
from sigman.gui import settings
from sigman.gui.fields import choice, line
from sigman.gui.numbers import number_text
from sigman.gui.recording.live_window import LiveWindow, large_label
from sigman.gui.recording.subject_display import SubjectDisplay, clock_text
from sigman.gui.recording.timeline import Timeline
from sigman.gui.recording.trends import Trends
from sigman.gui.session import Session
from sigman.gui.widgets import button, label, row
from sigman.model.errors import SigmanError
from sigman.plugins.folders import settings_files

_TARGETS = {
    "grip": ("Grip target", " % of MVC"),
    "strain": ("Mouth target", " mmHg"),
    "breathe": ("Breathing", " a minute"),
}
_MVC = "strongest_grip"


class ProtocolWindow(LiveWindow):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Record")
        self.conductor: Conductor | None = None
        self.feedback = Feedback((), 1.0)
        self.display = SubjectDisplay(self)
        self.trends, self.timeline = Trends(), Timeline()
        self.traces.addWidget(self.trends)
        self.traces.addWidget(self.timeline)
        self._phase: Any = None
        self._device_seen = ""
        names = [path.stem for path in settings_files("protocols") if path.stem != _MVC]
        self.protocols = choice(
            {"": "None"} | {name: name.replace("_", " ").capitalize() for name in names}
        )
        self.targets = {
            task: QDoubleSpinBox(suffix=unit, decimals=0, minimum=1)
            for task, (_, unit) in _TARGETS.items()
        }
        self.form.addRow("Protocol", self.protocols)
        for task, box in self.targets.items():
            self.form.addRow(_TARGETS[task][0], box)
            box.valueChanged.connect(lambda value, task=task: self._set_target(task, value))
        self.protocols.currentIndexChanged.connect(self._show_targets)
        self._show_targets()
        self._add_controls()
        # As a shortcut, F4 comes before a list that would open at it.
        marking = QAction(self, shortcut=Qt.Key_F4, autoRepeat=False, triggered=self.mark)
        for each in (self, self.display):
            each.addAction(marking)

    def _add_controls(self) -> None:
        self.mvc_button = button(
            "Measure MVC", self.measure_mvc, "The zero, and the best of three squeezes"
        )
        self.record_button = button("Record…", self.record)
        self.marker = line("", "label; F4 or Enter sets it")
        self.marker.returnPressed.connect(self.mark)
        self.remark = line("", "comment, such as cough")
        self.remark.returnPressed.connect(self.comment)
        self.pause = button("Pause", self._pause, "Hold the protocol. The recording goes on.")
        self.pause.setCheckable(True)
        self.skip = button(
            "Skip",
            lambda: self.conductor.skip() if self.conductor else None,
            "Go to the next phase",
        )
        self.clock, self.countdown, self.vitals = large_label(24), large_label(15), large_label(15)
        self.since, self.grip = label(faint=True), label(faint=True)
        self.countdown.setWordWrap(True)
        show = button("Subject's display", self.display.present)
        for part in (
            row(button("Subject…", self.ask_subject), show),
            row(self.mvc_button, self.grip),
            row(self.record_button, self.stop_button),
            row(self.clock), row(self.since), row(self.countdown), row(self.pause, self.skip),
            row(self.marker, button("Mark", self.mark)),
            row(self.remark, button("Note", self.comment)), row(self.vitals),
        ):  # fmt: skip
            self.side_layout.addLayout(part)
        self.side_layout.addStretch(1)

    def _protocol(self) -> Protocol | None:
        return load_protocol(name) if (name := self.protocols.currentData()) else None

    def _show_targets(self) -> None:
        try:
            phases = protocol.phases if (protocol := self._protocol()) else ()
        except SigmanError as error:
            self.banner.show_error(error)
            phases = ()
        self.timeline.show_phases(phases)
        for task, box in self.targets.items():
            target = next((each.target for each in phases if each.task == task), None)
            box.setValue(target or 1)
            box.setProperty("usual", target)
            for widget in (box, self.form.labelForField(box)):
                widget.setVisible(target is not None)

    def _set_target(self, task: str, value: float) -> None:
        if self.conductor:
            self.conductor.set_target(task, value)

    def previewing(self) -> None:
        if self.recorder:
            earlier, device = self.feedback, self.recorder.setup.device
            self.feedback = Feedback(self.recorder.channels, self.recorder.rate)
            if device == self._device_seen:
                self.feedback.take_over(earlier)
            self._device_seen = device
            self.trends.clear()
            self.conductor = self.display.conductor = None
            settings.settings().setValue("setup", self.setups.currentData())

    def _conduct(self, protocol: Protocol | None) -> Any:
        """Gives what starts a protocol, in the place of any that is running."""
        if self.conductor:
            self.conductor.stop()
        self.conductor = self.display.conductor = (
            Conductor(self.recorder, protocol, self.feedback)
            if protocol and self.recorder
            else None
        )
        self.pause.setChecked(False)
        if self.conductor is None:
            return None
        changed = {
            t: box.value()
            for t, box in self.targets.items()
            if box.property("usual") not in (None, box.value())
        }
        self.conductor.targets = changed
        self.timeline.show_phases(self.conductor.protocol.phases)
        self.display.present()
        return self.conductor.start

    def measure_mvc(self) -> None:
        if self.recorder or self.preview():
            if self.feedback.channel("force") is None:
                self.banner.show_error(
                    SigmanError("No channel has the role force. Edit the set-up.")
                )
            else:
                self._conduct(load_protocol(_MVC))()

    def record(self) -> None:
        if not (self.recorder or self.preview()):
            return
        try:
            protocol = self._protocol()
            grips = any(
                each.task == "grip" and each.target
                for each in (protocol.phases if protocol else ())
            )
            if grips and self.feedback.channel("force") is not None and np.isnan(self.feedback.mvc):
                raise SigmanError("The grip's target is a share of MVC. Press Measure MVC first.")
        except SigmanError as error:
            self.banner.show_error(error)
            return
        if not (path := self.new_file()):
            return
        if not self.begin(path, then=self._conduct(protocol)):
            self._conduct(None)
            self.display.hide()
        else:
            for widget in (self.record_button, self.mvc_button, self.protocols):
                widget.setEnabled(False)
            # A protocol sets its own markers, so what is typed beside it is mostly a remark.
            (self.remark if self.conductor else self.marker).setFocus()

    def mark(self) -> None:
        if self.remark.hasFocus() and self.remark.text().strip():
            self.comment()
        elif self.recorder and self.is_recording:
            self.recorder.mark(self.marker.text().strip() or f"M{len(self.recorder.markers) + 1}")
            self.marker.clear()

    def comment(self) -> None:
        if self.recorder and self.is_recording and (text := self.remark.text().strip()):
            self.recorder.comment(text)
            self.remark.clear()

    def unfinished(self) -> str:
        phase = self.conductor.phase if self.conductor else None
        return "The protocol is not over, and cannot be taken up again." if phase else ""

    def _pause(self) -> None:
        if self.conductor:
            self.conductor.paused = self.pause.isChecked()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() != Qt.Key_Escape or not self.is_recording:
            super().keyPressEvent(event)

    def follow(self, recorder: Recorder) -> None:
        phase, last = self.conductor.phase if self.conductor else None, recorder.last_marker
        if phase is not self._phase:
            self._phase = phase
            QApplication.beep()
        self.display.update()
        self.clock.setText(f"● {clock_text(recorder.time)}" if self.is_recording else "Preview")
        self.since.setText(
            "" if last is None else f"{clock_text(recorder.time - last)} since the last marker"
        )
        left = math.ceil(phase.seconds - self.conductor.elapsed) if phase and self.conductor else 0
        self.countdown.setText(f"{phase.name}: {clock_text(left)} left" if phase else "")
        for widget in (self.pause, self.skip):
            widget.setEnabled(phase is not None)

    def read_out(self, recorder: Recorder) -> None:
        vitals = recorder.live.heart_rate(), *recorder.live.pressures()
        self.trends.add(recorder.time, *vitals, markers=recorder.markers)
        conductor = self.conductor
        self.timeline.show_place((conductor.index, conductor.elapsed) if conductor else None)
        rate, high, low = ("–" if np.isnan(each) else f"{each:.0f}" for each in vitals)
        self.vitals.setText(f"HR {rate} bpm\nBP {high}/{low} mmHg")
        at = self.feedback.channel("force")
        self.grip.setText(
            ""
            if at is None
            else f"MVC {number_text(self.feedback.mvc)} {recorder.channels[at].unit}"
        )
        if conductor and conductor.phase is None and not self.is_recording:  # the MVC is measured
            protocol = None
            with suppress(SigmanError):
                protocol = self._protocol()
            self.timeline.show_phases(protocol.phases if protocol else ())
