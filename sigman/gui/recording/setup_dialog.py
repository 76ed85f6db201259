"""Editing a set-up, with two-point calibration from the live signal."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PyQt5.QtWidgets import QHeaderView, QTableWidget, QWidget

from sigman.acquisition.recorder import Recorder
from sigman.acquisition.setups import TERMINALS, Channel, Setup, save_setup, two_point_calibration
from sigman.gui.dialogs.form import Form
from sigman.gui.dialogs.importing import ROLE_CHOICES
from sigman.gui.fields import choice, line, shown, typed_number, value_of
from sigman.gui.widgets import button, row
from sigman.model.errors import SigmanError
from sigman.plugins.folders import user_folder

_COLUMNS = {"input": "Input", "name": "Name", "role": "Role", "range": "Range (±V)"}
_COLUMNS |= {"terminal": "Terminal", "unit": "Unit", "a": "a", "b": "b"}
_TERMINALS = {
    name: name.upper() if name.endswith("rse") else name.replace("_", "-") for name in TERMINALS
}
_ABOUT = (
    "A channel's volts x are kept, and become a·x + b in its unit. Without an a, it stays in volts."
)


class SetupDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        name: str,
        setup: Setup,
        recorder: Recorder | None,
        saved: Callable[[Path], Any],
    ) -> None:
        super().__init__(parent, "Set-up", _ABOUT, "Save")
        self._setup, self._recorder, self._saved = setup, recorder, saved
        self.add(
            "name", "Name", line(name), "It is saved in the folder setups of your plug-in folder."
        )
        self.add("rate", "Rate (Hz)", line(setup.rate))
        self.table = QTableWidget(0, len(_COLUMNS))
        self.table.setHorizontalHeaderLabels(list(_COLUMNS.values()))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.Stretch)
        for channel in setup.channels:
            self.add_channel(channel)
        self.calibrate = button(
            "Calibrate from the signal…",
            self._calibrate,
            "Start the preview, and click the channel",
        )
        self.calibrate.setEnabled(recorder is not None)
        remove = button("Remove", lambda: self.table.removeRow(self.table.currentRow()))
        self.body.addWidget(self.table)
        self.body.addLayout(
            row(button("Add a channel", self.add_channel), remove, self.calibrate, None)
        )
        self.resize(940, 560)
        self.ask(self._save)

    def add_channel(self, channel: Channel | None = None) -> None:
        at = self.table.rowCount()
        channel = channel or Channel(name=f"Channel {at + 1}", input=f"Dev1/ai{at}")
        self.table.insertRow(at)
        choices: dict[str, Any] = {"role": ROLE_CHOICES, "terminal": _TERMINALS}
        for column, key in enumerate(_COLUMNS):
            options, value = choices.get(key), getattr(channel, key)
            self.table.setCellWidget(at, column, choice(options, value) if options else line(value))

    def cell(self, at: int, key: str) -> Any:
        return self.table.cellWidget(at, list(_COLUMNS).index(key))

    def _channel(self, at: int) -> Channel:
        fields = {key: value_of(self.cell(at, key)) for key in _COLUMNS}
        for key, empty in (("range", ""), ("a", None), ("b", 0.0)):
            fields[key] = (
                typed_number(fields[key], f"{key} of {fields['name']}")
                if fields[key] or empty == ""
                else empty
            )
        return Channel(**fields)

    def _save(self, values: dict[str, Any]) -> None:
        channels = tuple(map(self._channel, range(self.table.rowCount())))
        setup = replace(self._setup, rate=typed_number(values["rate"], "rate"), channels=channels)
        if not values["name"] or set(values["name"]) & set('<>:"/\\|?*.'):
            raise SigmanError("Name the set-up with letters, digits and spaces.")
        path = user_folder() / "setups" / f"{values['name']}.toml"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SigmanError(
                f"{error}. Set SIGMAN_HOME to a folder that can be written."
            ) from None
        save_setup(setup, path)
        self._saved(path)

    def _calibrate(self) -> None:
        at, recorder = max(self.table.currentRow(), 0), self._recorder
        inputs = [each.input for each in recorder.channels] if recorder else []
        if (
            recorder is None
            or not self.table.rowCount()
            or value_of(self.cell(at, "input")) not in inputs
        ):
            self.show_problem(
                SigmanError("This input is not in the preview. Save the set-up first.")
            )
            return
        live = inputs.index(value_of(self.cell(at, "input")))
        about = (
            "Apply a known value, hold it for a second, and press Take. Then do so with another."
        )
        form = Form(self, f"Calibrate {value_of(self.cell(at, 'name'))}", about)
        form.add(
            "unit", "Unit", line(value_of(self.cell(at, "unit")).removesuffix("V"), "such as mmHg")
        )

        def take_volts(field: Any) -> None:
            field.setText(f"{np.mean(recorder.live.extremes(1.0)[:, live]):.6g}")

        for number in "12":
            volts = line()
            take = button("Take", functools.partial(take_volts, volts))
            form.add(f"value {number}", f"Known value {number}", line())
            form.add(f"volts {number}", "Its volts", volts, "", take)

        def apply(values: dict[str, Any]) -> None:
            pairs: Any = (
                [typed_number(values[f"{key} {n}"], key) for n in "12"]
                for key in ("volts", "value")
            )
            gain, offset = two_point_calibration(*pairs)
            for key, value in (("a", gain), ("b", offset), ("unit", values["unit"])):
                self.cell(at, key).setText(shown(value))

        form.ask(apply)
