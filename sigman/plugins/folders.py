"""Where plug-ins are looked for."""

import functools
import os
import re
from pathlib import Path

import platformdirs

KIND_FOLDERS = ("procedures", "macros", "devices", "readers")
_DECLARATION = re.compile(rb"^@(sigman\.)?(procedure|macro|device|reader)\b", re.MULTILINE)


@functools.cache
def built_in_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / "_builtin" if (package / "_builtin").is_dir() else package.parent


def home_folder() -> Path:
    """Where the user's plug-ins and settings are kept: SIGMAN_HOME, or the system's usual place."""
    if chosen := os.environ.get("SIGMAN_HOME"):
        return Path(chosen).expanduser().resolve()
    return platformdirs.user_data_path("Sigman", appauthor=False, roaming=True)


def user_folder() -> Path:
    """The user's own plug-in folder. It may not exist yet."""
    return home_folder() / "plugins"


def extra_folders() -> list[Path]:
    """The folders in SIGMAN_PLUGINS."""
    entries = (
        entry.strip('" ') for entry in os.environ.get("SIGMAN_PLUGINS", "").split(os.pathsep)
    )
    return [Path(entry).expanduser().resolve() for entry in entries if entry]


def python_files(root: Path, *, loose: bool = True) -> list[tuple[Path, str]]:
    """The Python files under a plug-in folder, each with the group that its subfolder gives it."""
    bases = [root / name for name in KIND_FOLDERS if (root / name).is_dir()]
    if not bases and root.name in KIND_FOLDERS:
        bases, loose = [root], False
    files = []
    for base in bases:
        for path in sorted(base.rglob("*.py")):
            folders = path.relative_to(base).parts[:-1]
            if not any(part.startswith(".") for part in (*folders, path.name)):
                files.append((path, folders[0] if folders else ""))
    if loose:
        # Beside the usual subfolders there may be scripts, which must not be run.
        files += [
            (path, "")
            for path in sorted(root.glob("*.py"))
            if not bases or path.name.startswith("_") or _declares(path)
        ]
    return files


def _declares(path: Path) -> bool:
    try:
        return bool(_DECLARATION.search(path.read_bytes()))
    except OSError:
        return True  # loading it will report the cause


def settings_files(kind: str) -> list[Path]:
    """The TOML files in every folder named `kind`, such as recipes: the built-in ones first."""
    roots = dict.fromkeys([user_folder(), *extra_folders()])
    own = [path for root in roots if root != built_in_folder() for path in _toml_files(root / kind)]
    return [*_built_in_toml_files(kind), *own]


def _toml_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.toml")) if folder.is_dir() else []


@functools.cache
def _built_in_toml_files(kind: str) -> list[Path]:
    return _toml_files(built_in_folder() / kind)
