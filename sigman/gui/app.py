"""Starting the window, with a display or for a picture of it."""

import contextlib
import importlib.util
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sigman.engine.project import Project, open_project
from sigman.formats.files import replacing
from sigman.model.errors import SigmanError
from sigman.plugins.log import start_log

if TYPE_CHECKING:
    from sigman.gui.window import MainWindow

_PROBE = (
    "import sys; from PyQt5.QtWidgets import QApplication as A;"
    "[A.addLibraryPath(each) for each in sys.argv[1:]]; A([])"
)
_LIBRARIES = "Install the system libraries that the README names."
_BARE_FONT_SIZE = 12  # what Qt takes where no desktop names a font
_MOST_OF_SCREEN = 0.92  # beyond this the frame would not fit
_kept: list[Any] = []  # the application must outlive every widget


def display_problem() -> str | None:
    """Why no window can be opened, if so. Qt itself would abort the process."""
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform in ("offscreen", "minimal") or not (
        platform or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    ):
        return "The window needs a display, and there is none."
    words = [sys.executable, "-c", _PROBE, *_qt_plugin_folders()]
    probe = subprocess.Popen(words, stderr=subprocess.DEVNULL)
    with probe, contextlib.suppress(ImportError):
        importlib.import_module("sigman.gui.window")  # meanwhile
    if probe.returncode:
        return f"The window needs a display, and Qt cannot open this one. {_LIBRARIES}"
    return None


def _qt_plugin_folders() -> list[str]:
    """PyQt5 tells Qt this path in Latin-1, so that a letter such as Ł would lose it."""
    spec = importlib.util.find_spec("PyQt5")
    roots = spec.submodule_search_locations if spec else None
    return [str(Path(root, "Qt5", "plugins")) for root in roots or ()]


def application() -> Any:
    try:
        from PyQt5.QtCore import Qt
        from PyQt5.QtWidgets import QApplication
    except ImportError as error:
        raise SigmanError(f"Qt cannot be loaded: {error}. {_LIBRARIES}") from None
    os.environ["PYQTGRAPH_QT_LIB"] = os.environ["QT_API"] = "PyQt5"
    if QApplication.instance() is None:
        for folder in _qt_plugin_folders():
            QApplication.addLibraryPath(folder)
        QApplication.setAttribute(Qt.AA_EnableHighDpiScaling)
        QApplication.setAttribute(Qt.AA_UseHighDpiPixmaps)
        QApplication.setHighDpiScaleFactorRoundingPolicy(
            Qt.HighDpiScaleFactorRoundingPolicy.PassThrough
        )
        _kept.append(QApplication(["Sigman"]))
    QApplication.setStyle("Fusion")
    if QApplication.font().pointSize() == _BARE_FONT_SIZE and sys.platform.startswith("linux"):
        font = QApplication.font()
        font.setPointSize(9)
        QApplication.setFont(font)
    return QApplication.instance()


def show(
    paths: Sequence[Path] = (),
    *,
    project: Project | None = None,
    reading: dict[str, Any] | None = None,
) -> int:
    """Run the window until it is closed."""
    app = application()
    from PyQt5.QtCore import Qt, QTimer

    from sigman.gui.settings import settings
    from sigman.gui.theme import application_icon
    from sigman.gui.window import MainWindow

    start_log()
    window = MainWindow()
    # Without a hook, PyQt ends the process at an exception, and unsaved work with it.
    sys.excepthook = lambda _, error, __: window.banner.show_error(error)
    app.setWindowIcon(application_icon())
    if not window.restoreGeometry(settings().value("geometry", b"")):
        room = app.primaryScreen().availableSize() * _MOST_OF_SCREEN
        if window.width() > room.width() or window.height() > room.height():
            window.resize(window.size().boundedTo(room))
            window.setWindowState(Qt.WindowMaximized)
    window.show()

    def begin() -> None:
        window.finish_starting()
        window.files.offer_recovery()
        if window.session.task is None and project is not None:
            window.session.replace(project)
        elif window.session.task is None:
            window.files.open_paths(paths, reading)

    app.processEvents()
    QTimer.singleShot(0, begin)
    return int(app.exec_())


def screenshot(
    png: Path,
    paths: Sequence[Path] = (),
    *,
    project: Project | None = None,
    reading: dict[str, Any] | None = None,
) -> None:
    if png.suffix.lower() != ".png":
        raise SigmanError(f"The picture's name must end in .png, unlike {png.name}.")
    if paths:
        project = open_project(*paths, **reading or {})
    if sys.platform.startswith("linux"):  # elsewhere the offscreen platform has no fonts
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.environ.setdefault("QT_FONT_DPI", "96")
        os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")
    application()
    from PyQt5.QtCore import Qt

    from sigman.gui.window import MainWindow

    window = MainWindow()
    window.setAttribute(Qt.WA_DontShowOnScreen)
    window.show()
    window.finish_starting()
    if project is not None:
        window.session.replace(project)
    try:
        save_picture(window, png)
    finally:
        window.recovery.clear()
        window.hide()
        _kept.append(window)


def save_picture(window: "MainWindow", png: Path, widget: Any = None) -> None:
    for _ in range(3):  # layouts settle in turns
        application().processEvents()
        for page in (window.results, window.study.results):
            page.figure.draw_now()
    with replacing(png) as temporary:
        if not (widget or window).grab().save(str(temporary), "PNG"):
            raise OSError("the picture could not be saved")
