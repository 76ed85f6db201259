"""Sigman 1's functions for files."""

import pickle
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sigman.engine.project import AnyPath, open_project
from sigman.engine.workbench import quietly
from sigman.formats.files import replacing
from sigman.formats.text.decoding import Text
from sigman.formats.text.grid import text_grid
from sigman.formats.text.time_axis import even_axis
from sigman.legacy import pickles
from sigman.legacy.classes import Composite_data, Points, Wave
from sigman.legacy.converting import as_points, as_wave
from sigman.model.beats import MONITOR
from sigman.model.errors import SigmanError
from sigman.model.points import PointSet
from sigman.model.waveform import Waveform


class _WrongFile(SigmanError, ValueError):
    """Old scripts catch ValueError."""


def _dat(path: AnyPath) -> Path:
    if Path(path).suffix.lower() != ".dat":
        raise _WrongFile(f"{path} is no .dat file. For other formats, use sigman.open.")
    return Path(path)


def _columns(path: AnyPath) -> list[Any]:
    columns = text_grid(Text.read(_dat(path)), None).columns
    if len(columns) != 2 or any(column.dtype == object for column in columns):
        raise _WrongFile(f"{path} has not two columns of numbers. For others, use sigman.open.")
    return columns


def import_wave(file_name: AnyPath, wave_type: str, offset: float = 0) -> Wave:
    times, values = _columns(file_name)
    if len(times) == 2 and times[1] > times[0]:
        return Wave(values, 1 / (times[1] - times[0]), wave_type, offset)
    if (axis := even_axis(times, Path(file_name).name)) is None:
        raise _WrongFile(f"The times in {file_name} are not evenly spaced. Use import_points.")
    # Whatever the file's first time: old scripts ask for 0 to `complete_length`.
    axis = replace(axis, start=offset)
    return as_wave(Waveform.from_blocks(axis.blocks(values, "")), wave_type)


def import_points(file_name: AnyPath, point_type: str) -> Points:
    times, values = _columns(file_name)
    return Points(times, values, point_type)


def _write(path: AnyPath, xs: Any, ys: Any) -> None:
    with replacing(_dat(path)) as temporary, temporary.open("w", encoding="ascii") as file:
        file.writelines(f"{x!r} {y!r}\n" for x, y in zip(xs.tolist(), ys.tolist(), strict=True))


def export_wave(file_name: AnyPath, wave: Wave) -> None:
    _write(file_name, wave.offset + np.arange(len(wave)) / wave.sample_rate, np.asarray(wave.data))


def export_points(file_name: AnyPath, points: Points) -> None:
    _write(file_name, points.data_x, points.data_y)


def export(file_name: AnyPath, item: Wave | Points) -> None:
    if isinstance(item, Wave):
        export_wave(file_name, item)
    else:
        export_points(file_name, item)


def save_composite_data(file_name: AnyPath, composite_data: Composite_data) -> None:
    with replacing(Path(file_name)) as temporary:
        temporary.write_bytes(pickle.dumps(composite_data, protocol=4))


def load_composite_data(file_name: AnyPath) -> Composite_data:
    return pickles.load(Path(file_name))


def import_modelflow_data(
    file_name: AnyPath, reference_points: Points, reference_points_type: str
) -> tuple[list[Points], list[str]]:
    """A monitor's columns, each on the reference points that its beats belong to."""
    if str(reference_points_type).lower() not in ("r", "sbp", "dbp"):
        raise _WrongFile(f"The reference must be r, sbp or dbp, not {reference_points_type!r}.")
    with quietly():
        project = open_project(file_name)
        names = [n.removesuffix(MONITOR) for n, each in project.points.items() if each.role is None]
        project.add("reference", PointSet(reference_points.data_x, role="beat"))
        project.run("align_beats", against="reference")
    found = {name: points for name in names if len(points := project.points[f"{name}_aligned"])}
    return [as_points(points, name) for name, points in found.items()], list(found)
