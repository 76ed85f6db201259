"""LabChart's text and MATLAB exports. Blocks go at their true starts."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.collector import Collector, warn_cut
from sigman.formats.options import Options
from sigman.formats.text import body, numbers
from sigman.formats.text.decoding import Text, split_lines
from sigman.formats.text.labels import COMMENT, comments_in
from sigman.formats.text.time_axis import even_axis
from sigman.model import units
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform

_DAY_S = 86400.0
_HEADER = re.compile(rb"(?:[A-Za-z]+=[^\r\n]*[\r\n]+)+")
_SIMPLE_DATA = re.compile(r"data(_block\d+)?")


class _Blocks:
    """Places each block by its clock time, and never on top of the one before."""

    def __init__(self, name: str) -> None:
        self.found = Collector(name)
        self.channels: dict[tuple[str, int], list[Waveform]] = defaultdict(list)
        self.first_day: float | None = None
        self.end = -np.inf

    def start(self, day: float, offset: float = 0.0) -> float:
        """Where the next block's time 0 lies. `offset` is the time of its first sample."""
        if self.first_day is None:
            self.first_day, start = day, 0.0
        else:
            start = round((day - self.first_day) * _DAY_S, 4)
            if not start + offset > self.end - 1:
                warn(f"{self.found.name} gives no later start for a block, so it follows the last.")
            if not start + offset >= self.end:
                start = self.end - offset
        self.found.segments.append((start + offset, f"Block {len(self.found.segments) + 1}"))
        return start

    def add(self, title: str, twin: int, block: Waveform) -> None:
        self.channels[title, twin].append(block)
        self.end = max(self.end, block.end)

    def recording(self) -> Recording:
        for (title, _), blocks in self.channels.items():
            self.found.blocks(title, blocks)
        return self.found.recording()


def is_text_export(lines: list[str]) -> bool:
    return any(line.startswith("Interval=") for line in lines[:10])


def read_text(path: Path, options: Options) -> Recording:
    text, blocks = Text.read(path, options.encoding), _Blocks(path.name)
    starts = [match.start() for match in re.finditer(rb"Interval=", text.data)]
    starts = [at for at in starts if at == 0 or text.data[at - 1] in b"\r\n"]
    for first, stop in zip(starts, [*starts[1:], len(text.data)], strict=True):
        header = _HEADER.match(text.data, first, stop)
        if header is None or not text.data[header.end() : stop][:99].strip():
            warn_cut(path.name)
            continue
        rows = [line.split("\t") for line in split_lines(header[0]) if line]
        fields = {row[0].rstrip("="): [cell.strip() for cell in row[1:]] for row in rows}
        _add_text_block(blocks, text, (header.end(), stop), fields, options)
    return blocks.recording()


def _add_text_block(
    blocks: _Blocks,
    text: Text,
    span: tuple[int, int],
    fields: dict[str, list[str]],
    options: Options,
) -> None:
    amount, _, unit = fields["Interval"][0].partition(" ")
    step = numbers.number(amount) * (units.factor(unit or "s", "s") or {"µs": 1e-6}.get(unit, 0))
    if not step > 0:
        raise SigmanError(f"{text.name} has the interval '{amount} {unit}'. Export it in seconds.")
    lines = split_lines(text.data[span[0] : min(span[0] + 65536, span[1])])
    # A value may be blank, so the fullest row shows the columns.
    rows = (COMMENT.split(line)[0].rstrip().split("\t") for line in lines)
    cells = max(rows, key=len)
    titles = list(filter(None, fields.get("ChannelTitle", fields.get("Range", []))))
    lead = len(cells) - len(titles)  # columns of time and date
    if lead < 0 or not titles:
        raise SigmanError(f"{text.name} has not one column for each channel. Export it again.")
    numeric = [numbers.is_number(cell) for cell in cells[:lead]] + [True] * len(titles) + [False]
    decimal = options.decimal or ("," if "," in amount + "".join(cells[lead:]) else ".")
    columns = body.read_columns(text, span, "\t", numeric, decimal)
    offset = float(columns[0][0]) if lead and numeric[0] else 0.0
    in_block = fields.get("TimeFormat", ["StartOfBlock"])[0] == "StartOfBlock"
    day = numbers.number(fields.get("ExcelDateTime", [""])[0])
    offset = offset if in_block or blocks.first_day is None else 0.0
    rate = float(f"{1 / step:.9g}")
    if lead and numeric[0] and len(columns[0]) > 2:
        rate = _rate_of_rows(columns[0], rate, text.name)
    start = blocks.start(day, offset) + offset
    for at, title in enumerate(titles):
        named = (fields.get("UnitName", []) + [""] * len(titles))[at]
        ranged = (fields.get("Range", []) + [""] * len(titles))[at].partition(" ")[2]
        unit = ranged if named in ("", "*") else named
        block = Waveform(columns[lead + at], rate, start=start, unit=unit)
        blocks.add(title, titles[:at].count(title), block)
    for column in columns[lead + len(titles) :]:
        for index in np.flatnonzero(column != "") if column.dtype == object else ():
            time = start + index / rate
            blocks.found.events += [(time, label) for label in comments_in(column[index])]


