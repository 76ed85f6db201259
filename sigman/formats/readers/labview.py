"""National Instruments' text files: LabVIEW `.lvm`, and SignalExpress."""

import re
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import numpy as np

from sigman.formats.collector import Collector
from sigman.formats.options import NeedsOption, Options
from sigman.formats.text import body, clock, layout, numbers
from sigman.formats.text.decoding import Text, split_lines
from sigman.formats.text.labels import labels_at
from sigman.formats.text.time_axis import Axis, even_axis
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform

_Fields = dict[str, list[str]]
_DECIMALS = 6  # that LabVIEW rounds a step to


def is_lvm(lines: list[str]) -> bool:
    return lines[0].startswith("LabVIEW Measurement")


def read_lvm(path: Path, options: Options) -> Recording:
    text, segments = Text.read(path, options.encoding), _Segments(path.name, options.rate)
    separator = "," if re.search(rb"Separator\WComma", text.data[:999]) else "\t"
    headings = list(re.finditer(rb"X_Value[^\r\n]*[\r\n]+", text.data))
    if not headings:
        raise SigmanError(f"{path.name} ends within its header. Copy it again.")
    first, parts = 0, []
    for heading in headings:
        rows = [line.split(separator) for line in split_lines(text.data[first : heading.start()])]
        first = text.data.find(b"\nChannels" + separator.encode(), heading.end()) + 1
        span = heading.end(), first or len(text.data)
        names = [name.strip() for name in heading[0].decode("utf-8", "replace").split(separator)]
        parts.append(({row[0]: row[1:] for row in rows}, names, span))
    starts = _starts([fields for fields, _, _ in parts], path.name)
    for (fields, names, span), start in zip(parts, starts, strict=True):
        segments.add(_lvm_columns(text, span, separator, names), names, fields, start)
    return segments.recording()


def _starts(segments: list[_Fields], name: str) -> list[float]:
    """How long after the first each segment starts, by its date and clock time; NaN if untold."""
    dates, times = (
        [(fields.get(key) or [""])[0].strip()[:15] for fields in segments]
        for key in ("Date", "Time")
    )
    if len(set(dates)) > 1 and all(map(clock.is_date, dates)):
        times = [f"{date} {time}" for date, time in zip(dates, times, strict=True)]
    seconds = clock.clock_seconds(times, "s", name)
    return np.round(seconds - seconds[0], 6).tolist()


def _lvm_columns(
    text: Text, span: tuple[int, int], separator: str, names: list[str]
) -> list[body.Column]:
    numeric = [name != "Comment" for name in names]
    data = text.data[span[0] : span[1]]
    if separator == "\t":  # LabVIEW writes no thousands marks, but may mix decimal marks
        data = re.sub(rb",(?<=\d,)(?=\d[\dEe+-]* *(?:[\t\r\n]|\Z))", b".", data)
    return body.read_columns(Text(text.name, data), (0, len(data)), separator, numeric, ".", names)


class _Segments:
    """Gathers the segments of a `.lvm` file, each where it belongs."""

    def __init__(self, name: str, rate: float | None) -> None:
        self.found, self.rate = Collector(name), rate
        self.blocks: dict[tuple[str, int], list[Waveform]] = defaultdict(list)
        self.points: dict[tuple[str, int, str], list[np.ndarray]] = defaultdict(list)
        self.origin: float | None = None  # the first segment's first time
        self.last = self.end = -np.inf  # the latest sample so far, and where the next would be

    def add(
        self, columns: list[body.Column], names: list[str], fields: _Fields, since_first: float
    ) -> None:
        def told(key: str, at: int) -> str:
            return (fields.get(key, [])[at - 1 :] or [""])[0].strip()

        times = stamps = columns[0]
        shift = None
        for at, (name, column) in enumerate(zip(names, columns, strict=False)):
            if name == "X_Value":
                times = column
            elif name == "Comment":
                self._add_comments(stamps, column)
            elif (known := np.flatnonzero(~np.isnan(column))).size:
                values, unit = column[: known[-1] + 1], told("Y_Unit_Label", at)
                rate = None
                if np.isnan(times[: len(values)]).all():
                    rate = _rate_of(told("Delta_X", at), self.found.name, self.rate)
                    zero = np.nan_to_num(numbers.number(told("X0", at)))
                    stamps = zero + np.arange(len(column)) / rate
                else:
                    stamps = times
                if shift is None:
                    shift = self._shift(float(np.nanmin(stamps)), since_first)
                stamps = stamps + shift
                self._add_channel((name, names[:at].count(name)), stamps, values, unit, rate)

    def _shift(self, first: float, since_first: float) -> float:
        """What to add to a segment's times, which may run on or start again."""
        if self.origin is None:
            self.origin = first
            return 0.0
        # It follows the one before, unless its clock time shows a pause.
        by_clock = self.origin + since_first
        if first > self.last:
            return by_clock - first if by_clock > first + 1 else 0.0
        return (by_clock if by_clock > self.end + 0.05 else self.end) - first

    def _add_channel(
        self, key: tuple[str, int], times: Floats, values: Floats, unit: str, rate: float | None
    ) -> None:
        times = times[: len(values)]
        axis = Axis(float(times[0]), rate, None) if rate else even_axis(times, self.found.name)
        if axis:
            self.blocks[key] += axis.blocks(values, unit)
        else:
            self.points[*key, unit].append(np.stack([times, values]))
        self.last = max(self.last, float(np.nanmax(times)))
        self.end = max(self.end, self.blocks[key][-1].end if axis else self.last)

    def _add_comments(self, times: Floats, column: body.Column) -> None:
        labelled = labels_at(times, column, changes_only=False)
        self.found.events += [(time, text) for time, text in labelled if np.isfinite(time)]

    def recording(self) -> Recording:
        for (name, _), blocks in self.blocks.items():
            self.found.blocks(name, blocks)
        for (name, _, unit), parts in self.points.items():
            times, values = np.concatenate(parts, axis=1)
            self.found.series(name, times, values, unit)
        return self.found.recording()


def _rate_of(cell: str, name: str, given: float | None) -> float:
    """The rate behind a step in seconds, which may be rounded: 0.000333 stands for 3000 Hz."""
    step = numbers.number(cell)
    if not 0 < step < np.inf:
        if given:
            return given
        raise NeedsOption(f"{name} gives no step between its samples.", "rate")
    written = Decimal(numbers.cleaned(cell).replace(",", "."))
    slack = 0.5 * 10.0 ** min(int(written.as_tuple().exponent), -_DECIMALS)
    if given and abs(1 / given - step) <= slack:
        return given
    rate, digits = float(f"{1 / step:.9g}"), round(step / slack / 2)
    if slack < 1e-5 * step or digits % 100 == 0 or rate.is_integer() or step <= slack:
        return rate
    # A far rounder rate that fits is the one that was set.
    rounder = float(f"{rate:.{max(len(str(digits)) - 2, 1)}g}")
    rate = rounder if digits > 100 and abs(1 / rounder - step) <= slack else rate
    warn(
        f"The step in {name}, {step:g} s, may be rounded: the rate lies between "
        f"{1 / (step + slack):.6g} and {1 / (step - slack):.6g} Hz, and {rate:.6g} was used. "
        "If you know it, give the rate."
    )
    return rate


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
        rate = _rate_of(cells("dt:")[at % len(steps)], path.name, options.rate)
        start = round(starts[at] - starts.min(), 6)
        found.waveform(name.split(" - ", 2)[-1], values, rate, start=start)
    return found.recording()
