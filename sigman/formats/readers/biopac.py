"""BIOPAC AcqKnowledge: `.acq` files, and its text and MATLAB exports."""

import re
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats import library_messages
from sigman.formats.collector import Collector, warn_cut
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.text import body, numbers
from sigman.formats.text.decoding import Text
from sigman.model import units
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording

_STEP = re.compile(r"\s*([\d.,eE+-]+) *(\w+)/sample\W*")
_COUNT = re.compile(r"\s*(\d+) channels?\W*")
_SECONDS = {"us": 1e-6, "usec": 1e-6, "microsec": 1e-6}


def read_acq(path: Path, options: Options) -> Recording:
    from bioread.reader import Reader

    library_messages.include_log("bioread")
    found = Collector(path.name)
    with path.open("rb") as file:
        reader = Reader(file)
        try:
            reader._read_headers()
            whole = True
        except Exception:  # the markers follow the samples, so a cut file fails here
            if reader.datafile is None or reader.is_compressed or not reader.data_start_offset:
                raise
            whole = False
        data = reader.datafile
        check_counts(path.name, len(data.channels), sum(c.point_count for c in data.channels))
        if not whole:
            _keep_what_is_there(data.channels, path.stat().st_size - reader.data_start_offset)
            warn_cut(path.name)
        reader._read_data(None, 1 << 18)
    library_messages.dismiss("journal" if whole else "")  # no journal is used, and a cut was told
    for channel in data.channels:
        found.waveform(channel.name, channel.data, channel.samples_per_second, channel.units)
    _add_markers(found, data.event_markers or [], data.samples_per_second, reader.is_compressed)
    return found.recording()


def _keep_what_is_there(channels: list[Any], available: int) -> None:
    cycle = int(np.lcm.reduce([channel.frequency_divider for channel in channels]))
    size = sum(cycle // each.frequency_divider * each.sample_size for each in channels)
    for each in channels:
        there = max(available, 0) // size * (cycle // each.frequency_divider)
        each.point_count = min(each.point_count, there)


def _add_markers(found: Collector, markers: list[Any], rate: float, compressed: bool) -> None:
    def starts_segment(marker: Any) -> bool:
        return marker.type_code == "apnd" or bool(re.fullmatch(r"Segment \d+", marker.text or ""))

    # A compressed file's markers all carry one offset, wrapped to 32 bits.
    origin = next((m.sample_index for m in markers if starts_segment(m)), 0) if compressed else 0
    for marker in markers:
        time = (marker.sample_index - origin) % (1 << 32) / rate
        (found.segments if starts_segment(marker) else found.events).append(
            (time, marker.text or "")
        )


def is_text_export(lines: list[str]) -> bool:
    pairs = pairwise(lines[:13])
    return any(_STEP.fullmatch(first) and _COUNT.fullmatch(second) for first, second in pairs)


def read_text(path: Path, options: Options) -> Recording:
    text = Text.read(path, options.encoding)
    lines = text.lines
    at, step = next(
        (at, match) for at, line in enumerate(lines) if (match := _STEP.fullmatch(line))
    )
    rate = _rate(numbers.number(step[1]), step[2], path.name)
    count = int(re.findall(r"\d+", lines[at + 1])[0])
    labels = [line.strip(" \t,;") for line in lines[at + 2 : at + 2 + 2 * count]]
    first = at + 2 + 2 * count
    if first + 1 >= len(lines):
        raise SigmanError(f"{path.name} ends within its header. Copy it again.")
    separator = next((mark for mark in "\t;, " if mark in lines[first].strip(" ")), " ")
    has_time = not lines[first].strip().upper().startswith("CH")
    counts = _sample_counts(lines[first + 1], separator, count, has_time)
    span = text.offset(first + 1 + bool(counts)), len(text.data)
    if separator == " ":  # single spaces, so that an empty cell leaves a trace
        text, separator = Text(text.name, text.data.replace(b" ", b"\t")), "\t"
    decimal = options.decimal or ("." if separator == "," else None)
    columns = body.read_columns(text, span, separator, [True] * (count + has_time), decimal)
    time_unit = re.split(r"[\t;, ]", lines[first].strip())[0]
    start = float(columns[0][0]) * _seconds(time_unit, path.name) if has_time else 0.0
    found = Collector(path.name)
    for index, values in enumerate(columns[has_time:][:count]):
        label, unit = labels[2 * index : 2 * index + 2]
        claimed, most = (counts[index], max(counts)) if counts else (len(values),) * 2
        every, filled = round(most / claimed) if claimed else 1, np.flatnonzero(~np.isnan(values))
        # A slower channel fills the first rows, one for each sample.
        is_packed = every > 1 and filled.max(initial=0) <= claimed
        if len(values) < most - 1:
            warn_cut(path.name)
        if is_packed and abs(most / every - claimed) <= 1.5:
            found.waveform(label, values[:claimed], rate / every, unit, start)
        else:
            if is_packed:
                warn(
                    f"'{label}' has {claimed} samples in {path.name}, and others have {most}. It "
                    f"was taken to end early. If it is slower than {rate:g} Hz, open the .acq file."
                )
            found.waveform(label, values, rate, unit, start)
    return found.recording()


def _sample_counts(line: str, separator: str, count: int, has_time: bool) -> list[int]:
    """Each channel's number of samples, or none if the line is a row of data."""
    cells = [cell.strip() for cell in re.sub(r" *samples?", "", line).split(separator)]
    given = [cell for cell in cells if cell]
    is_data = has_time and cells[0] and len(given) > count and "sample" not in line
    if is_data or len(given) < count or not all(cell.isdecimal() for cell in given):
        return []
    return [int(cell) for cell in given[-count:]]


def is_matlab_export(variables: Mapping[str, Any]) -> bool:
    return {"data", "isi", "isi_units"} <= variables.keys()


def read_matlab(name: str, variables: Mapping[str, Any]) -> Recording:
    time_unit = np.ravel(variables["isi_units"])[0]
    rate = _rate(float(np.ravel(variables["isi"])[0]), time_unit, name)
    # Despite its name, this is a time.
    start = float(np.ravel(variables.get("start_sample", 0))[0]) * _seconds(time_unit, name)
    data = np.asarray(variables["data"])
    names, symbols = (list(np.ravel(variables.get(key, []))) for key in ("labels", "units"))
    found = Collector(name)
    for at, values in enumerate(data.reshape(len(data), -1).T):
        label, unit = (str(some[at]).strip() if at < len(some) else "" for some in (names, symbols))
        found.waveform(label, values, rate, unit, start)
    return found.recording()


def _seconds(unit: str, name: str) -> float:
    unit = str(unit).strip().lower().replace("millisec", "ms").removesuffix("onds")
    if size := _SECONDS.get(unit) or units.factor(unit, "s") or {"hr": 3600.0}.get(unit):
        return size
    raise SigmanError(f"{name} counts time in '{unit}', which is unknown. Export it in seconds.")


def _rate(step: float, unit: str, name: str) -> float:
    return float(f"{1 / (step * _seconds(unit, name)):.9g}")
