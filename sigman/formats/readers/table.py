"""Plain tables: CSV, TSV, TXT, worksheets, and the two-column `.dat` of Sigman 1."""

import re
from pathlib import Path

import numpy as np

from sigman.formats.collector import Collector
from sigman.formats.options import SECONDS_PER, NeedsOption, Options
from sigman.formats.role_guessing import words
from sigman.formats.text import clock, numbers
from sigman.formats.text.decoding import Text
from sigman.formats.text.grid import Grid, sheet_grid, text_grid
from sigman.formats.text.layout import unguarded
from sigman.formats.text.time_axis import Axis, even_axis
from sigman.formats.typed_table import typed_table
from sigman.model import units
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording

_TIME = re.compile(
    r"((elapsed|rel|relative) )?(t|time ?(stamp)?s?|czas|cas|zeit|tid|temps|tiempo|tempo|elapsed"
    r"|onset|x value|s|secs?|seconds?|ms|msec|millis(econds?)?|min|minutes?)( in)?( s| ms| sec)?"
)
_COUNTER = re.compile(r"|n|no|nr|lp|i|idx|index|id|row|samples?( no| number| index)?|unnamed 0")
_LABELS = ("marker", "markers", "label", "labels", "event", "events", "comment", "note")
_SUBJECTS = ("subject", "participant", "patient", "subject id")
_RATE = re.compile(
    r"\b(?:sampl\w*[ _]?(?:rate|freq\w*)|fs|rate)\W*(?:\(?hz\)?\W*)?"
    r"(\d+(?:[.,]\d{1,2})?) *(k?hz|$)",
    re.IGNORECASE,
)


def read_text(path: Path, options: Options) -> Recording:
    return _recording(
        path, text_grid(Text.mapped(path, options.encoding), options.decimal), options
    )


def read_worksheet(path: Path, options: Options) -> Recording:
    return _recording(path, sheet_grid(path, options), options)


def _recording(path: Path, grid: Grid, options: Options) -> Recording:
    """Rows that are subjects or markers make a table, and no signals."""
    first = words(grid.names[0]) if grid.names else ""
    by_marker = first in _LABELS and len(grid.columns) > 1 and time_column(grid) is None
    if options.rate is None and (first in _SUBJECTS or by_marker):
        return Recording(tables={options.sheet or path.stem: typed_table(path, options)})
    return collected(grid, options).recording()


def collected(grid: Grid, options: Options) -> Collector:
    found = Collector(grid.name)
    at = time_column(grid)
    others = [other for other in range(len(grid.columns)) if other != at]
    others = [other for other in others if not _counts_rows(grid, other) or len(others) == 1]
    rows: slice | np.ndarray
    if at is None:
        rate = _rate_above(grid) or options.required_rate(grid.name)
        times, rows = np.arange(len(grid.columns[0])) / rate, slice(None)
        axis: Axis | None = Axis(0.0, rate, None)
        if grid.has_empty_rows:
            warn(f"{grid.name} has no times, so its empty rows were skipped, not taken for gaps.")
    else:
        times = seconds(grid, at, options, found)
        rows = _timed_rows(grid, times)
        times = times[rows]
        axis = even_axis(times, grid.name)
    signals = [other for other in others if grid.columns[other].dtype != object]
    for other in others:
        column, name = grid.columns[other][rows], grid.names[other]
        if column.dtype == object or (name.lower() in _LABELS and _sparse(column, axis)):
            found.events += labels_at(times, column, changes_only=bool(axis and signals))
        else:
            alone = len(signals) == 1 and not name
            name = Path(grid.name).stem if alone else name or f"Column {other + 1}"
            _add_channel(found, name, grid.units[other], times, column, axis)
    if not others:
        found.series(Path(grid.name).stem, times, None)
    return found


def _sparse(column: Floats, axis: Axis | None) -> bool:
    return axis is None or np.isnan(column).mean() > 0.5


def _add_channel(
    found: Collector, name: str, unit: str, times: Floats, values: Floats, axis: Axis | None
) -> None:
    known = ~np.isnan(values)
    if not known.any():
        return
    if axis and not known.all() and (known[1:] & known[:-1]).sum() < known.sum() / 2:
        # Values in every so many rows: a slower channel, or one value a beat.
        times, values = times[known], values[known]
        axis = even_axis(times, found.name)
    if axis:
        found.blocks(name, axis.blocks(values, unit))
    else:
        found.series(name, times, values, unit)


def labels_at(times: Floats, column: np.ndarray, *, changes_only: bool) -> list[tuple[float, str]]:
    """The markers in a column. One that is repeated down the rows of a signal counts once."""
    given = column != "" if column.dtype == object else ~np.isnan(column)
    if changes_only:
        given[1:] &= column[1:] != column[:-1]
    labels = [cell if isinstance(cell, str) else f"{cell:g}" for cell in column[given]]
    if all(clock.is_date(label) or clock.is_clock(label) for label in labels):
        return []
    pairs = zip(times[given].tolist(), labels, strict=True)
    return [(time, unguarded(text.strip())) for time, text in pairs if not numbers.is_missing(text)]


