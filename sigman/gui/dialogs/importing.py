"""The import preview: each channel with its guessed role, and only the questions that are open."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QPainter
from PyQt5.QtWidgets import QCheckBox, QFrame, QGridLayout, QScrollArea, QWidget

from sigman.engine.project import Project
from sigman.formats.cells import heading
from sigman.formats.options import OPTION_LABELS, OPTIONS, NeedsOption, checked_options
from sigman.gui.dialogs.form import Form
from sigman.gui.dialogs.subject import add_subject_fields, subject_values
from sigman.gui.fields import choice, line, value_of
from sigman.gui.lanes.painting import Scale, draw_line, pen
from sigman.gui.numbers import clock
from sigman.gui.theme import colour_of
from sigman.gui.widgets import label
from sigman.model.envelope import envelope
from sigman.model.errors import SigmanError
from sigman.model.roles import WAVEFORM_ROLES
from sigman.model.waveform import Waveform

_GLIMPSE_S = 5.0
ROLE_CHOICES: dict[str | None, str] = {None: "none"} | {**WAVEFORM_ROLES}


class _Glimpse(QWidget):
    def __init__(self, signal: Waveform) -> None:
        super().__init__()
        self._signal = signal
        self.setMinimumSize(160, 34)

    def paintEvent(self, _: Any) -> None:
        block = max(self._signal.blocks(), key=len)
        width = min(max(_GLIMPSE_S, 100 / block.rate), block.end - block.start)
        start = (block.start + block.end - width) / 2
        times, values = envelope(block, start, start + width, self.width())
        if np.isfinite(values).any():
            low, high = np.nanmin(values), np.nanmax(values)
            area = QRectF(0, 2, self.width(), self.height() - 4)
            scale = Scale(area, start, start + width, low, high if high > low else low + 1)
            with QPainter(self) as painter:
                colour = pen(colour_of(self._signal.name, self._signal.role))
                draw_line(painter, area, scale.x(times), scale.y(values), colour)


def ask_option(parent: QWidget, need: NeedsOption, then: Callable[[dict[str, Any]], Any]) -> Form:
    form = Form(parent, "Open", need.question)
    title = heading(OPTION_LABELS[need.option], "Hz" * (need.option == "rate"))
    typed = need.option == "variables" or not need.choices
    form.add(
        need.option,
        title,
        line(", ".join(need.choices)) if typed else choice(need.choices),
        OPTIONS[need.option],
    )

    def apply(values: dict[str, Any]) -> None:
        if need.option == "rate":
            values["rate"] = values["rate"].replace(",", ".")
        checked_options(values)
        then(values)

    return form.ask(apply)


class ImportPreview(Form):
    """Shows the channels named in `new`. `settings` gives what the user made of them."""

    def __init__(self, parent: QWidget, project: Project, new: list[str], title: str) -> None:
        super().__init__(
            parent,
            title,
            ("Check each channel's role and unit. Untick those that you do not need."),
            "Open",
        )
        self._signals = {name: project.waveforms[name] for name in new}
        self.roles = {name: choice(ROLE_CHOICES, s.role) for name, s in self._signals.items()}
        self.units = {name: line(s.unit, "none") for name, s in self._signals.items()}
        self.taken = {name: QCheckBox(checked=True) for name in new}
        self.names = {name: line(name) for name in new}
        grid = QGridLayout(sheet := QWidget())
        for at, text in enumerate(("", "Channel", "", "Rate, length", "Role", "Unit")):
            grid.addWidget(label(text, faint=True), 0, at)
        for number, (name, signal) in enumerate(self._signals.items(), 1):
            self.units[name].setFixedWidth(80)
            size = label(f"{signal.rate:g} Hz, {clock(signal.end - signal.start)}")
            cells = (
                self.taken[name],
                self.names[name],
                _Glimpse(signal),
                size,
                self.roles[name],
                self.units[name],
            )
            for at, cell in enumerate(cells):
                grid.addWidget(cell, number, at)
                if at:
                    self.taken[name].toggled.connect(cell.setEnabled)
            self.names[name].setCursorPosition(0)
        grid.setColumnStretch(1, 2)
        grid.setColumnStretch(2, 3)
        grid.setRowStretch(len(new) + 1, 1)
        scroller = QScrollArea(widgetResizable=True, frameShape=QFrame.NoFrame)
        scroller.setWidget(sheet)
        self.body.insertWidget(0, scroller, 1)
        if any(signal.role in ("impedance", "dzdt") for signal in self._signals.values()):
            lacking = [
                n for n in ("electrode_distance_cm", "height_cm") if n not in project.subject
            ]
            if lacking:
                self.rows.addRow(
                    label("Stroke volume needs these. They can also be entered later.", faint=True)
                )
            add_subject_fields(self, {}, lacking)
        self.resize(900, min(120 + 42 * len(new) + 34 * self.rows.rowCount(), 640))

    def settings(self) -> Callable[[Project], None]:
        fields = subject_values(self.values())
        roles = {
            n: value_of(w) for n, w in self.roles.items() if value_of(w) != self._signals[n].role
        }
        units = {
            n: value_of(w) for n, w in self.units.items() if value_of(w) != self._signals[n].unit
        }

        skipped = [name for name, box in self.taken.items() if not box.isChecked()]
        typed = {name: value_of(each) for name, each in self.names.items() if name not in skipped}
        renamed = {name: text for name, text in typed.items() if text != name}
        if not typed:
            raise SigmanError("No channel is ticked. Tick one, or press Cancel.")

        def apply(project: Project) -> None:
            with project.action("Describe the channels"):
                for name, role in roles.items():
                    project.set_role(name, role, store="waveforms")
                for name, unit in units.items():
                    project.set_unit(name, unit, store="waveforms")
                project.set_subject(**fields)
                for name in skipped:
                    project.delete(name, store="waveforms")
                # By way of free names, so that two channels can swap theirs.
                for name in renamed:
                    project.rename(name, f"{name} (renamed)", store="waveforms")
                for name, new_name in renamed.items():
                    project.rename(f"{name} (renamed)", new_name, store="waveforms")

        return apply
