"""Running the programs that a build needs."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_DEBIAN_PACKAGES = {
    "makensis": "nsis",
    "wine": "wine wine64",
    "Xvfb": "xvfb",
    "x86_64-w64-mingw32-ld": "binutils-mingw-w64-x86-64",
}


class BuildError(Exception):
    """A fault whose message says what to do."""


def require(*programs: str) -> None:
    """Name all that is missing at once, before minutes are spent."""
    missing = [each for each in programs if not shutil.which(each)]
    packages = " ".join(_DEBIAN_PACKAGES[each] for each in missing if each in _DEBIAN_PACKAGES)
    remedies = [f"On Debian or Ubuntu: apt-get install {packages}."] if packages else []
    remedies += [f"Put {each} on the PATH." for each in missing if each not in _DEBIAN_PACKAGES]
    if missing:
        raise BuildError(f"This needs {', '.join(missing)}. {' '.join(remedies)}")


def run(*command: str | Path) -> None:
    if code := subprocess.run(command, check=False).returncode:
        words = " ".join(map(str, command))
        raise BuildError(f"This ended with code {code}, for the cause printed above: {words}")


def pip(*words: str | Path) -> None:
    run(sys.executable, "-m", "pip", "--quiet", *words)


def remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
