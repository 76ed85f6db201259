"""What is remembered from one start to the next."""

from pathlib import Path

from PyQt5.QtCore import QSettings

from sigman.plugins.folders import home_folder

_MOST_RECENT = 10


def settings() -> QSettings:
    return QSettings(str(home_folder() / "settings.ini"), QSettings.IniFormat)


def recent_files() -> list[Path]:
    return [Path(each) for each in settings().value("recent", [], "QStringList") if each]


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    settings().setValue("recent", [str(each) for each in paths][:_MOST_RECENT])


def last_folder() -> Path:
    return next((path.parent for path in recent_files()), Path.home())
