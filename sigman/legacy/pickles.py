"""Sigman 1's projects. They are pickles, so only its classes and plain arrays are let in."""

import io
import pickle
import pickletools
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.options import Options
from sigman.legacy.classes import Composite_data, Parameter, Points, Wave
from sigman.legacy.converting import as_recording
from sigman.model.errors import SigmanError
from sigman.model.recording import Recording


class _Stored:
    """Stands in for every admitted class, so that the file runs no code, not even NumPy's."""

    arguments: tuple[Any, ...] = ()
    state: Any = None

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments

    def __setstate__(self, state: Any) -> None:
        self.state = state


_ADMITTED = {
    "sigman": ("Composite_data", "Wave", "Points", "Parameter"),
    "QtSigman.DataActions": ("_PickledCompositeDataWrapper",),
    "numpy": ("ndarray", "dtype"),
    "numpy.core.multiarray": ("_reconstruct", "scalar"),
    "numpy.core.numeric": ("_frombuffer",),
    "_codecs": ("encode",),  # how protocol 2 writes bytes
}


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if name not in _ADMITTED.get(module.replace("numpy._core", "numpy.core"), ()):
            raise SigmanError(
                f"The file names {module}.{name}, which no Sigman 1 project holds. It was refused, "
                "and nothing in it was run."
            )
        return type(name, (_Stored,), {})


def is_pickle(head: bytes) -> bool:
    return head[:1] == b"\x80" and head[1:2] in (b"\2", b"\3", b"\4", b"\5")


def read(path: Path, _: Options) -> Recording:
    return as_recording(load(path))


def load(path: Path) -> Composite_data:
    content = path.read_bytes()
    try:
        # This checks every claimed length and index before memory is taken for it.
        for code, argument, _ in pickletools.genops(content):
            if code.name in ("LONG_BINPUT", "PUT", "FRAME") and int(argument or 0) > len(content):
                raise ValueError("a size beyond the file")
        stored = _Unpickler(io.BytesIO(content)).load().state
        stores = (("waves", _wave), ("points", _points), ("parameters", _parameter))
        return Composite_data(
            *({n: make(each.state) for n, each in stored[key].items()} for key, make in stores)
        )
    except SigmanError:
        raise
    except Exception as error:  # a damaged pickle can raise any kind
        raise SigmanError(f"{path.name} is no whole Sigman 1 project. Copy it again.") from error


def _plain(value: Any) -> Any:
    kind = type(value).__name__ if isinstance(value, _Stored) else ""
    if kind == "encode":
        return value.arguments[0].encode("latin-1")
    if kind == "scalar":
        return _numbers(*value.arguments)[0]
    if kind == "_frombuffer":
        return _numbers(value.arguments[1], value.arguments[0])
    if kind == "_reconstruct":
        return _numbers(value.state[2], value.state[4])
    return [_plain(each) for each in value] if isinstance(value, list) else value


def _numbers(dtype: _Stored, data: Any) -> np.ndarray:
    if dtype.arguments[0][0] not in "fiub":
        raise ValueError("an array of other things than numbers")
    return np.frombuffer(_plain(data), dtype.state[1] + dtype.arguments[0]).astype(float)


def _wave(state: dict[str, Any]) -> Wave:
    return Wave(*(_plain(state[key]) for key in ("data", "sample_rate", "type", "offset")))


def _points(state: dict[str, Any]) -> Points:
    points = Points([0], [0], state["type"])  # a set may have been emptied since it was made
    points._set(_plain(state["data_x"]), _plain(state["data_y"]))
    return points


def _parameter(state: dict[str, Any]) -> Parameter:
    parameter = Parameter(state["type"])
    for row in zip(
        *(_plain(state[key]) for key in ("begin_times", "end_times", "values")), strict=True
    ):
        parameter.add_value(*row)
    return parameter
