"""The installer runs this to put `sigman` on the user's PATH, or to take it off: add|remove.

NSIS cannot do it itself, since it would cut a PATH of more than 1023 letters.
"""

import sys
from pathlib import Path


def changed(value: str, folder: str, *, add: bool) -> str:
    """The other entries stay to the letter."""
    entries = value.split(";") if value else []
    others = [each for each in entries if each.rstrip("\\").casefold() != folder.casefold()]
    if add and others != entries:
        return value
    return ";".join([*others, folder] if add else others)


if sys.platform == "win32" and __name__ == "__main__":
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            before, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            before, kind = "", winreg.REG_EXPAND_SZ
        commands = Path(__file__).absolute().with_name("bin")
        if after := changed(before, str(commands), add=sys.argv[1] == "add"):
            winreg.SetValueEx(key, "Path", 0, kind, after)
        elif before:
            winreg.DeleteValue(key, "Path")
