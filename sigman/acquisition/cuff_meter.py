"""When a live cuff measurement starts and stops."""

from typing import Literal

import numpy as np

from sigman.acquisition.recorder import Recorder
from sigman.model.errors import SigmanError

Start = Literal["pressure", "falling", "hand", "now"]
GOOD_FALL = (2.0, 3.0)  # mmHg/s
_FALLEN_MMHG = 1.0
_FILLED_MMHG = 20.0  # above the stopping pressure


class CuffMeter:
    """Watches the cuff in a recorder's live signal. Call `update` several times a second."""

    def __init__(self, recorder: Recorder, start: Start, start_at: float, stop_at: float) -> None:
        if not any(each.role == "cuff" and each.unit == "mmHg" for each in recorder.channels):
            raise SigmanError(
                "The set-up needs a channel with the role cuff, calibrated in mmHg. Edit it."
            )
        if start == "pressure" and start_at < stop_at + _FILLED_MMHG:
            raise SigmanError(
                "The starting pressure must be well above the stopping one. Raise it."
            )
        self._recorder, self._start, self._start_at, self._stop_at = (
            recorder,
            start,
            start_at,
            stop_at,
        )
        self.pressure = self.fall = np.nan
        self.wants_start, self.wants_stop = start == "now", False
        self._was_filled = False

    def update(self) -> None:
        signal = self._recorder.live.recent("cuff", 2.0)
        if signal is None:
            return
        values, second = signal.values, len(signal) // 2
        self.pressure = float(values[-max(second // 10, 1) :].mean())
        self.fall = float(values[:second].mean() - values[second:].mean())
        filled = self.pressure > self._stop_at + _FILLED_MMHG
        self.wants_start |= self._start == "pressure" and self.pressure >= self._start_at
        self.wants_start |= self._start == "falling" and filled and self.fall > _FALLEN_MMHG
        self._was_filled |= filled and self.wants_start
        self.wants_stop = self._was_filled and self.pressure < self._stop_at
