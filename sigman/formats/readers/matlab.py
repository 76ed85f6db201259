"""MATLAB files of every version: plain vectors and matrices, and other programs' exports."""

import re
import struct
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.collector import Collector, real_values
from sigman.formats.limits import check_counts
from sigman.formats.options import SECONDS_PER, NeedsOption, Options
from sigman.formats.readers import biopac, labchart, matlab_variables, notes
from sigman.formats.role_guessing import words
from sigman.formats.text.time_axis import Axis, even_axis
from sigman.formats.text.time_column import rises
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError, alternatives
from sigman.model.feedback import warn
from sigman.model.recording import Recording

OWN = "sigman_channels"  # the variable that describes the channels of a file that Sigman wrote
_RATE = re.compile(r"fs|sr|sf|srate|sfreq|fsamp\w*|sampl\w* ?(rate|freq\w*)( hz)?|f s")
_MAY_BE_RATE = ("hz", "rate", "freq")
_SAME_RATE = 0.01
_TIME = re.compile(r"t|tm|times?( s)?|czas|cas|timestamps?")
_NAMES = re.compile(r"(ch|chan|channel|signal)? ?(label|name|title)s?|channels")
_UNITS = re.compile(r"(ch|chan|channel|signal)? ?units?")
_SAMPLES = re.compile(r"data|values?|samples|signal|sig|wave(form)?|raw|trace|[xyv]")
_FEWEST_SAMPLES = 16


def is_level_4(head: bytes) -> bool:
    for order in "<>" if len(head) > 20 else "":
        kind, rows, columns, imaginary, length = struct.unpack_from(f"{order}5i", head)
        if 0 <= kind < 1053 and min(rows, columns) >= 0 and imaginary in (0, 1) and length > 1:
            return bool(re.fullmatch(rb"[A-Za-z]\w*\0", head[20 : 20 + length]))
    return False


def read(path: Path, options: Options) -> Recording:
    variables = matlab_variables.load(path)
    if OWN in variables:
        return _read_own(path.name, variables)
    if labchart.is_matlab_export(variables):
        return labchart.read_matlab(path.name, variables)
    if labchart.simple_blocks(variables):
        return labchart.read_simple_matlab(path.name, variables)
    if biopac.is_matlab_export(variables):
        return biopac.read_matlab(path.name, variables)
    return _read_plain(path, dict(matlab_variables.flattened(variables)), options)


def _last_word(name: str) -> str:
    return words(name.rpartition(".")[2])


def _struct_of(name: str) -> str:
    return name.rpartition(".")[0]


def _read_plain(path: Path, variables: dict[str, Any], options: Options) -> Recording:
    arrays = {
        name: np.squeeze(value)
        for name, value in variables.items()
        if isinstance(value, int | float | complex | np.ndarray | np.number)
        and np.asarray(value).dtype.kind in "iufbc"
    }
    long = {n: a for n, a in arrays.items() if a.ndim in (1, 2) and max(a.shape) >= _FEWEST_SAMPLES}
    _tell_of_others(path.name, variables, arrays, long)
    clocks = _clocks(long, options)
    long = {name: array for name, array in long.items() if name not in clocks}
    found = Collector(path.name)
    for name in _chosen(path.name, long, [*arrays], options):
        own = [each for each in clocks if _struct_of(each) == _struct_of(name)]
        fitting = (
            clocks[each] for each in (*own, *clocks) if len(clocks[each]) in long[name].shape
        )
        times = next(fitting, None)
        matrix = real_values(long[name], name, path.name).reshape(len(long[name]), -1)
        matrix = matrix.T if matrix.shape[0] >= matrix.shape[1] else matrix
        check_counts(path.name, len(matrix))
        labels = _texts_for(variables, _NAMES, name, len(matrix))
        labels = labels or _numbered(name, len(matrix), alone=len(variables) < 3)
        symbols = _texts_for(variables, _UNITS, name, len(matrix)) or [""] * len(matrix)
        timed = times is not None and len(times) == matrix.shape[1]
        rate = _stated_rate(arrays, name, guess=not (timed or options.rate))
        rate, axis = rate or notes.rate_beside(path), None
        if times is not None and timed:
            seconds = _in_seconds(times, rate, path.name, options)
            axis = _axis(seconds, rate, path.name)
        else:
            axis = Axis(0.0, rate or options.required_rate(path.name), None)
        for label, unit, values in zip(labels, symbols, matrix.astype(float), strict=True):
            if axis:
                found.blocks(label, axis.blocks(values, unit))
            else:
                found.series(label, seconds, values, unit)
    return found.recording()


def _tell_of_others(
    file: str, variables: dict[str, Any], arrays: dict[str, np.ndarray], long: dict[str, np.ndarray]
) -> None:
    """What may hold signals, and is not read."""
    others = [name for name, array in arrays.items() if array.ndim > 2]
    kinds = {name: type(value).__name__ for name, value in variables.items()}
    others += [name for name, kind in kinds.items() if kind.startswith("csc_")]
    if {"MatlabOpaque", "MatlabObject"} & set(kinds.values()):
        others.append("objects such as tables or strings")
    if others:
        message = (
            f"These in {file} are no plain vectors or matrices, and cannot be read: "
            f"{', '.join(others[:9])}. If they hold signals, save those as vectors."
        )
        if not long:
            raise SigmanError(message)
        warn(message)


def _clocks(long: dict[str, np.ndarray], options: Options) -> dict[str, Floats]:
    """The vector of times in each struct that has one."""
    found: dict[str, str] = {}
    for name, array in long.items():
        named = _TIME.fullmatch(_last_word(name)) and name not in options.variables
        if named and array.ndim == 1 and rises(array.real.astype(float), 0.9):
            found.setdefault(_struct_of(name), name)
    return {name: long[name].real.astype(float) for name in found.values()}


