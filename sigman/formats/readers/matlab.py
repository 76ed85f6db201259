"""MATLAB files of every version: plain vectors and matrices, and other programs' exports."""

import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.collector import Collector
from sigman.formats.limits import check_counts
from sigman.formats.options import SECONDS_PER, NeedsOption, Options
from sigman.formats.readers import biopac, labchart, notes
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
_NAMES = ("labels", "names", "channels", "channel names", "titles", "label")
_FEWEST_SAMPLES = 16


def is_level_4(head: bytes) -> bool:
    for order in "<>" if len(head) > 20 else "":
        kind, rows, columns, imaginary, length = struct.unpack_from(f"{order}5i", head)
        if 0 <= kind < 1053 and min(rows, columns) >= 0 and imaginary in (0, 1) and length > 1:
            return bool(re.fullmatch(rb"[A-Za-z]\w*\0", head[20 : 20 + length]))
    return False


def read(path: Path, options: Options) -> Recording:
    variables = _load(path)
    if OWN in variables:
        return _read_own(path.name, variables)
    if labchart.is_matlab_export(variables):
        return labchart.read_matlab(path.name, variables)
    if biopac.is_matlab_export(variables):
        return biopac.read_matlab(path.name, variables)
    return _read_plain(path, dict(_flattened(variables)), options)


def _load(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        if file.read(10) == b"MATLAB 7.3":
            from pymatreader import read_mat

            return dict(read_mat(str(path)))
        from scipy.io import loadmat

        file.seek(0)
        return {k: v for k, v in loadmat(file, simplify_cells=True).items() if k[:2] != "__"}


def _flattened(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _last_word(name: str) -> str:
    return words(name.rpartition(".")[2])


def _read_plain(path: Path, variables: dict[str, Any], options: Options) -> Recording:
    arrays = {
        name: np.squeeze(value)
        for name, value in variables.items()
        if isinstance(value, int | float | np.ndarray | np.number)
        and np.asarray(value).dtype.kind in "iufb"
    }
    long = {n: a for n, a in arrays.items() if a.ndim in (1, 2) and max(a.shape) >= _FEWEST_SAMPLES}
    timelike = (n for n, a in long.items() if a.ndim == 1 and _TIME.fullmatch(_last_word(n)))
    clock = next((n for n in timelike if rises(long[n].astype(float), 0.9)), "")
    times = long.pop(clock).astype(float) if clock and clock not in options.variables else None
    found = Collector(path.name)
    for name in _chosen(path.name, long, options):
        matrix = long[name].reshape(len(long[name]), -1)
        matrix = matrix.T if matrix.shape[0] >= matrix.shape[1] else matrix
        check_counts(path.name, len(matrix))
        labels = _labels(variables, name, len(matrix))
        timed = times is not None and len(times) == matrix.shape[1]
        rate = _stated_rate(arrays, name, guess=not (timed or options.rate))
        rate, axis = rate or notes.rate_beside(path), None
        if times is not None and timed:
            seconds = _in_seconds(times, rate, path.name, options)
            axis = _axis(seconds, rate, path.name)
        else:
            axis = Axis(0.0, rate or options.required_rate(path.name), None)
        for label, values in zip(labels, matrix.astype(float), strict=True):
            if axis:
                found.blocks(label, axis.blocks(values, ""))
            else:
                found.series(label, seconds, values)
    return found.recording()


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


def _chosen(file: str, long: dict[str, np.ndarray], options: Options) -> list[str]:
    for name in set(options.variables) - long.keys():
        raise SigmanError(f"{file} has no signal '{name}'. {alternatives(name, long)}")
    if options.variables or not long:
        return list(options.variables)
    lengths = {name: max(array.shape) for name, array in long.items()}
    longest = [name for name in long if lengths[name] == max(lengths.values())]
    others = [name for name in long if name not in longest]
    if any(lengths[name] > lengths[longest[0]] / 20 for name in others):
        question = f"The variables of {file} differ in length, so not all can be its signals."
        raise NeedsOption(question, "variables", long)
    if others:
        warn(f"Short variables of {file} were left out: {', '.join(others)}.")
    return longest


def _labels(variables: dict[str, Any], name: str, count: int) -> list[str]:
    if count == 1:
        return [name]
    for key, value in variables.items():
        texts = list(np.ravel(value)) if _last_word(key) in _NAMES else []
        if len(texts) == count and all(isinstance(text, str) for text in texts):
            return [str(text).strip() for text in texts]
    return [f"Channel {at}" if len(variables) < 3 else f"{name} {at}" for at in range(1, count + 1)]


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
    own = {r for n, r in rates.items() if n.rpartition(".")[0] == signal.rpartition(".")[0]}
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
