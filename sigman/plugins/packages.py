"""Packages that the user's plug-ins need.

They are kept beside the plug-ins, so that they outlast an update of Sigman and cannot break it.
"""

import importlib
import os
import re
import site
import sys
from collections.abc import Sequence
from pathlib import Path

from sigman.model.errors import SigmanError
from sigman.plugins.folders import home_folder

# A package that is built for one version of Python does not load in another.
_PYTHON = f"python{sys.version_info.major}.{sys.version_info.minor}"


def packages_folder() -> Path:
    return home_folder() / "packages" / _PYTHON


def _import_folders() -> list[str]:
    """Where pip has put modules below that folder, which differs from system to system."""
    patterns = ("[Ll]ib*/site-packages", "lib*/*/*-packages", "local/lib*/*/*-packages")
    return [str(path) for each in patterns for path in sorted(packages_folder().glob(each))]


def make_importable() -> None:
    """They come last, so that Sigman's own packages always win."""
    for folder in _import_folders():
        if folder not in sys.path:
            site.addsitedir(folder)


def install(requirements: Sequence[str]) -> None:
    """Have pip add these, and whatever they need that Sigman lacks."""
    import subprocess
    import tempfile
    from importlib.util import find_spec

    if find_spec("pip") is None:
        raise SigmanError(f"This Python has no pip. Add it with: {sys.executable} -m ensurepip")
    # As on the import path, or pip would not know what it added earlier.
    inherited = "" if sys.flags.ignore_environment else os.environ.get("PYTHONPATH", "")
    environment = {name: value for name, value in os.environ.items() if name[:6] != "PYTHON"}
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, [inherited, *_import_folders()]))
    environment["PYTHONUTF8"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        kept = Path(folder, "kept.txt")
        kept.write_text("\n".join(_own_versions()), "utf-8")
        python = [sys.executable, "-P", *(["-s"] if sys.flags.no_user_site else [])]
        quiet = ["--disable-pip-version-check", "--no-warn-script-location"]
        places = ["--prefix", str(packages_folder()), "--constraint", str(kept)]
        command = [*python, "-m", "pip", "install", *quiet, "--prefer-binary", *places]
        done = subprocess.run([*command, "--", *requirements], env=environment, check=False)
    if done.returncode:
        raise SigmanError(
            f"{', '.join(requirements)} could not be added, as pip says above. Check the name and "
            "the network. If it conflicts with a package of Sigman's, choose another version."
        )
    importlib.invalidate_caches()


def _own_versions() -> list[str]:
    """Without these pins, pip would take away a package of Sigman's to add another version."""
    from importlib.metadata import distributions

    own = [each for each in sys.path if not Path(each).is_relative_to(packages_folder())]
    versions: dict[str, str] = {}
    for each in distributions(path=own):
        if name := each.metadata["Name"]:
            versions.setdefault(re.sub(r"[-_.]+", "-", name).lower(), each.version)
    return [f"{name}==={version}" for name, version in versions.items()]
