"""Running one plug-in file, and telling what went wrong in it."""

import hashlib
import importlib
import importlib.util
import re
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from sigman.model.errors import SigmanError
from sigman.plugins import packages
from sigman.plugins.plugin import MARK, LoadFailure, Plugin

PACKAGE_PREFIX = "_sigman_plugins_"

# A loader gives the plug-ins in a file of another convention, or None if the file is not its own.
Loader = Callable[[Path], list[Plugin] | None]
LOADERS: list[Loader] = []


def import_file(path: Path, *, cached: bool = False) -> ModuleType:
    """Run a file as a module of its folder, so that relative imports work and any name will do.

    Bytecode is used only if `cached`, since it misses an edit made within the same second.
    """
    name = _package_of(path.parent) + "." + re.sub(r"\W", "_", path.stem)
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise SigmanError(f"{path} is not a Python file. A plug-in's name ends in .py.")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    if cached:
        spec.loader.exec_module(module)
    else:
        packages.make_importable()
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    return module


def _package_of(folder: Path) -> str:
    """A folder as a package, within one for its parent, so that it can import from its siblings."""

    def digest(path: Path) -> str:
        return hashlib.sha256(str(path).encode("utf-8", "replace")).hexdigest()[:12]

    parent = PACKAGE_PREFIX + digest(folder.parent)
    package = f"{parent}.{folder.name if folder.name.isidentifier() else '_' + digest(folder)}"
    for name, path in ((parent, folder.parent), (package, folder)):
        if name not in sys.modules:
            sys.modules[name] = ModuleType(name)
            sys.modules[name].__path__ = [str(path)]
    return package


def forget_modules(folder: Path) -> None:
    """Make the files below `folder` run afresh when next imported."""
    importlib.invalidate_caches()
    for name, module in sys.modules.copy().items():  # another thread may be importing
        file = getattr(module, "__file__", None) if name.startswith(PACKAGE_PREFIX) else None
        if file and Path(file).is_relative_to(folder):
            del sys.modules[name]
            if bytecode := getattr(module, "__cached__", None):
                with suppress(OSError):  # it would miss a helper's edit within the same second
                    Path(bytecode).unlink()
            package, _, attribute = name.rpartition(".")
            if package in sys.modules:
                vars(sys.modules[package]).pop(attribute, None)


def load_file(path: Path, *, built_in: bool = False) -> list[Plugin] | LoadFailure:
    """The plug-ins that a file declares, or why it cannot be loaded."""
    try:
        for loader in () if built_in else LOADERS:
            if (plugins := loader(path)) is not None:
                return plugins
        module = import_file(path, cached=built_in)
    except (Exception, SystemExit) as error:
        return LoadFailure(path, line_in(path, error), describe(error), traceback.format_exc())
    marks = (getattr(value, "__dict__", {}).get(MARK) for value in vars(module).values())
    own = {
        mark.name: mark
        for mark in marks
        if isinstance(mark, Plugin) and mark.function.__module__ == module.__name__
    }
    return list(own.values())


def line_in(path: Path | None, error: BaseException) -> int | None:
    """The last line of the file at `path` that `error` passed through."""
    if isinstance(error, SyntaxError) and error.filename == str(path):
        return error.lineno
    frames = traceback.extract_tb(error.__traceback__)
    return next((frame.lineno for frame in reversed(frames) if frame.filename == str(path)), None)


def describe(error: BaseException) -> str:
    """An exception in one line."""
    if isinstance(error, SigmanError):
        return str(error)
    if isinstance(error, SystemExit):
        return "it tried to end the program"
    if isinstance(error, ModuleNotFoundError) and error.name and "." not in error.name:
        remedy = "If that is a package, add it with `sigman plugins install` and its name"
        return f"ModuleNotFoundError: {error}. {remedy}"
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
