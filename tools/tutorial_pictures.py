"""Goes through the tutorial in the window, for its pictures: python -m tools.tutorial_pictures"""

import os
import tempfile
from pathlib import Path
from typing import Any

from sigman.gui.app import application, save_picture
from sigman.gui.focus import RESULTS, STUDY
from sigman.simulation.practice_study import write_practice_study

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def _settle(window: Any) -> None:
    window.studies.finish()
    window.session.finish()
    application().processEvents()


def _picture(window: Any, name: str) -> None:
    _settle(window)
    save_picture(window, IMAGES / f"tutorial-{name}.png")


def _correct_the_false_beat(window: Any) -> None:
    false = window.session.queue[0][0].beat
    window.session.edit(lambda project: project.remove_point("R", false))
    _settle(window)
    window.reviewer.step(1)
    window.reviewer.accept()
    following = window.session.project.points["R"].crop(false, false + 1).times[0]
    window.session.edit(lambda project: project.label_points("R", {following: ""}))


def main(folder: Path) -> None:
    from sigman.gui.window import MainWindow

    window: Any = MainWindow()
    window.show()
    window.finish_starting()
    study = write_practice_study(folder / "tutorial")
    window.studying.open_path(study.rename(study.with_stem("grip")))
    _settle(window)
    window.studying.analyse_study()
    _picture(window, "study")

    window.studying.open_subject("S03")
    _picture(window, "cuff")
    while window.session.queue:
        window.reviewer.exclude()
        _settle(window)
    window.focus.turn_to(RESULTS)
    cells = window.results.table.cells
    window.results.table.setCurrentIndex(cells.index(2, cells.names.index("MAP")))
    _picture(window, "results")

    window.studying.subject_done()
    _settle(window)
    window.reviewer.step(1)
    _picture(window, "false-beat")
    _correct_the_false_beat(window)
    window.studying.subject_done()
    window.focus.turn_to(STUDY)
    window.studies.follow()
    _picture(window, "group")
    window.recovery.clear()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(SIGMAN_HOME=folder, QT_QPA_PLATFORM="offscreen", QT_FONT_DPI="96")
        application()
        main(Path(folder))
