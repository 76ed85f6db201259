"""MATLAB files of every version: plain vectors and matrices, and other programs' exports."""

import re
import struct
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.collector import Collector
from sigman.formats.limits import check_counts
from sigman.formats.options import SECONDS_PER, NeedsOption, Options
from sigman.formats.readers import biopac, labchart, notes
from sigman.formats.role_guessing import words
from sigman.formats.text.time_axis import even_axis
from sigman.model.errors import SigmanError, alternatives
from sigman.model.feedback import warn
from sigman.model.recording import Recording

OWN = "sigman_channels"  # the variable that describes the channels of a file that Sigman wrote
_RATE = re.compile(r"fs|sr|sf|hz|s?rate|s?freq|fsamp\w*|sampl\w* ?(rate|freq\w*)( hz)?|f s")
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
    clock = next((n for n, a in long.items() if a.ndim == 1 and _TIME.fullmatch(_last_word(n))), "")
    times = long.pop(clock).astype(float) if clock and clock not in options.variables else None
    found = Collector(path.name)
    for name in _chosen(path.name, long, options):
        matrix = long[name].reshape(len(long[name]), -1)
        matrix = matrix.T if matrix.shape[0] >= matrix.shape[1] else matrix
        check_counts(path.name, len(matrix))
        labels = _labels(variables, name, len(matrix))
        rate = _stated_rate(arrays, name) or notes.rate_beside(path)
        for label, values in zip(labels, matrix.astype(float), strict=True):
            if rate or times is None or len(times) != len(values):
                first = times[0] if times is not None and len(times) == len(values) else 0.0
                found.waveform(label, values, rate or options.required_rate(path.name), start=first)
            elif axis := even_axis(_in_seconds(times, path.name, options), path.name):
                found.blocks(label, axis.blocks(values, ""))
            else:
                found.series(label, _in_seconds(times, path.name, options), values)
    return found.recording()


def _in_seconds(times: np.ndarray, name: str, options: Options) -> np.ndarray:
    if options.time_unit is None and (step := np.median(np.diff(times))) >= 1:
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


def _stated_rate(arrays: dict[str, np.ndarray], signal: str) -> float | None:
    """The rate nearest to a signal: in its own struct, or else the only one in the file."""
    rates = {
        n: float(a) for n, a in arrays.items() if not a.ndim and _RATE.fullmatch(_last_word(n))
    }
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