def _rate_of_rows(times: np.ndarray, rate: float, name: str) -> float:
    """The header's rate, unless the times show that the export kept only every so many samples."""
    every = (times[-1] - times[0]) / (len(times) - 1) * rate
    if abs(every - round(every)) * len(times) > 0.5 + 1e-4 * len(times) or not every > 0.5:
        raise SigmanError(f"The times in {name} do not fit its interval. Export it again, whole.")
    return float(rate / round(every))


def is_matlab_export(variables: Mapping[str, Any]) -> bool:
    return {"data", "datastart", "dataend", "samplerate", "titles"} <= variables.keys()


def read_matlab(name: str, variables: Mapping[str, Any]) -> Recording:
    def per_block(key: str, default: float = 0.0) -> np.ndarray:
        if key not in variables:
            return np.full(np.size(variables["datastart"]), default).reshape(len(titles), -1)
        return np.reshape(np.asarray(variables[key], dtype=float), (len(titles), -1))

    titles, symbols, comments = (_texts(variables, k) for k in ("titles", "unittext", "comtext"))
    firsts, lasts, rates = per_block("datastart"), per_block("dataend"), per_block("samplerate")
    scales, offsets = per_block("scaleunits", 1.0), per_block("scaleoffset")  # 16-bit exports
    days = np.ravel(variables.get("blocktimes", np.full(firsts.shape[1], np.nan)))
    data, blocks, starts = np.ravel(variables["data"]), _Blocks(name), []
    for block, day in enumerate(days):
        starts.append(blocks.start(day))
        for at in np.flatnonzero(firsts[:, block] > 0):
            values = data[int(firsts[at, block]) - 1 : int(lasts[at, block])].astype(float)
            if data.dtype.kind == "i":
                values = (values + offsets[at, block]) * scales[at, block]
            symbol = int(per_block("unittextmap")[at, block])
            unit = symbols[symbol - 1] if symbol > 0 else ""
            signal = Waveform(values, rates[at, block], start=starts[-1], unit=unit)
            blocks.add(titles[at], titles[:at].count(titles[at]), signal)
    for _, block, tick, _, index in np.reshape(variables.get("com", []), (-1, 5)):
        time = starts[int(block) - 1] + tick / np.ravel(variables["tickrate"])[int(block) - 1]
        blocks.found.events.append((time, comments[int(index) - 1] if index > 0 else ""))
    return blocks.recording()


def _texts(variables: Mapping[str, Any], key: str) -> list[str]:
    return [str(text).strip() for text in np.ravel(variables.get(key, []))]


def simple_blocks(variables: Mapping[str, Any]) -> list[str]:
    """What ends the variables' names in each block of the simple MATLAB export."""
    endings = [match[1] or "" for match in map(_SIMPLE_DATA.fullmatch, variables) if match]
    timed = [ending for ending in endings if f"ticktimes{ending}" in variables]
    return sorted(timed, key=lambda ending: (len(ending), ending))


def read_simple_matlab(name: str, variables: Mapping[str, Any]) -> Recording:
    blocks = _Blocks(name)
    for ending in simple_blocks(variables):
        times = np.ravel(variables[f"ticktimes{ending}"]).astype(float)
        if (axis := even_axis(times, name)) is None:
            warn(f"data{ending} in {name} has too few or uneven times, and was left out.")
            continue
        data = np.atleast_2d(variables[f"data{ending}"])
        data = data if data.shape[1] == len(times) else data.T
        titles, symbols = (
            _texts(variables, key + ending) + [""] * len(data) for key in ("titles", "units")
        )
        shift = blocks.start(np.nan, axis.start)  # this export has no clock times
        for at, values in enumerate(data):
            for block in axis.blocks(values, symbols[at]):
                blocks.add(titles[at], titles[:at].count(titles[at]), block.shifted(shift))
        ticks = np.ravel(variables.get(f"comtick{ending}", []))
        comments = _texts(variables, f"comtext{ending}") + [""] * len(ticks)
        for tick, comment in zip(ticks.tolist(), comments, strict=False):
            blocks.found.events.append((shift + axis.start + tick / axis.rate, comment))
    return blocks.recording()
