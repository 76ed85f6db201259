"""Makes the manual's pictures from the virtual subject: python -m tools.pictures"""

import os
import tempfile
import time
from pathlib import Path
from typing import Any

from sigman.gui.app import application, save_picture
from sigman.simulation.demo import demo_project

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def _wait(seconds: float) -> None:
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        application().processEvents()
        time.sleep(0.01)


def main() -> None:
    from sigman.gui.recording.protocol_window import ProtocolWindow
    from sigman.gui.window import MainWindow

    window = MainWindow()
    window.show()
    window.finish_starting()
    window.session.replace(demo_project())
    save_picture(window, IMAGES / "window.png")
    window.focus.show(328, 333)
    b = window.session.project.points["B"].crop(330, 332).times[0]
    window.session.edit(lambda project: project.move_point("B", b, b + 0.012))
    window.session.edit(lambda project: project.exclude(331.8, 332.4, reason="cough"))
    window.focus.go_to(b)
    window.raise_panel("Beat")
    save_picture(window, IMAGES / "correcting.png")
    dialog: Any = window.analysis.ask("b_points")
    _wait(2)
    save_picture(window, IMAGES / "dialog.png", dialog)
    dialog.reject()
    recording = ProtocolWindow(window, window.session)
    recording.options.setText("speed=4")
    recording.show()
    recording.measure_mvc()
    _wait(3.2)
    save_picture(window, IMAGES / "recording.png", recording)
    recording.reject()
    window.recovery.clear()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(SIGMAN_HOME=folder, QT_QPA_PLATFORM="offscreen", QT_FONT_DPI="96")
        application()
        main()
