"""Loading a MATLAB file's variables, and finding the arrays in its structs and cells."""

import math
import struct
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from sigman.formats import library_messages
from sigman.formats.limits import check_unpacked

_COMPRESSED = 15  # the type of a level 5 element
_FLOAT_BYTES = 8


def load(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        if file.read(10) == b"MATLAB 7.3":
            from pymatreader import read_mat

            check_unpacked(path, _size_in_hdf5(file))
            return dict(read_mat(str(path)))
        from scipy.io import loadmat

        check_unpacked(path, _size_unpacked(file))
        check_unpacked(path, _size_as_floats(file))
        file.seek(0)
        return {k: v for k, v in loadmat(file, simplify_cells=True).items() if k[:2] != "__"}


def _size_in_hdf5(file: IO[bytes]) -> int:
    import h5py

    counts: list[int] = []
    with h5py.File(file, "r") as content:
        content.visititems(lambda _, item: counts.append(getattr(item, "size", 0) or 0))
    return _FLOAT_BYTES * sum(counts)


def _size_unpacked(file: IO[bytes]) -> int:
    """The bytes in the compressed variables, each of which starts by telling its own."""
    file.seek(126)
    order, size = {b"IM": "<", b"MI": ">"}.get(file.read(2)), 0
    while order and len(tag := file.read(8)) == 8:
        kind, length = struct.unpack(f"{order}II", tag)
        end = file.tell() + length
        if kind == _COMPRESSED:
            inner = zlib.decompressobj().decompress(file.read(min(length, 1024)), 8)
            size += struct.unpack(f"{order}II", inner)[1]
        file.seek(end)
    return size


def _size_as_floats(file: IO[bytes]) -> int:
    """MATLAB stores whole numbers in as little as a byte each."""
    from scipy.io import whosmat

    file.seek(0)
    try:
        with library_messages.listening():  # loading says the same again
            shapes = [shape for _, shape, kind in whosmat(file) if kind != "sparse"]
    except TypeError:  # an object, such as a string or a table, has no shape
        return 0
    return _FLOAT_BYTES * sum(map(math.prod, shapes))


def flattened(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value under the name that MATLAB reaches it by, such as `ch(2).data` or `data{2}`."""
    for name, value in variables.items():
        if _is_struct_array(value):
            value = [
                dict(zip(value, row, strict=True)) for row in zip(*value.values(), strict=True)
            ]
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{name}.")
        elif (cells := _cells(value)) and not all(map(np.isscalar, cells)):
            named = (
                (f"{name}({at})" if isinstance(cell, dict) else f"{name}{{{at}}}", cell)
                for at, cell in enumerate(cells, 1)
            )
            yield from flattened(dict(named), prefix)
        else:
            yield prefix + name, value


def _is_struct_array(value: Any) -> bool:
    """From version 7.3, one comes as a list for each field."""
    fields = list(value.values()) if isinstance(value, dict) else []
    are_lists = len(fields) > 1 and all(isinstance(each, list) for each in fields)
    return are_lists and len(set(map(len, fields))) == 1


def _cells(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.ravel(order="F"))
    if not isinstance(value, list):
        return []
    # An empty text comes back as an array.
    return ["" if getattr(cell, "size", 1) == 0 else cell for cell in value]
