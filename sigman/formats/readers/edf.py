"""EDF, EDF+ and BDF, continuous or not."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats import library_messages
from sigman.formats.collector import Collector, warn_cut, warn_unscaled
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.readers.edf_annotations import annotations_of
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform

GAP = "Gap in "  # starts the annotation that stands for missing samples, which EDF cannot hold
_BDF = b"\xffBIOSEMI"
_DURATION = slice(244, 252)


def is_edf(head: bytes) -> bool:
    dated = re.fullmatch(rb"[\d ]{2}\D[\d ]{2}\D..[\d ]{2}\D[\d ]{2}\D[\d ]{2}", head[168:184])
    return head[:8] in (b"0       ", _BDF) and bool(dated) and b"\n" not in head[:184]


def read(path: Path, options: Options) -> Recording:
    head = _header(path)
    has_duration = float(head[_DURATION]) > 0
    # edfio divides by the duration, which is 0 in a file of events.
    edf = _opened(path, head if has_duration else head[:244] + b"1".ljust(8) + head[252:])
    is_cut = library_messages.dismiss("Incomplete data record")
    if is_cut or edf.num_data_records < int(head[236:244]):
        warn_cut(path.name)
    if int(head[236:244]) < 0 or edf.num_data_records <= int(head[236:244]):
        library_messages.dismiss("header indicates")  # -1 stands for a number that is not known
    found = Collector(path.name)
    onsets, annotations = annotations_of(edf, path.name, options.encoding)
    origin = float(np.nan_to_num(onsets[:1]).sum())  # the fraction of a second of the start
    if told := re.fullmatch(rb"(\d\d)\D(\d\d)\D(\d\d)", head[176:184]):
        # The date is often blanked out, and so is the time where it reads 00.00.00.
        found.clock = 3600 * int(told[1]) + 60 * int(told[2]) + int(told[3]) + origin or None
    gaps = []
    for onset, duration, text in annotations:
        if duration and text.startswith(GAP):
            gaps.append((onset - origin, duration, text.removeprefix(GAP)))
        else:
            found.events.append((start := round(onset - origin, 9), text))
            found.phases += [(start, start + duration, text)] if duration > 0 else []
    if has_duration:
        _add_signals(found, edf, onsets - origin if edf.reserved[3:5] == "+D" else None, gaps)
    elif edf.signals:
        labels = ", ".join(signal.label for signal in edf.signals)
        warn(f"The records of {path.name} have no duration, so these were left out: {labels}.")
    if edf.reserved[3:4] == "+" and (sex := re.match(r"\S+ ([MF]) ", head[8:88].decode("latin-1"))):
        found.subject_field("sex", {"M": "male", "F": "female"}[sex[1]])
    return found.recording()


def _header(path: Path) -> bytes:
    """The header, with its numbers as the standard spells them: no decimal commas, no NULs."""
    with path.open("rb") as file:
        head = bytearray(file.read(256))
        count = int(head[252:256].strip(b"\0"))
        check_counts(path.name, count)
        head += file.read(256 * max(count, 0))
    if len(head) < 256 * (count + 1):
        raise SigmanError(f"{path.name} ends within its header. Copy it again.")
    ranges, lengths = ((256 + a * count, 256 + b * count) for a, b in ((104, 136), (216, 224)))
    for first, stop in ((184, 192), (236, 256), ranges, lengths):
        head[first:stop] = head[first:stop].translate(bytes.maketrans(b",\0", b". "))
    return bytes(head)


def _opened(path: Path, head: bytes) -> Any:
    import edfio

    with path.open("rb") as file:
        source: Any = path.absolute() if file.read(len(head)) == head else head + file.read()
    if head.startswith(_BDF):
        return edfio.read_bdf(source, header_encoding="latin-1")
    return edfio.read_edf(source, lazy_load_data=False, header_encoding="latin-1")


def _add_signals(
    found: Collector, edf: Any, onsets: Floats | None, gaps: list[tuple[float, float, str]]
) -> None:
    """`onsets` are those of the data records, if they need not follow each other."""
    onsets = np.zeros(1) if onsets is None or not len(onsets) else onsets
    pauses = np.diff(onsets) - edf.data_record_duration
    if not (pauses >= -1e-6).all():
        raise SigmanError(
            f"The data records of {found.name} overlap, or do not say when they start. "
            "Export it again."
        )
    firsts = np.append(0, np.flatnonzero(pauses > 1e-6) + 1)
    for signal in edf.signals:
        label, rate = _as_written(signal.label), signal.sampling_frequency
        if not signal.samples_per_data_record:
            warn(f"'{label}' has no samples in {found.name}, and was left out.")
            continue
        values, unit = _values_and_unit(signal, label, found.name)
        for onset, duration, _ in (gap for gap in gaps if gap[2] == signal.label):
            values[round(onset * rate) : round((onset + duration) * rate)] = np.nan
        if gaps and (known := np.flatnonzero(~np.isnan(values))).size:
            values = values[: known[-1] + 1]  # the last record was filled up
        parts = np.split(values, firsts[1:] * signal.samples_per_data_record)
        blocks = [
            Waveform(part, rate, start=onsets[first], unit=unit)
            for first, part in zip(firsts, parts, strict=True)
        ]
        found.blocks(label, blocks)
    if len(firsts) > 1:
        found.segments = [(onsets[first], f"Block {n}") for n, first in enumerate(firsts, 1)]


def _values_and_unit(signal: Any, label: str, name: str) -> tuple[Floats, str]:
    """Without a usable range, edfio gives the stored counts as if they were physical values."""
    try:
        spans = signal.physical_max - signal.physical_min, signal.digital_max - signal.digital_min
    except ValueError:
        spans = 0, 0
    if all(abs(span) > 0 for span in spans):
        return np.array(signal.data, dtype=float), _as_written(signal.physical_dimension)
    warn_unscaled(name, label, "has no usable range")
    return np.array(signal.digital, dtype=float), ""


def _as_written(text: str) -> str:
    """Some programs put UTF-8 where the standard has ASCII."""
    try:
        return text.encode("latin-1").decode("utf-8").strip("\0 ")
    except UnicodeError:
        return text.strip("\0 ")