def _axis(times: Floats, rate: float | None, name: str) -> Axis | None:
    """The times give the start and the holes. A stated rate that fits them is the more exact."""
    axis = even_axis(times, name)
    if rate and axis is None and np.ptp(times - np.arange(len(times)) / rate) < 2 / rate:
        return Axis(float(times[0]), rate, None)
    if rate and axis and abs(axis.rate / rate - 1) >= _SAME_RATE:
        warn(f"{name} states {rate:g} Hz, but its times give {axis.rate:g} Hz, which was used.")
        return axis
    return replace(axis, rate=rate) if rate and axis else axis


def _in_seconds(times: Floats, rate: float | None, name: str, options: Options) -> Floats:
    step = np.median(np.diff(times))
    if options.time_unit is None and rate:
        if step == 1 and times[0] in (0, 1):  # the samples' numbers
            return (times - times[0]) / rate
        for size in SECONDS_PER.values():
            if abs(step * size * rate - 1) < 0.3:
                return times * size
    if options.time_unit is None and step >= 1:
        question = f"The times in {name} go up by {step:g}, and it does not say in which unit."
        raise NeedsOption(question, "time_unit", SECONDS_PER)
    return times * SECONDS_PER[options.time_unit or "s"]


def _chosen(
    file: str, long: dict[str, np.ndarray], names: list[str], options: Options
) -> list[str]:
    for name in set(options.variables) - long.keys():
        raise SigmanError(f"{file} has no signal '{name}'. {alternatives(name, long)}")
    if options.variables or not long:
        return list(options.variables)
    timing = (n for n in names if _RATE.fullmatch(_last_word(n)) or _TIME.fullmatch(_last_word(n)))
    structs = [_struct_of(name) for name in long]
    if len(set(structs)) == len(structs) and set(structs) <= set(map(_struct_of, timing)):
        return list(long)  # each has its own rate, so their lengths may differ
    lengths = {name: max(array.shape) for name, array in long.items()}
    longest = [name for name in long if lengths[name] == max(lengths.values())]
    others = [name for name in long if name not in longest]
    if any(lengths[name] > lengths[longest[0]] / 20 for name in others):
        question = f"The variables of {file} differ in length, so not all can be its signals."
        raise NeedsOption(question, "variables", long)
    if others:
        warn(f"Short variables of {file} were left out: {', '.join(others)}.")
    return longest


def _texts_for(
    variables: dict[str, Any], pattern: re.Pattern[str], signal: str, count: int
) -> list[str]:
    """The names or units of the `count` channels in a variable, from another that lists them."""
    first, total = 0, count
    if count == 1 and (cell := re.fullmatch(r"(.*)\{(\d+)\}", signal)):
        first, total = int(cell[2]) - 1, sum(name.startswith(cell[1] + "{") for name in variables)
    own = [name for name in variables if _struct_of(name) == _struct_of(signal)]
    if total == 1:
        # A lone name could be the subject's, but not in an array of structs that hold samples.
        if not (_struct_of(signal).endswith(")") and _SAMPLES.fullmatch(_last_word(signal))):
            return []
        others = []
    else:
        others = list(variables)
    for name in (*own, *others):
        texts = list(np.ravel(variables[name])) if pattern.fullmatch(_last_word(name)) else []
        if len(texts) == total and all(isinstance(t, str) or not np.size(t) for t in texts):
            return [t.strip() if isinstance(t, str) else "" for t in texts[first : first + count]]
    return []


def _numbered(name: str, count: int, *, alone: bool) -> list[str]:
    stem = "Channel" if alone else name
    return [name] if count == 1 else [f"{stem} {at}" for at in range(1, count + 1)]


def _stated_rate(arrays: dict[str, np.ndarray], signal: str, *, guess: bool) -> float | None:
    """The rate nearest to a signal: named after it, in its struct, or the only one in the file."""
    numbers, name = {n: float(a) for n, a in arrays.items() if not a.ndim}, _last_word(signal)
    for key, rate in numbers.items():
        rest = _last_word(key).removeprefix(name).removesuffix(name).strip()
        if rest != _last_word(key) and _RATE.fullmatch(rest):
            return rate
    rates = {n: rate for n, rate in numbers.items() if _RATE.fullmatch(_last_word(n))}
    if guess and not rates:
        rates = {n: rate for n, rate in numbers.items() if _last_word(n) in _MAY_BE_RATE}
        for key in rates if len(rates) == 1 else ():
            warn(
                f"'{key}', {rates[key]:g}, was taken for the sampling rate. If it is not, give "
                f"that."
            )
    own = {r for n, r in rates.items() if _struct_of(n) == _struct_of(signal)}
    known = own or set(rates.values())
    return known.pop() if len(known) == 1 else None


def _read_own(name: str, variables: Mapping[str, Any]) -> Recording:
    def text(value: Any) -> str:
        return value if isinstance(value, str) else ""  # an empty text comes back as an array

    found = Collector(name)
    channels = variables[OWN]
    for each in [channels] if isinstance(channels, dict) else channels:
        values, label, unit = np.ravel(variables[each["variable"]]), each["name"], each["unit"]
        if each["rate"] > 0:
            found.waveform(text(label), values, each["rate"], text(unit), each["start"])
        else:
            times, values = values.reshape(-1, 2).T
            found.series(text(label), times, None if np.isnan(values).all() else values, text(unit))
    markers = variables.get("markers", [])
    for marker in [markers] if isinstance(markers, dict) else markers:
        found.events.append((float(marker["time"]), text(marker["label"])))
    return found.recording()
