"""Samples with few different values, as a converter gives them, packed without losing a bit.

Each value is listed once, and a sample is its place in that list, whatever gain and offset scaled
it. This is quicker to read than plain samples. zlib on top would save a quarter of a project, but
make reading three times as slow, and the lanes read as they draw.
"""

import struct

import numpy as np

from sigman.model.arrays import Floats

_HEAD = struct.Struct("<Q")  # how many different values there are
_BITS = np.dtype("<u8")
_GLIMPSE_STEP = 16


def pack(values: Floats) -> bytes | None:
    """Up to 65,536 samples, or None if over half of them differ."""
    # As integers, so that -0.0 and each kind of NaN are values of their own.
    bits = np.ascontiguousarray(values, dtype="<f8").view(_BITS)
    glimpse = bits[::_GLIMPSE_STEP]
    if len(_different(glimpse)) == len(glimpse):  # a computed signal, told without sorting it all
        return None
    listed = _different(bits)
    if 2 * len(listed) > len(bits):
        return None
    places = np.searchsorted(listed, bits).astype(_place_type(len(listed)))
    return _HEAD.pack(len(listed)) + listed.tobytes() + places.tobytes()


def unpack(data: bytes, count: int) -> Floats:
    """The `count` samples that `data` must hold, or a ValueError."""
    different = int.from_bytes(data[: _HEAD.size], "little")
    place, split = _place_type(different), _HEAD.size + different * _BITS.itemsize
    if len(data) != split + count * place.itemsize:
        raise ValueError("packed samples have a wrong size")
    listed = np.frombuffer(data, _BITS, different, _HEAD.size)
    try:
        return listed.take(np.frombuffer(data, place, count, split)).view("<f8")
    except IndexError:
        raise ValueError("packed samples name a value that is not there") from None


def _different(bits: np.ndarray) -> np.ndarray:
    ordered = np.sort(bits)  # np.unique hashes, which is slower
    return ordered[np.append(True, ordered[1:] != ordered[:-1])]


def _place_type(different: int) -> np.dtype:
    return np.dtype("u1" if different <= 256 else "<u2")
