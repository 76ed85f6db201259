"""National Instruments' files: TDMS, LabVIEW `.lvm`, and SignalExpress text."""

import logging
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.collector import Collector, warn_cut
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.readers.table import labels_at
from sigman.formats.text import body, clock, layout, numbers
from sigman.formats.text.decoding import Text, split_lines
from sigman.formats.text.time_axis import even_axis
from sigman.model.errors import SigmanError
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform

_Fields = dict[str, list[str]]


def read_tdms(path: Path, options: Options) -> Recording:
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.CRITICAL)
    found = Collector(path.name)
    with path.open("rb") as stream, TdmsFile.open(stream) as file:
        groups = [group for group in file.groups() if "Decimated Data" not in group.name]
        channels = [c for g in groups for c in g.channels() if len(c) and c.dtype.kind in "iufb"]
        check_counts(path.name, len(channels), sum(map(len, channels)))
        if file.file_status.incomplete_final_segment:
            warn_cut(path.name)
        starts = [_start_of(channel) for channel in channels]
        first = min((start for start in starts if start is not None), default=0.0)
        for channel, start in zip(channels, starts, strict=True):
            told = channel.properties
            step = told.get("wf_increment")
            rate = float(f"{1 / step:.12g}") if step else options.required_rate(path.name)
            unit = told.get("unit_string") or told.get("NI_UnitDescription", "")
            offset = told.get("wf_start_offset", 0.0) + round((start or first) - first, 6)
            found.waveform(channel.name, channel[:], rate, unit, offset)
    return found.recording()


def _start_of(channel: Any) -> float | None:
    start = channel.properties.get("wf_start_time")
    known = isinstance(start, np.datetime64) and start > np.datetime64("1971")
    return float((start - np.datetime64("1970")) / np.timedelta64(1, "s")) if known else None


def is_lvm(lines: list[str]) -> bool:
    return lines[0].startswith("LabVIEW Measurement")


def read_lvm(path: Path, options: Options) -> Recording:
    text, found = Text.read(path, options.encoding), Collector(path.name)
    separator = "," if re.search(rb"Separator\WComma", text.data[:999]) else "\t"
    headings = list(re.finditer(rb"X_Value[^\r\n]*[\r\n]+", text.data))
    if not headings:
        raise SigmanError(f"{path.name} ends within its header. Copy it again.")
    blocks: dict[tuple[str, int], list[Waveform]] = defaultdict(list)
    first, end, origin = 0, 0.0, None
    for heading in headings:
        rows = [line.split(separator) for line in split_lines(text.data[first : heading.start()])]
        fields = {row[0]: row[1:] for row in rows}
        first = text.data.find(b"\nChannels" + separator.encode(), heading.end()) + 1
        span = heading.end(), first or len(text.data)
        names = [name.strip() for name in heading[0].decode("utf-8", "replace").split(separator)]
        started = _time_of_day(fields, path.name)
        origin = started if origin is None else origin
        # A segment follows the one before, unless its clock time shows a pause.
        start = started - origin if started - origin > end + 0.05 else end
        _add_segment(
            found, blocks, _lvm_columns(text, span, separator, names), names, fields, start
        )
        end = max((some[-1].end for some in blocks.values() if some), default=0.0)
    for (name, _), some in blocks.items():
        found.blocks(name, some)
    return found.recording()


def _time_of_day(fields: _Fields, name: str) -> float:
    cell = fields.get("Time", [""])[0][:15]
    return float(clock.clock_seconds([cell], None, name)[0]) if clock.is_clock(cell) else 0.0


def _lvm_columns(
    text: Text, span: tuple[int, int], separator: str, names: list[str]
) -> list[body.Column]:
    numeric = [name != "Comment" for name in names]
    data = text.data[span[0] : span[1]]
    if separator == "\t":  # LabVIEW writes no thousands marks, but may mix decimal marks
        data = re.sub(rb",(?<=\d,)(?=\d[\dEe+-]* *(?:[\t\r\n]|\Z))", b".", data)
    return body.read_columns(Text(text.name, data), (0, len(data)), separator, numeric, ".", names)


def _add_segment(
    found: Collector,
    blocks: dict[tuple[str, int], list[Waveform]],
    columns: list[body.Column],
    names: list[str],
    fields: _Fields,
    start: float,
) -> None:
    def told(key: str, at: int) -> str:
        return (fields.get(key, [])[at - 1 :] or [""])[0].strip()

    times, rate, begin = columns[0], np.nan, start
    for at, (name, column) in enumerate(zip(names, columns, strict=False)):
        if name == "X_Value":
            times = column
        elif name == "Comment":
            stamps = begin + np.arange(len(column)) / rate if np.isnan(times).all() else times
            found.events += labels_at(stamps, column, changes_only=False)
        elif (known := np.flatnonzero(~np.isnan(column))).size:
            values, stamps = column[: known[-1] + 1], times[: known[-1] + 1]
            unit, rate = told("Y_Unit_Label", at), 1 / numbers.number(told("Delta_X", at))
            own = blocks[name, names[:at].count(name)]
            if np.isnan(stamps).all():
                zero = float(np.nan_to_num(numbers.number(told("X0", at))))
                begin = max(start, zero) or zero
                own.append(Waveform(values, rate, start=begin, unit=unit))
            elif axis := even_axis(stamps, found.name):
                late = start if own and axis.start < own[-1].end - 0.5 / axis.rate else 0.0
                own += [block.shifted(late) for block in axis.blocks(values, unit)]
            else:
                found.series(name, stamps, values, unit)


def is_signal_express(lines: list[str]) -> bool:
    return lines[0].strip().lower().startswith("channel names:")


def read_signal_express(path: Path, options: Options) -> Recording:
    text, found = Text.read(path, options.encoding), Collector(path.name)
    keys = [line.strip().lower() for line in text.lines[:20]]
    if not {"dt:", "data:"} <= set(keys):
        raise SigmanError(f"{path.name} lacks the lines 'dt:' or 'data:'. Export it again.")

    def cells(key: str) -> list[str]:
        row = layout.split(text.lines[keys.index(key) + 1], "\t") if key in keys else []
        return [cell for cell in row if cell]

    names, steps = cells("channel names:"), [numbers.number(cell) for cell in cells("dt:")]
    if len(steps) not in (1, len(names)) or not all(step > 0 for step in steps):
        raise SigmanError(f"The line after 'dt:' in {path.name} must give seconds per sample.")
    stamps = [cell.split()[-1] for cell in cells("start times:")]
    usable = len(stamps) == len(names) and all(map(clock.is_clock, stamps))
    starts = clock.clock_seconds(stamps, None, path.name) if usable else np.zeros(len(names))
    span = text.offset(keys.index("data:") + 1), len(text.data)
    decimal = options.decimal or ("," if b"," in text.data[span[0] : span[0] + 9999] else ".")
    columns = body.read_columns(text, span, "\t", [True] * len(names), decimal, names)
    for at, (name, column) in enumerate(zip(names, columns, strict=False)):
        values = column[: np.flatnonzero(~np.isnan(column)).max(initial=-1) + 1]
        rate, start = float(f"{1 / steps[at % len(steps)]:.9g}"), starts[at] - starts.min()
        found.waveform(name.split(" - ", 2)[-1], values, rate, start=round(start, 6))
    return found.recording()
