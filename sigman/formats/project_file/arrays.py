"""Columns of numbers and text as one blob, in a form that holds no code."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from sigman.model.arrays import frozen

_TYPES = {"f": "<f8", "i": "<i8", "b": "?", "O": "<u4"}


def packed(columns: Mapping[str, Any]) -> bytes:
    """A line of JSON that describes the columns, then their cells. Texts are stored by number."""
    header, body = [], []
    for name, column in columns.items():
        kind, texts = column.dtype.kind, None
        if kind == "O":
            texts = list(dict.fromkeys(column.tolist()))
            numbers = {text: number for number, text in enumerate(texts)}
            column = np.fromiter(map(numbers.__getitem__, column), np.uint32, len(column))
        header.append({"name": name, "type": _TYPES[kind], "count": len(column), "texts": texts})
        body.append(column.astype(_TYPES[kind]).tobytes())
    return b"".join([json.dumps(header).encode("ascii"), b"\n", *body])


def unpacked(blob: bytes) -> dict[str, Any]:
    offset = blob.index(b"\n") + 1
    columns = {}
    for entry in json.loads(blob[:offset]):
        if entry["type"] not in _TYPES.values():
            raise ValueError(f"unknown type {entry['type']}")
        column = np.frombuffer(blob, entry["type"], entry["count"], offset)
        offset += column.nbytes
        texts = entry["texts"]
        cells = column.copy() if texts is None else np.array(texts, dtype=object)[column]
        columns[entry["name"]] = frozen(cells)
    return columns
