"""BrainVision recordings: a header, a file of samples, and a file of markers.

neo's reader is not used: it leaves floats unscaled, ignores the byte order, places markers a
sample late, and fails on a header in a Windows code page.
"""

import datetime
import re
from pathlib import Path, PureWindowsPath

import numpy as np

from sigman.formats.collector import Collector, warn_cut
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.text import numbers
from sigman.formats.text.decoding import Text, split_lines
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform
from sigman.model.wording import counted, were

_TYPES = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}
_Settings = dict[str, dict[str, str]]
_Marker = tuple[int, str, str, str]  # its sample from 0, its type, its text and its date


def is_header(lines: list[str]) -> bool:
    return bool(re.match(r"(?i)Brain ?Vision.*Header File", lines[0]))


def header_for(path: Path) -> Path | None:
    """The header of the recording that `path` is a part of."""
    if path.suffix.lower() not in (".eeg", ".dat", ".seg", ".vmrk"):
        return None
    header = path.with_suffix(".vhdr")
    return header if path in parts_of(header) else None


def parts_of(header: Path) -> list[Path]:
    if header.suffix.lower() != ".vhdr" or not header.is_file():
        return []
    common = _settings(header, None).get("common infos", {})
    return [_beside(header, common[key]) for key in ("datafile", "markerfile") if common.get(key)]


def _settings(path: Path, encoding: str | None) -> _Settings:
    """Each section's keys and values. The last section is free text, which configparser refuses."""
    sections: _Settings = {}
    own: dict[str, str] = {}
    for line in map(str.strip, split_lines(Text.read(path, encoding).data)):
        if title := re.fullmatch(r"\[(.*)\]", line):
            own = sections.setdefault(title[1].lower(), {})
        elif "=" in line and not line.startswith(";"):
            key, _, value = line.partition("=")
            own[key.strip().lower()] = value.strip()
    return sections


def _beside(header: Path, name: str) -> Path:
    """People rename the three files and leave the old names in the header."""
    name = PureWindowsPath(name.replace("$b", header.stem).replace("\0", "")).name
    named, renamed = header.parent / name, header.parent / (header.stem + Path(name).suffix)
    return renamed if not named.is_file() and renamed.is_file() else named


def _fields(value: str, count: int) -> list[str]:
    fields = [field.strip().replace(r"\1", ",") for field in value.split(",")]
    return (fields + [""] * count)[:count]


def read(path: Path, options: Options) -> Recording:
    settings = _settings(path, options.encoding)
    common, found = settings.get("common infos", {}), Collector(path.name)
    count, step = (
        numbers.number(common.get(k, "")) for k in ("numberofchannels", "samplinginterval")
    )
    if not (count >= 1 and step > 0 and common.get("datafile")):
        raise SigmanError(f"{path.name} lacks its channels, rate or data file. Export it again.")
    check_counts(path.name, int(count))
    rate, samples = float(f"{1e6 / step:.9g}"), _samples(path, settings, int(count))
    markers = _markers(path, common.get("markerfile", ""), options)
    firsts, starts = _segments(markers, samples.shape[1], rate)
    for at, counts in enumerate(samples, 1):
        name, _, resolution, unit = _fields(settings.get("channel infos", {}).get(f"ch{at}", ""), 4)
        if not abs(scale := numbers.number(resolution or "1")) > 0:
            raise SigmanError(f"Channel {at} of {path.name} has no valid resolution. Mend it.")
        parts = zip(np.split(counts.astype(float) * scale, firsts[1:]), starts, strict=True)
        found.blocks(name, [Waveform(part, rate, start=t, unit=unit or "µV") for part, t in parts])
    for sample, kind, text, _ in markers:
        segment = max(int(np.searchsorted(firsts, sample, side="right")) - 1, 0)
        time = starts[segment] + (sample - firsts[segment]) / rate
        (found.segments if kind == "New Segment" else found.events).append((time, text or kind))
    return found.recording()


def _samples(path: Path, settings: _Settings, channels: int) -> np.ndarray:
    """A row for each channel."""
    common, binary = settings["common infos"], settings.get("binary infos", {})
    kind = _TYPES.get(binary.get("binaryformat", "").upper())
    layout = common.get("dataorientation", "MULTIPLEXED").upper()
    in_time = common.get("datatype", "TIMEDOMAIN").upper() == "TIMEDOMAIN"
    is_binary = common.get("dataformat", "").upper() == "BINARY"
    if not (kind and in_time and is_binary and layout in ("MULTIPLEXED", "VECTORIZED")):
        raise SigmanError(
            f"{path.name} describes text or spectra, and Sigman reads BrainVision's binary "
            "signals. Export it as binary data in the time domain."
        )
    if not (file := _beside(path, common["datafile"])).is_file():
        raise SigmanError(f"{path.name} needs {file.name}. Put it in the same folder.")
    dtype = np.dtype((">" if binary.get("usebigendianorder", "").upper() == "YES" else "<") + kind)
    offset = int(binary.get("dataoffset", 0))
    size = file.stat().st_size - offset - int(binary.get("trailersize", 0))
    length, rest = divmod(max(size, 0), channels * dtype.itemsize)
    check_counts(path.name, channels, channels * length)
    if rest or length < numbers.number(common.get("datapoints", "")):
        if layout == "VECTORIZED":  # where each channel starts is then not known
            raise SigmanError(f"{file.name} is cut short. Copy it again.")
        warn_cut(file.name)
    with file.open("rb") as stream:
        values = np.fromfile(stream, dtype, channels * length, offset=offset)
    if layout == "VECTORIZED":
        return values.reshape(channels, length)
    return values.reshape(length, channels).T


def _markers(path: Path, name: str, options: Options) -> list[_Marker]:
    if not name:
        return []
    if not (file := _beside(path, name)).is_file():
        warn(f"{file.name} is not beside {path.name}, so the markers are missing.")
        return []
    rows = [
        _fields(v, 6) for v in _settings(file, options.encoding).get("marker infos", {}).values()
    ]
    markers = [
        (int(at) - 1, kind, text, date) for kind, text, at, _, _, date in rows if at.isdecimal()
    ]
    if lost := len(rows) - len(markers):
        warn(f"{counted(lost, 'marker')} in {file.name} had no place, and {were(lost)} left out.")
    return sorted(markers)


def _segments(markers: list[_Marker], length: int, rate: float) -> tuple[list[int], list[float]]:
    """The first sample and the true start of each stretch between pauses."""
    firsts, starts, origin = [0], [0.0], None
    for sample, kind, _, date in markers:
        try:
            clock = datetime.datetime.strptime(date, "%Y%m%d%H%M%S%f")
        except ValueError:
            continue
        unpaused = starts[-1] + (sample - firsts[-1]) / rate
        origin = origin or clock - datetime.timedelta(seconds=unpaused)
        start = (clock - origin).total_seconds()
        if kind == "New Segment" and firsts[-1] < sample < length and start > unpaused + 1 / rate:
            firsts.append(sample)
            starts.append(round(start * rate) / rate)
    return firsts, starts
