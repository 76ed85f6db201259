"""Spike2's 32-bit files. neo finds the channels and their blocks."""

from pathlib import Path
from typing import IO, Any

import numpy as np

from sigman.formats.collector import Collector, free_name, warn_cut
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.text.decoding import decoded_texts
from sigman.formats.unreadable import library_for
from sigman.model.feedback import warn
from sigman.model.points import PointSet
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform

_WAVES, _EVENTS = ("Adc", "RealWave"), ("EventFall", "EventRise", "EventBoth", "Marker", "TextMark")
_COUNTS_PER_VOLT = 6553.6


def is_smr(head: bytes) -> bool:
    return head[2:12] == b"(C) CED 87"


def read(path: Path, options: Options) -> Recording:
    neo = library_for(path, "a Spike2 file", "neo.rawio.spike2rawio")
    reader, found = _parsed(neo, path), Collector(path.name)
    # Its own readers fill a cut block with zeros, and drop events that lie outside the signals.
    header, channels, blocks = reader._global_info, reader._channel_infos, reader._all_data_blocks
    tick = header["us_per_time"] * header["dtime_base"]
    waves = [at for at, channel in enumerate(channels) if channel["type"] in _WAVES]
    check_counts(path.name, len(waves), sum(int(blocks[at]["size"].sum()) for at in waves))
    with path.open("rb") as file:
        for at, channel in enumerate(channels):
            if channel["type"] == "empty" or not channel["blocks"]:
                continue
            name, unit = _texts(channel, options)
            name = name or f"Channel {at + 1}"
            if channel["type"] not in (*_WAVES, *_EVENTS) or not len(blocks[at]):
                warn(f"'{name}' in {path.name} is no plain signal or event, and was left out.")
                continue
            parts = _contents(file, blocks[at], neo.get_channel_dtype(channel), path.name)
            if channel["type"] in _EVENTS:
                _add_events(found, name, np.concatenate(parts), tick, options)
            else:
                step = neo.get_sample_interval(header, channel)
                found.blocks(name, _stretches(channel, blocks[at], parts, tick, step, unit))
    return found.recording()


def _parsed(neo: Any, path: Path) -> Any:
    class Reader(neo.Spike2RawIO):
        def __setattr__(self, name: str, value: Any) -> None:
            # As 16-bit numbers, these overflow in the step of a slow channel.
            for key in ("us_per_time", "time_per_adc") if name == "_global_info" else ():
                value[key] = int(value[key])
            super().__setattr__(name, value)

    reader = Reader(str(path), try_signal_grouping=False)
    try:
        reader.parse_header()
    except (IndexError, neo.NeoReadWriteError):
        # It fails on channels that pause at different times, when all that is needed is known.
        if len(getattr(reader, "_all_data_blocks", ())) < max(len(reader._channel_infos), 1):
            raise
    finally:
        reader._memmap = None  # Windows would keep the file locked
    return reader


def _texts(channel: dict[str, Any], options: Options) -> list[str]:
    written = [channel.get(key, "").encode("latin-1") for key in ("title", "unit")]
    return [text.strip() for text in decoded_texts(written, options.encoding)]


def _contents(file: IO[bytes], blocks: np.ndarray, dtype: np.dtype, name: str) -> list[np.ndarray]:
    parts = []
    for position, size in zip(blocks["pos"].tolist(), blocks["size"].tolist(), strict=True):
        file.seek(position)
        content = file.read(max(size, 0) * dtype.itemsize)
        parts.append(np.frombuffer(content, dtype, len(content) // dtype.itemsize))
        if len(parts[-1]) < size:
            warn_cut(name)
    return parts


def _stretches(
    channel: dict[str, Any],
    blocks: np.ndarray,
    parts: list[np.ndarray],
    tick: float,
    step: float,
    unit: str,
) -> list[Waveform]:
    """A channel's samples, parted where the recording paused."""
    starts = blocks["start_time"] * float(tick)
    ends = starts + step * np.array([len(part) for part in parts])
    firsts = [0, *(np.flatnonzero(starts[1:] - ends[:-1] > step / 2) + 1)]
    stretches = []
    for first, stop in zip(firsts, [*firsts[1:], len(parts)], strict=True):
        values = np.concatenate(parts[first:stop], dtype=float)
        if channel["type"] == "Adc":
            values = values * float(channel["scale"]) / _COUNTS_PER_VOLT + float(channel["offset"])
        rate, start = float(f"{1 / step:.12g}"), round(starts[first], 9)
        stretches.append(Waveform(values, rate, start=start, unit=unit))
    return stretches


def _add_events(found: Collector, name: str, rows: Any, tick: float, options: Options) -> None:
    if "label" in rows.dtype.names:
        texts = [label.partition(b"\0")[0] for label in rows["label"].tolist()]
        labels = decoded_texts(texts, options.encoding)
    elif "marker" in rows.dtype.names:
        codes = (rows["marker"] & 255).tolist()
        are_keys = name.lower().startswith("key")
        labels = [chr(code) if are_keys and 32 < code < 127 else str(code) for code in codes]
    else:
        labels = [name] * len(rows)
    times = np.round(rows["tick"] * float(tick), 9)
    found.points[free_name(name, found.points)] = PointSet(times, labels=labels, role="marker")
