"""What a trial sees of Windows: its windows and the user's registry."""

import ctypes
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

assert sys.platform == "win32"

import winreg  # noqa: E402
from ctypes import wintypes  # noqa: E402

T = TypeVar("T")
MESSAGE_BOX = "#32770"
_PATIENCE_S = 300
_CLOSE, _PROGRAMS_MENU = 0x10, 2
_user = ctypes.windll.user32
_Visitor = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)


def wait_for(what: str, find: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + _PATIENCE_S
    while not (found := find()):
        if time.monotonic() > deadline:
            sys.exit(f"Failed: waited in vain for {what}")
        time.sleep(0.2)
    return found


def _windows(parent: int | None = None) -> list[int]:
    found: list[int] = []

    def visit(window: int, _: int) -> bool:
        found.append(window)
        return True

    if parent:
        _user.EnumChildWindows(wintypes.HWND(parent), _Visitor(visit), 0)
    else:
        _user.EnumWindows(_Visitor(visit), 0)
    return [each for each in found if _user.IsWindowVisible(wintypes.HWND(each))]


def _read(function: Callable[..., int], window: int) -> str:
    text = ctypes.create_unicode_buffer(4096)
    function(wintypes.HWND(window), text, len(text))
    return text.value


def window_with(title: str, kind: str = "Qt") -> int | None:
    """A visible window with `title` in its title, whose class begins with `kind`."""
    for each in _windows():
        if title in _read(_user.GetWindowTextW, each) and _read(
            _user.GetClassNameW, each
        ).startswith(kind):
            return each
    return None


def text_in(window: int) -> str:
    return " ".join(_read(_user.GetWindowTextW, each) for each in _windows(window))


def close(window: int) -> None:
    _user.PostMessageW(wintypes.HWND(window), _CLOSE, 0, 0)


def _is_wine() -> bool:
    return hasattr(ctypes.cdll.ntdll, "wine_get_version")


def follow(shortcut: Path, program: Path, arguments: str) -> None:
    """Open a shortcut that must lead to this program."""
    content = shortcut.read_bytes()
    if not all(each.encode("utf-16-le") in content for each in (*program.parts[1:], arguments)):
        sys.exit(f"Failed: {shortcut} does not lead to {program}")
    if _is_wine():  # which reads only the path's ANSI copy, where Ł has become L
        subprocess.Popen(f'"{program}" {arguments}')
    else:
        os.startfile(shortcut)


def double_click(file: Path) -> None:
    if not _is_wine():
        os.startfile(file)
        return
    # Wine's shell knows only the file types of the whole computer, so do as Windows does.
    kind = registered(rf"Software\Classes\{file.suffix}")
    command = registered(rf"Software\Classes\{kind}\shell\open\command")
    if not command:
        sys.exit(f"Failed: no program is registered for {file.suffix}")
    subprocess.Popen(command.replace("%1", str(file)))


def start_menu() -> str:
    path = ctypes.create_unicode_buffer(wintypes.MAX_PATH)
    ctypes.windll.shell32.SHGetFolderPathW(None, _PROGRAMS_MENU, None, 0, path)
    return path.value


def registered(key: str, name: str = "") -> str | None:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except FileNotFoundError:
        return None


def set_user_path(value: str | None) -> None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        if value is None:
            winreg.DeleteValue(key, "Path")
        else:
            winreg.SetValueEx(key, "Path", 0, winreg.REG_EXPAND_SZ, value)
