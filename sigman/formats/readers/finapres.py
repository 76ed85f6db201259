"""Finapres monitors: NOVA, Portapres and BeatScope exports.

A beat table is on the monitor's clock, so its columns are points whose names end in `_monitor`.
"""

import re
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from sigman.formats.collector import EVENTS, Collector
from sigman.formats.options import Options
from sigman.formats.packed import content_of
from sigman.formats.role_guessing import words
from sigman.formats.text import layout, numbers
from sigman.formats.text.decoding import Text, as_utf8, split_lines
from sigman.formats.text.grid import Grid, text_grid
from sigman.formats.text.labels import labels_at
from sigman.formats.text.time_axis import even_axis
from sigman.formats.text.time_column import seconds, time_column
from sigman.model.beats import MONITOR
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.points import PointSet
from sigman.model.recording import Recording

_TAGGED = re.compile(r"\s*(\S+)\s+\[(Res|Por)\]\s*(.*?)\s*")
_TEXTS = ("artifact", "marker", "markers", "region", "label")
_FIELDS = {"age": "age", "height": "height_cm", "weight": "weight_kg", "gender": "sex"}
_PORTAPRES_FIELDS = {"Age": "age", "Hcm": "height_cm", "Wkg": "weight_kg", "Sex": "sex"}
_TIMING = re.compile(r"hr|ibi|heart rate|pulse interval")  # still measured while it recalibrates
_PRESSURE = re.compile(r"(fi|re)?(sys|dia|map)|(systolic|diastolic|mean) pressure")
_UNITS = {"lpm": "L/min", "BPM": "bpm"}
_SAME_MARK_S, _LONGEST_BEAT_S = 0.011, 2.0


def is_export(lines: list[str]) -> bool:
    starts = ("novascope", "beatscope easy", "begin preamble")
    return any(line.strip(' "').lower().startswith(starts) for line in lines[:5])


def read_export(path: Path, options: Options) -> Recording:
    text, found = Text.read(path, options.encoding), Collector(path.name)
    heads = (
        at for at, line in enumerate(text.lines) if re.match(r'(?i)[\s"]*time\W*(s|fi|re)', line)
    )
    if (first := next(heads, None)) is None:
        raise SigmanError(f"{path.name} has no row of column names. Export it again.")
    _add_subject(found, text.lines[:first])
    table = Text(path.name, text.data[text.offset(first) :])
    if not any(line.strip(" ;") for line in table.lines[1:]):
        return Recording(points={EVENTS: PointSet([], role="marker")})
    return _collected(found, text_grid(table, options.decimal, _TEXTS), options)


def share_a_clock(files: list[Path]) -> bool:
    """Whether these are several files of NOVA's export of one measurement."""

    def measurement(file: Path) -> str:
        lines = split_lines(as_utf8(content_of(file, 4096)))
        named = (b for a, b in pairwise(lines) if a.lstrip('"').startswith("Measurement"))
        return re.split(r"[;,\t]", next(named, ""))[0].strip('" ') if is_export(lines) else ""

    return len(files) > 1 and len(names := set(map(measurement, files))) == 1 and "" not in names


def with_markers_once(parts: list[Recording]) -> list[Recording]:
    """Each file of an export repeats the markers, a table of beats at the nearest beat."""
    names, kept = (EVENTS, EVENTS + MONITOR), list[tuple[float, str]]()
    for name, part in product(names, sorted(parts, key=lambda part: bool(part.waveforms))):
        if name in part.points:
            own = zip(part.points[name].times.tolist(), part.points[name].labels, strict=True)
            kept += [
                (time, label)
                for time, label in own
                if not any(label == text and abs(time - at) < _LONGEST_BEAT_S for at, text in kept)
            ]
    rest = [{n: each for n, each in part.points.items() if n not in names} for part in parts]
    if kept:
        times, labels = zip(*kept, strict=True)
        rest[0][EVENTS] = PointSet(times, labels=labels, role="marker")
    return [replace(part, points=points) for part, points in zip(parts, rest, strict=True)]


