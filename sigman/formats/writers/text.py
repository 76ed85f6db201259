"""CSV, and the two-column `.dat` of Sigman 1."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.cells import as_text_cell, heading
from sigman.formats.files import replacing
from sigman.formats.writers.common import paths_beside
from sigman.model.beats import NOT_NORMAL
from sigman.model.feedback import progress, warn
from sigman.model.recording import Recording

_ROWS_AT_ONCE = 200_000


def write_csv(recording: Recording, path: Path, decimal: str) -> list[Path]:
    """Channels with the same sample times share a file. Each point set has its own."""
    groups: dict[Any, tuple[str, dict[str, Any]]] = {}
    for name, signal in recording.waveforms.items():
        key, blocks = (signal.rate, signal.start, len(signal)), signal.blocks()
        key += tuple((block.start, len(block)) for block in blocks)  # type: ignore[assignment]
        if key not in groups:
            groups[key] = name, {"time (s)": np.concatenate([block.times for block in blocks])}
        groups[key][1][heading(name, signal.unit)] = np.concatenate([b.values for b in blocks])
    for name, points in recording.points.items():
        if points.role != "segment" and len(points):
            columns: dict[str, Any] = {"time (s)": points.times}
            if points.role != "marker" and not np.isnan(points.values).all():
                columns[heading(name, points.unit)] = points.values
            if points.role == "marker":
                columns["label"] = [as_text_cell(text or "Marker") for text in points.labels]
            elif set(points.labels) - {"", NOT_NORMAL}:
                warn(f"The labels of '{name}' stayed out. Give it the role marker to write them.")
            groups["points", name] = name, columns
    paths = [path, *paths_beside(path, [name for name, _ in groups.values()])[1:]]
    with ExitStack() as stack:
        for target, (_, columns) in zip(paths, groups.values(), strict=True):
            named = {as_text_cell(name): cells for name, cells in columns.items()}
            style = {"sep": ";" if decimal == "," else ",", "decimal": decimal}
            _write(stack.enter_context(replacing(target)), named, "utf-8-sig", True, **style)
    return paths


def write_dat(recording: Recording, path: Path) -> list[Path]:
    items: list[tuple[str, Any]] = [*recording.waveforms.items()]
    items += [(n, p) for n, p in recording.points.items() if p.role != "segment" and len(p)]
    if any(item.role == "marker" and name in recording.points for name, item in items):
        warn("A .dat file holds no labels, so the markers keep only their times.")
    paths = paths_beside(path, [name for name, _ in items])
    with ExitStack() as stack:
        for target, (_, item) in zip(paths, items, strict=True):
            known = ~np.isnan(item.values)
            bare = not known.any()
            columns = {"x": item.times[known | bare], "y": np.nan_to_num(item.values[known | bare])}
            _write(stack.enter_context(replacing(target)), columns, "ascii", False, sep=" ")
    return paths


def _write(path: Path, columns: dict[str, Any], encoding: str, header: bool, **style: Any) -> None:
    import pandas as pd

    frame = pd.DataFrame(columns, copy=False)
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        for first in range(0, len(frame), _ROWS_AT_ONCE):
            progress("Writing", first / len(frame))
            part = frame.iloc[first : first + _ROWS_AT_ONCE]
            part.to_csv(
                file, index=False, header=header and not first, float_format="%.12g", **style
            )
