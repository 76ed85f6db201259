"""National Instruments' TDMS files."""

import struct
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats import library_messages
from sigman.formats.collector import Collector, real_values, warn_cut, warn_unscaled
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.model.feedback import warn
from sigman.model.recording import Recording

_LEAD_IN_BYTES, _BIG_ENDIAN = 28, 1 << 6


def read(path: Path, options: Options) -> Recording:
    from nptdms import TdmsFile

    library_messages.include_log("nptdms")
    found = Collector(path.name)
    with path.open("rb") as stream, TdmsFile.open(stream) as file:
        groups = [group for group in file.groups() if "Decimated Data" not in group.name]
        channels = [channel for group in groups for channel in group.channels() if len(channel)]
        check_counts(path.name, len(channels), sum(map(len, channels)))
        starts = [_start_of(channel) for channel in channels]
        first = min((start for start in starts if start is not None), default=0.0)
        for channel, start in zip(channels, starts, strict=True):
            told = channel.properties
            values, unit = _values_and_unit(file, channel, path.name)
            if values.dtype.kind not in "iufbc":
                warn(f"'{channel.name}' in {path.name} holds no numbers, and was left out.")
                continue
            step = told.get("wf_increment")
            rate = float(f"{1 / step:.12g}") if step else options.required_rate(path.name)
            offset = told.get("wf_start_offset", 0.0) + round((start or first) - first, 6)
            values = real_values(values, channel.name, path.name)
            found.waveform(channel.name, values, rate, unit, offset)
    if _is_cut(path):
        library_messages.dismiss("Last segment|not a multiple|Cropping")
        warn_cut(path.name)
    return found.recording()


def _values_and_unit(file: Any, channel: Any, name: str) -> tuple[np.ndarray, str]:
    """With a scale that it does not know, npTDMS gives the counts as if they were scaled."""
    from nptdms.scaling import get_scaling

    told = channel.properties
    with library_messages.listening() as unknown:
        scaling = get_scaling(told, file[channel.group_name].properties, file.properties)
    if scaling is not None or not unknown:
        return channel[:], told.get("unit_string") or told.get("NI_UnitDescription", "")
    warn_unscaled(name, channel.name, "has a kind of scale that is not known")
    counts = channel.read_data(scaled=False)
    library_messages.dismiss("Unsupported scale")
    return next(iter(counts.values())) if isinstance(counts, dict) else counts, ""


def _start_of(channel: Any) -> float | None:
    start = channel.properties.get("wf_start_time")
    known = isinstance(start, np.datetime64) and start > np.datetime64("1971")
    return float((start - np.datetime64("1970")) / np.timedelta64(1, "s")) if known else None


def _is_cut(path: Path) -> bool:
    """Whether the last segment lacks its end. npTDMS tells only of a cut within the samples."""
    position, size = 0, path.stat().st_size
    with path.open("rb") as file:
        while position + _LEAD_IN_BYTES <= size:
            file.seek(position)
            lead_in = file.read(_LEAD_IN_BYTES)
            order = ">" if lead_in[4] & _BIG_ENDIAN else "<"
            position += _LEAD_IN_BYTES + struct.unpack_from(f"{order}Q", lead_in, 12)[0]
    return position != size
