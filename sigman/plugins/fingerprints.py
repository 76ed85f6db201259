"""A short text that changes when a plug-in's code does, and is otherwise the same everywhere."""

import dis
import functools
import hashlib
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from sigman.model.version import __version__
from sigman.plugins.plugin import Plugin

_RELATIVE_IMPORT = re.compile(rb"from\s+\.(\.?)([\w.]*)\s+import\s+(\([^)]*\)|.*)")
_PLAIN = (bool, int, float, complex, str, bytes, type(None), np.generic)


def of_file(path: Path) -> str:
    """For the plug-ins in a file: its text, and that of all that it imports relatively."""
    texts: dict[Path, bytes] = {}
    waiting = [path]
    for file in waiting:
        if file not in texts:
            with suppress(OSError):  # importing it will tell the cause
                texts[file] = file.read_bytes().replace(b"\r\n", b"\n")
                waiting += _imported(file.parent, texts[file])
    return _digest(texts.values())


def _imported(folder: Path, text: bytes) -> Iterator[Path]:
    for up, module, names in _RELATIVE_IMPORT.findall(text):
        for name in [module.decode()] if module else re.findall(r"\w+", names.decode("latin-1")):
            path = folder.parent / name.replace(".", "/") if up else folder / name.partition(".")[0]
            yield from sorted(path.rglob("*.py")) if path.is_dir() else [path.with_suffix(".py")]


def of_function(plugin: Plugin) -> str:
    """For a script's plug-in: its code, with the script's functions and constants that it uses."""
    inputs = [(each.name, each.kind, each.unit) for each in plugin.parameters]
    declared = repr((inputs, plugin.output_names, plugin.reach))
    parts = [declared, *_described(plugin.function, plugin.function.__module__, set())]
    return _digest(part.encode("utf-8", "replace") for part in parts)


def _described(value: Any, module: str, seen: set[int], constant: bool = False) -> Iterator[str]:
    """What a value adds to the code. A list or dict is working data, unless named in capitals."""
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, frozenset):
        yield from sorted(map(repr, value))
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names}"
        yield from _described(value.co_consts, module, seen)
    elif isinstance(value, tuple) or (constant and isinstance(value, list | dict)):
        for member in value.items() if isinstance(value, dict) else value:
            yield from _described(member, module, seen, constant)
    elif constant and isinstance(value, np.ndarray) and value.dtype != object:
        yield _digest([value.tobytes()])
    elif isinstance(value, FunctionType | type) and value.__module__ == module:
        members = () if id(value) in seen else _members(value)
        seen.add(id(value))
        for name, member in members:
            yield from _described(member, module, seen, name.isupper())


def _members(value: FunctionType | type) -> Iterator[tuple[str, Any]]:
    if isinstance(value, type):
        for name, member in vars(value).items():
            if not name.startswith("__") or isinstance(member, FunctionType):
                yield name, getattr(member, "__func__", member)
        return
    code, cells = value.__code__, {}
    for name, cell in zip(code.co_freevars, value.__closure__ or (), strict=True):
        with suppress(ValueError):  # it has no value yet
            cells[name] = cell.cell_contents
    yield "", (code, value.__defaults__, tuple((value.__kwdefaults__ or {}).items()))
    for name in _outer_names(code):
        yield name, cells[name] if name in cells else value.__globals__.get(name)


@functools.lru_cache(maxsize=256)
def _outer_names(code: CodeType) -> list[str]:
    """The names from outside that it reads. One that it also sets, as a counter, is no constant."""
    read, written, codes = set(code.co_freevars), set(), [code]
    for each in codes:
        codes += [inner for inner in each.co_consts if isinstance(inner, CodeType)]
        for step in dis.get_instructions(each):
            if step.opname == "LOAD_GLOBAL":
                read.add(step.argval)
            elif step.opname in ("STORE_GLOBAL", "STORE_DEREF"):
                written.add(step.argval)
    return sorted(read - written)


def _digest(parts: Iterable[bytes]) -> str:
    """With Sigman's version, since every plug-in runs on its code too."""
    return hashlib.sha256(b"\0".join([__version__.encode(), *parts])).hexdigest()[:16]
