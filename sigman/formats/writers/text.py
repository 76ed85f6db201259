"""CSV, and the two-column `.dat` of Sigman 1."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.cells import as_text_cell, heading
from sigman.formats.files import replacing
from sigman.formats.writers.common import paths_beside
from sigman.model.arrays import Floats
from sigman.model.beats import NOT_NORMAL
from sigman.model.errors import SigmanError
from sigman.model.feedback import progress, warn
from sigman.model.points import PointSet
from sigman.model.recording import Recording
from sigman.model.roles import EVENT_ROLES

_CELLS_AT_ONCE = 20_000
_LABEL = "label"
_NEEDS_QUOTES = re.compile(r'[\x00-\x1f\x85\u2028\u2029",;|]')


def write_csv(recording: Recording, path: Path, decimal: str) -> list[Path]:
    """Channels with the same sample times share a file. Each point set has its own."""
    _check_something_is_written(recording)
    groups: dict[Any, tuple[str, dict[str, Any]]] = {}
    for name, signal in recording.waveforms.items():
        key, blocks = (signal.rate, signal.start, len(signal)), signal.blocks()
        key += tuple((block.start, len(block)) for block in blocks)  # type: ignore[assignment]
        if key not in groups:
            groups[key] = name, {"time (s)": np.concatenate([block.times for block in blocks])}
        groups[key][1][heading(name, signal.unit)] = np.concatenate([b.values for b in blocks])
    for name, points in recording.points.items():
        if _is_written(points):
            columns: dict[str, Any] = {"time (s)": points.times}
            if points.role != "marker" and not np.isnan(points.values).all():
                columns[heading(name, points.unit)] = points.values
            if points.role == "marker":
                columns[_LABEL] = [text or "Marker" for text in points.labels]
            elif set(points.labels) - {"", NOT_NORMAL}:
                warn(f"The labels of '{name}' stayed out. Give it the role marker to write them.")
            groups["points", name] = name, columns
    paths = [path, *paths_beside(path, [name for name, _ in groups.values()])[1:]]
    with ExitStack() as stack:
        for target, (_, columns) in zip(paths, groups.values(), strict=True):
            _write_table(stack.enter_context(replacing(target)), columns, decimal)
    return paths


def _is_written(points: PointSet) -> bool:
    return len(points) > 0 and (points.role == "marker" or points.role not in EVENT_ROLES)


def _check_something_is_written(recording: Recording) -> None:
    if not recording.waveforms and not any(map(_is_written, recording.points.values())):
        raise SigmanError(
            "A text file takes signals, points and markers, and no phases, comments or segments. "
            "Save the project to keep those."
        )


def write_dat(recording: Recording, path: Path) -> list[Path]:
    _check_something_is_written(recording)
    items: list[tuple[str, Any]] = [*recording.waveforms.items()]
    items += [(n, p) for n, p in recording.points.items() if _is_written(p)]
    if any(item.role == "marker" and name in recording.points for name, item in items):
        warn("A .dat file holds no labels, so the markers keep only their times.")
    paths = paths_beside(path, [name for name, _ in items])
    with ExitStack() as stack:
        for target, (_, item) in zip(paths, items, strict=True):
            known = ~np.isnan(item.values)
            bare = not known.any()
            columns = [item.times[known | bare], np.nan_to_num(item.values[known | bare])]
            temporary = stack.enter_context(replacing(target))
            with temporary.open("w", encoding="ascii", newline="") as file:
                file.writelines(_lines(columns, " "))
    return paths


def _write_table(path: Path, columns: dict[str, Any], decimal: str) -> None:
    separator = ";" if decimal == "," else ","
    labels = columns.get(_LABEL)
    numbers = [cells for cells in columns.values() if not isinstance(cells, list)]
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        file.write(separator.join(map(_text_cell, columns)) + os.linesep)
        if isinstance(labels, list):
            times = "".join(_lines(numbers, separator, decimal)).splitlines()
            for time, label in zip(times, labels, strict=True):
                file.write(f"{time}{separator}{_text_cell(label)}{os.linesep}")
        else:
            file.writelines(_lines(numbers, separator, decimal))


def _text_cell(text: str) -> str:
    """Quoted if it holds anything that a reader might take for the end of a cell or line."""
    text = as_text_cell(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _lines(columns: Sequence[Floats], separator: str, decimal: str = ".") -> Iterator[str]:
    """Rows of numbers, many at a time. One long format is several times faster than pandas."""
    line, count = separator.join(["%.12g"] * len(columns)) + os.linesep, len(columns[0])
    step = _CELLS_AT_ONCE // len(columns) + 1
    for first in range(0, count, step):
        progress("Writing", first / count)
        rows = np.column_stack([cells[first : first + step] for cells in columns])
        text = (line * len(rows)) % tuple(rows.ravel().tolist())
        yield (text.replace("nan", "") if np.isnan(rows).any() else text).replace(".", decimal)