def _add_subject(found: Collector, lines: list[str]) -> None:
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        if match := re.search(r"Pat_(Age|Hcm|Wkg|Sex): *(?:\d +(?=[mf]))?(\w+)", line):
            found.subject_field(_PORTAPRES_FIELDS[match[1]], match[2])
        elif "gender" in line.lower():
            separator = max(";\t,", key=line.count)
            pairs = zip(
                layout.split(line, separator), layout.split(following, separator), strict=False
            )
            for heading, value in pairs:
                if field := _FIELDS.get(words(heading).partition(" ")[0]):
                    found.subject_field(field, value)


def is_beatscope(lines: list[str]) -> bool:
    return any(map(_TAGGED.fullmatch, lines))


def read_beatscope(path: Path, options: Options) -> Recording:
    found, rows = Collector(path.name), []
    for line in split_lines(Text.read(path, options.encoding).data):
        if not (match := _TAGGED.fullmatch(line)):
            rows.append(line)
        elif match[3] == "EVENTMARK":
            time = numbers.number(match[1])
            if not found.events or abs(time - found.events[-1][0]) > _SAME_MARK_S:
                found.events.append((time, match[3]))
        elif match[2] == "Res" and (
            told := re.fullmatch(r"(\w+ale) +(\d+) y +(\d+) cm +(\d+) kg", match[3])
        ):
            # These are what the results were computed with; [Por] has the device's defaults.
            for field, value in zip(
                ("sex", "age", "height_cm", "weight_kg"), told.groups(), strict=True
            ):
                found.subject_field(field, value)
    table = Text(path.name, "\n".join(rows).encode())
    decimal = options.decimal or ("," if "," in "".join(rows[2:9]) else ".")
    return _collected(found, text_grid(table, decimal, _TEXTS), options)


def _collected(found: Collector, grid: Grid, options: Options) -> Recording:
    at = time_column(grid) or 0
    times = seconds(grid, at, options, found)
    columns = list(zip(grid.names, grid.units, grid.columns, strict=True))
    del columns[at]
    for name, _, column in columns:
        if column.dtype == object and name.lower() not in ("artifact", "region"):
            found.events += labels_at(times, column, changes_only=False)
    values = [each for each in columns if each[2].dtype != object]
    axis = even_axis(times, grid.name)
    if not values or (axis and axis.rate > 10):  # a raw export: one signal, or the markers
        for name, unit, column in values if axis else ():
            found.blocks(name, axis.blocks(column, unit) if axis else [])
        return found.recording()
    unmeasured = _unmeasured(columns, len(times))
    for name, unit, column in values:
        kept = column if _TIMING.match(words(name)) else np.where(unmeasured, np.nan, column)
        found.series(name + MONITOR, times, kept, _UNITS.get(unit, unit))
    if unmeasured.any():
        warn(
            f"{unmeasured.sum()} beats of {grid.name} keep only their timing: the monitor was "
            "recalibrating or had no pressure."
        )
    return found.recording(EVENTS + MONITOR)


def _unmeasured(columns: list[tuple[str, str, np.ndarray]], count: int) -> np.ndarray:
    """The beats whose pressure is 0, or only repeats the last one while the cuff recalibrates."""
    pressures = [column for name, _, column in columns if _PRESSURE.fullmatch(words(name))]
    unmeasured = np.zeros(count, dtype=bool)
    for column in pressures:
        unmeasured |= column == 0
    for name, _, column in columns:
        if name.lower() == "artifact" and pressures:
            flagged = np.array([cell.zfill(8)[2] == "1" for cell in column])
            repeats = np.all([np.diff(each, prepend=np.nan) == 0 for each in pressures], axis=0)
            unmeasured |= flagged & repeats
    return unmeasured