def time_column(grid: Grid) -> int | None:
    numeric = [at for at, column in enumerate(grid.columns) if column.dtype != object]
    for at in numeric:
        if _TIME.fullmatch(words(grid.names[at])):
            return at
    for at, column in enumerate(grid.columns):
        if at not in numeric and sum(map(clock.is_clock, column[:9])) > len(column[:9]) / 2:
            return at
    for name, column in zip(grid.names, grid.columns, strict=True):
        if (
            words(name) in ("time", "t", "czas", "cas")
            and column.dtype == object
            and any(map(str.isdigit, column[0]))
        ):
            raise SigmanError(
                f"The times in {grid.name} are texts such as '{column[0][:30]}'. Keep only "
                f"numbers in that column, with the unit in its heading."
            )
    if not numeric:
        raise SigmanError(f"{grid.name} has no column of numbers. Check that it is a recording.")
    first = grid.columns[numeric[0]]
    steps = np.diff(first[~np.isnan(first)])
    rises = len(steps) > 0 and (steps >= 0).mean() > 0.95 and (steps > 0).mean() > 0.5
    in_seconds = units.factor(grid.units[numeric[0]], "s")
    is_nameless = words(grid.names[numeric[0]]) in ("", "x") and (
        len(grid.columns) > 1 or _is_sigman_1(grid)
    )
    counts = _counts_rows(grid, numeric[0]) and not in_seconds and not _is_sigman_1(grid)
    if len(first) == 1 and is_nameless:
        return numeric[0]
    return numeric[0] if rises and (in_seconds or is_nameless) and not counts else None


def _is_sigman_1(grid: Grid) -> bool:
    return grid.name.lower().endswith(".dat") and len(grid.columns) == 2 and not any(grid.names)


def _counts_rows(grid: Grid, at: int) -> bool:
    column = grid.columns[at]
    if at > 1 or column.dtype == object or not _COUNTER.fullmatch(words(grid.names[at])):
        return False
    return len(column) > 2 and column[0] % 1 == 0 and bool((np.diff(column) == 1).all())


def _rate_above(grid: Grid) -> float | None:
    for row in grid.preamble:
        if match := _RATE.search(" ".join(filter(None, row))):
            return numbers.number(match[1]) * (1000 if match[2].lower() == "khz" else 1) or None
    return None


def seconds(grid: Grid, at: int, options: Options, found: Collector) -> Floats:
    """A time column in seconds. Clock times count from the first, which `found` is told."""
    column = grid.columns[at]
    if column.dtype == object:
        times = clock.clock_seconds(column.tolist(), options.time_unit, grid.name)
        first = float(times[~np.isnan(times)][0])
        if first < 3600:  # a time since the start, written like a clock's
            return times
        found.clock = first
        return np.round(times - first, 6)
    name = words(grid.names[at])
    named = [grid.units[at], *reversed(name.replace("millis", "millisecond").split()[-1:])]
    size = next(filter(None, (units.factor(unit, "s") for unit in named)), None)
    if size is None and grid.units[at]:
        size = {"us": 1e-6, "μs": 1e-6, "h": 3600.0}.get(words(grid.units[at]))
    size = size or SECONDS_PER.get(options.time_unit or "") or _unnamed_unit(grid, at, options)
    times = column if size == 1 else column / 1000 if size == 1e-3 else column * size
    if len(times) and 1e9 < times[0] < 5e9:  # since 1970
        found.clock = float(times[0])
        return np.round(times - times[0], 6)
    return times


def _unnamed_unit(grid: Grid, at: int, options: Options) -> float:
    """Seconds, unless the steps are those of samples counted in something else."""
    column = grid.columns[at]
    steps = np.diff(column[~np.isnan(column)][:2000])
    if _is_sigman_1(grid) or not len(steps) or (step := float(np.median(steps))) < 0.25:
        return 1.0
    has_signals = sum(each.dtype != object for each in grid.columns) > 1
    even = has_signals and np.isclose(steps, step).mean() > 0.9
    if even and options.rate:
        return 1 / (options.rate * step)
    if even or step > 250 or grid.units[at]:
        raise NeedsOption(
            f"The times in {grid.name} go up by {step:g}, and the file does not say in which unit.",
            "time_unit",
            SECONDS_PER,
        )
    return 1.0


def _timed_rows(grid: Grid, times: Floats) -> slice | np.ndarray:
    lacking = ~np.isfinite(times)
    if not lacking.any():
        backwards = len(times) > 2 and times[0] > times[-1] and (np.diff(times) < 0).all()
        return slice(None, None, -1 if backwards else 1)
    if lacking.all():
        raise SigmanError(f"The time column of {grid.name} is empty. Fill it in, or delete it.")
    if any(c.dtype == object or not np.isnan(c[lacking]).all() for c in grid.columns):
        warn(
            f"{lacking.sum()} row(s) of {grid.name} have no time and were left out, first row "
            f"{lacking.argmax() + 1} of the data."
        )
    return np.flatnonzero(~lacking)
