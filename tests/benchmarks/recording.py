"""16 channels at 10 kHz with the live view open. SIGMAN_RECORDING_S shortens the ten minutes."""

import os
import time

import numpy as np

import sigman
from sigman.acquisition.conducting import Conductor
from sigman.acquisition.protocols import Phase, Protocol
from sigman.gui.app import application
from tests.benchmarks.measuring import report

RATE, BUFFER_S = 10_000, 1.0


@sigman.device
class Counting(sigman.Device):
    """Counts on the computer's clock, and overruns a buffer far smaller than a DAQ's."""

    def __init__(self, setup: sigman.Setup) -> None:
        super().__init__(setup)
        self.rate, self.position = RATE, 0
        self.channels = tuple(
            sigman.Channel(name=f"ch{n}", range=None, role=None if n else "force")
            for n in range(16)
        )

    def start(self):
        self.origin = time.monotonic() - self.position / RATE

    def read(self, count):
        waiting = int((time.monotonic() - self.origin) * RATE) - self.position
        if waiting > BUFFER_S * RATE:
            raise sigman.SigmanError("overrun")
        indices = self.position + np.arange(max(count, waiting), dtype=float)
        self.position += len(indices)
        time.sleep(max(self.origin + self.position / RATE - time.monotonic(), 0))
        return np.vstack([indices, np.tile(np.sin(indices / 900), (15, 1))])


def memory():
    with open("/proc/self/statm", encoding="ascii") as file:  # noqa: PTH123
        return int(file.read().split()[1]) * 4096


def measure(folder):
    app, seconds = application(), float(os.environ.get("SIGMAN_RECORDING_S", 600))
    from sigman.gui.recording.protocol_window import ProtocolWindow
    from sigman.gui.window import MainWindow

    window = ProtocolWindow(main := MainWindow(), main.session)
    window.device.setCurrentIndex(window.device.findData("counting"))
    window.show()
    window.preview()
    recorder, display, lags, sizes = window.recorder, window.display, [], []
    window.feedback.mvc = 100.0  # so that the bar's level is the number of the sample it shows
    display.conductor = Conductor(
        recorder,
        Protocol("", "", (Phase(name="", seconds=1e5, task="grip", target=30),)),
        window.feedback,
    )
    paint = display.paintEvent

    def painted(event):
        paint(event)
        lags.append((time.monotonic(), display.level))

    display.paintEvent = painted
    display.show()
    window.begin(folder / "long.sigman")
    for share in (0.2, 0.5, 1):
        while recorder.time < share * seconds:
            app.processEvents()
            time.sleep(0.001)
        sizes.append(memory() if os.name == "posix" and os.uname().sysname == "Linux" else np.nan)
        if share == 0.5:
            frozen, end = len(lags), time.monotonic() + 5
            while time.monotonic() < end:  # a frozen window that also holds the interpreter
                pass
    window.recorder = None
    values, device = recorder.stop().waveforms["ch0"].values, recorder.device
    main.recovery.clear()
    report(
        "Samples kept of 16 channels at 10 kHz, with the window frozen for 5 s",
        (np.diff(values) == 1).sum() + 1,
        values[-1] - values[0] + 1,
        "1",
        "samples",
    )
    report(
        f"Memory after {seconds:g} s, against a fifth of that time",
        sizes[-1],
        sizes[0],
        "flat",
        "MB",
    )
    shown, levels = np.transpose(lags)
    ages = np.delete(
        shown[1:] - device.origin - levels[:-1] / RATE, frozen - 1
    )  # until it is replaced
    report("The bar's lag, 99th percentile, against 100 ms", np.nanquantile(ages, 0.99), 0.1, "< 1")
