"""XDF, as Lab Streaming Layer records it: streams with a time for each sample."""

import io
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import IO, Any

import numpy as np

from sigman.formats import library_messages
from sigman.formats.collector import Collector, warn_cut
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.unreadable import library_for
from sigman.model.arrays import Floats
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform
from sigman.model.wording import counted

_SAMPLES_TAG = b"\3\0"
_SHORTEST_PAUSE_S = 0.05
_AROUND_S = 2.0  # on either side of a late sample, to see whether the stream catches up
_HARMLESS_S = 0.01  # between a sample and its time stamp


@dataclass(frozen=True)
class _Sampling:
    rate: float
    firsts: list[int]  # the first sample of each stretch between pauses
    starts: list[float]


def read(path: Path, options: Options) -> Recording:
    pyxdf = library_for(path, "an XDF file", "pyxdf")
    library_messages.include_log("pyxdf")
    with path.open("rb") as file:
        whole = _whole_bytes(file, path.stat().st_size)
        file.seek(0)
        if is_cut := whole < path.stat().st_size:
            warn_cut(path.name)
        # Its own smoothing would spread a pause of up to 500 samples over the whole stream.
        source = io.BytesIO(file.read(whole)) if is_cut else file
        streams, _ = pyxdf.load_xdf(source, dejitter_timestamps=False)
    library_messages.dismiss("clock-segments differ")
    for stream in streams:
        if not len(stream["time_stamps"]):
            warn(f"The stream '{_told(stream['info'], 'name')}' in {path.name} is empty.")
    streams = [stream for stream in streams if len(stream["time_stamps"])]
    check_counts(path.name, sum(int(_told(each["info"], "channel_count")) for each in streams))
    samplings = [_sampling(stream, path.name) for stream in streams]
    pairs = list(zip(streams, samplings, strict=True))
    origin = min((own.starts[0] if own else min(s["time_stamps"]) for s, own in pairs), default=0)
    found = Collector(path.name)
    for stream, sampling in pairs:
        _add_stream(found, stream, sampling, origin)
    return found.recording()


def _whole_bytes(file: IO[bytes], size: int) -> int:
    """Where the last whole chunk ends. pyxdf would repeat old values in a sample that is cut."""

    def number() -> int:
        width = file.read(1)
        return (
            int.from_bytes(file.read(width[0]), "little") if width in (b"\1", b"\4", b"\x08") else 0
        )

    end = 4
    while file.seek(end) < size and (length := number()) >= 2:
        stop = file.tell() + length
        if stop > size or (file.read(6)[:2] == _SAMPLES_TAG and number() > length):
            break
        end = stop
    return end


def _told(element: Any, *keys: str) -> Any:
    """The first entry under these nested XML tags, or an empty text."""
    for key in keys:
        element = element[key][0] if isinstance(element, dict) and element.get(key) else ""
    return element or ""


def _sampling(stream: dict[str, Any], file: str) -> _Sampling | None:
    """The even sampling that comes nearest to a stream's times. None for events."""
    times, info = stream["time_stamps"], stream["info"]
    nominal, name = float(_told(info, "nominal_srate")), _told(info, "name")
    if not nominal > 0 or _told(info, "channel_format") == "string":
        return None
    firsts = [0, *_after_pauses(times, nominal)]
    parts = np.split(times, firsts[1:])
    places = [np.arange(len(part)) - (len(part) - 1) / 2 for part in parts]
    spread = sum(place @ place for place in places)
    slope = sum(at @ (part - part[0]) for at, part in zip(places, parts, strict=True))
    rate = float(f"{spread / slope:.9g}") if slope > 0 else nominal
    if abs(rate / nominal - 1) * max(map(len, parts)) < 0.5:
        rate = nominal
    elif abs(rate / nominal - 1) > 0.001:
        warn(f"'{name}' in {file} states {nominal:g} Hz. Its times give {rate:.5g} Hz, as used.")
    starts, end, off = [], -np.inf, 0.0
    for part in parts:
        lags = part - np.arange(len(part)) / rate
        starts.append(max(float(lags.mean()), end))
        starts[-1] = starts[0] + round((starts[-1] - starts[0]) * rate) / rate
        end, off = starts[-1] + len(part) / rate, max(off, np.abs(lags - starts[-1]).max())
    if len(parts) > 1:
        warn(f"'{name}' in {file} pauses {counted(len(parts) - 1, 'time')}, and has gaps there.")
    if off > max(_HARMLESS_S, 1 / rate):
        warn(
            f"The times of '{name}' in {file} are unsteady: spaced evenly, its samples lie up to "
            f"{1000 * off:.0f} ms from them. Its timing against other streams is no surer."
        )
    return _Sampling(rate, firsts, starts)


def _after_pauses(times: Floats, rate: float) -> list[int]:
    """The samples that come late for good, and not merely in a packet that was held up."""
    steps, around = np.diff(times), max(round(_AROUND_S * rate), 1)
    lags, least = times - np.arange(len(times)) / rate, max(_SHORTEST_PAUSE_S, 0.75 / rate)
    late = (np.flatnonzero(steps - 1 / rate > least) + 1).tolist()
    found: list[int] = []
    for at in late:
        first = max(at - around, found[-1] if found else 0)
        before, after = lags[first:at].min(), lags[at : at + around].min()
        if after - before > max(least, (steps[at - 1] - 1 / rate) / 2):
            found.append(at)
    return found


def _add_stream(
    found: Collector, stream: dict[str, Any], sampling: _Sampling | None, origin: float
) -> None:
    info, rows = stream["info"], stream["time_series"]
    times, kind = (stream["time_stamps"] - origin).tolist(), _told(info, "type").lower()
    if _told(info, "channel_format") == "string":
        found.events += zip(times, (" ".join(row).strip() for row in rows), strict=True)
    elif sampling is None and kind.startswith(("marker", "event", "trigger")):
        labels = (" ".join(f"{code:.12g}" for code in row) for row in rows)
        found.events += zip(times, labels, strict=True)
    else:
        role = kind if kind in ("ecg", "ppg", "respiration") and rows.shape[1] == 1 else None
        for (name, unit), values in zip(_channels(info, rows.shape[1]), rows.T, strict=True):
            if sampling is None:
                found.series(name, times, values, unit)
                continue
            spans = zip(pairwise([*sampling.firsts, len(values)]), sampling.starts, strict=True)
            blocks = [
                Waveform(values[a:b], sampling.rate, start=start - origin, unit=unit, role=role)
                for (a, b), start in spans
            ]
            found.blocks(name, blocks)


def _channels(info: dict[str, Any], count: int) -> list[tuple[str, str]]:
    """Each channel's name and unit."""
    listing, stream = _told(info, "desc", "channels"), _told(info, "name")
    described = listing.get("channel", []) if isinstance(listing, dict) else []
    described = described if len(described) == count else [None] * count
    numbered = [stream] if count == 1 else [f"{stream} {at}" for at in range(1, count + 1)]
    return [
        (_told(each, "label") or _told(each, "name") or name, _told(each, "unit"))
        for each, name in zip(described, numbered, strict=True)
    ]
