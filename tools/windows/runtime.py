"""A Python for Windows and packages for it, put together on Linux."""

import shutil
import tomllib
from collections.abc import Sequence
from pathlib import Path

from tools.windows.programs import ROOT, pip, remove, run

# Later ones call functions that Wine 8 lacks, so they could not be tried.
PYTHON_VERSION = "3.11"
SITE_PACKAGES = Path("Lib", "site-packages")
_WITHOUT_WHEEL = ["docopt"]  # pure Python, so a wheel built here serves


def create_python(folder: Path) -> None:
    remove(folder)
    channel = ("--override-channels", "--channel", "conda-forge")
    target = ("--platform", "win-64", "--prefix", folder, "--always-copy")
    run(
        "micromamba",
        "create",
        "--quiet",
        "--yes",
        *channel,
        *target,
        f"python={PYTHON_VERSION}",
        "pip",
    )
    # micromamba lays pip out as on Linux, and Windows takes lib and Lib for one folder.
    for misplaced in folder.glob("lib/python*/site-packages/pip*"):
        shutil.move(misplaced, folder / SITE_PACKAGES)
    remove(folder / "lib", folder / "bin")


def sigman_wheel(work: Path) -> Path:
    remove(work / "wheel")
    pip("wheel", "--no-deps", "--wheel-dir", work / "wheel", ROOT)
    return next((work / "wheel").glob("*.whl"))


def requirements_of(checkout: Path, extra: str) -> list[str]:
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    return [*project["dependencies"], *project["optional-dependencies"][extra]]


def add_packages(python: Path, requirements: Sequence[str], work: Path) -> None:
    """With uv, since pip would choose the dependencies that Linux needs."""
    uv, wheels = work / "uv" / "bin" / "uv", work / "built-wheels"
    if not uv.exists():
        pip("wheel", "--no-deps", "--wheel-dir", wheels, *_WITHOUT_WHEEL)
        pip("install", "--root-user-action", "ignore", "--target", work / "uv", "uv")
    system = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON_VERSION)
    sources = ("--only-binary", ":all:", "--find-links", wheels)
    target = ("--target", python / SITE_PACKAGES, "--link-mode", "copy")
    run(uv, "pip", "install", "--quiet", *system, *sources, *target, *requirements)
    remove(python / SITE_PACKAGES / "bin")  # scripts that start this machine's Python
