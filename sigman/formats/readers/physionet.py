"""WFDB records: a header, signal files, and annotation files."""

import contextlib
import re
from pathlib import Path
from typing import Any

from sigman.formats.collector import Collector, warn_cut, warn_unscaled
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.formats.text import numbers
from sigman.formats.text.decoding import as_utf8, split_lines
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.points import PointSet
from sigman.model.recording import Recording

MARKERS = "evt"  # the annotation file that Sigman writes markers to
_ANNOTATORS = ("atr", "qrs", "ari", "ecg", "wabp", "wqrs", "gqrs", "sqrs", "ann", "man", MARKERS)
_BYTES = {"8": 1, "80": 1, "16": 2, "61": 2, "160": 2, "24": 3, "32": 4, "212": 1.5}
_COMMENT = '"'
_DEFAULT_GAIN = 200  # what wfdb divides by where the header has none


def header_for(path: Path) -> Path | None:
    """The header of the record that `path` names or is a part of."""
    if not path.exists():
        header = Path(f"{path}.hea")
        return header if header.is_file() else None
    header = path.with_suffix(".hea")
    return header if path in parts_of(header) or _annotates(path, header) else None


def _annotates(path: Path, header: Path) -> bool:
    return path.suffix[1:] in _ANNOTATORS and header.is_file()


def parts_of(header: Path) -> list[Path]:
    """The signal files and segment headers that a header names."""
    if header.suffix.lower() != ".hea" or not header.is_file():
        return []
    with header.open("rb") as file:
        names = re.findall(r"(?m)^([^#\s/\\]+)\s", file.read(1 << 20).decode("latin-1"))
    own = [header.parent / each for name in names for each in (name, f"{name}.hea")]
    return [path for path in own if path != header]


def read(path: Path, options: Options) -> Recording:
    import wfdb

    record = str(path.resolve().with_suffix(""))
    if odd := [line[0] for line in _lines(path)[1:] if not line[0].isascii()]:
        raise SigmanError(
            f"{path.name} names the file {odd[0]}, but WFDB allows only plain letters in names. "
            "Rename it, also in the header."
        )
    header = wfdb.rdheader(record)
    check_counts(path.name, header.n_sig, header.n_sig * (header.sig_len or 0))
    found = Collector(path.name)
    try:
        if header.n_sig:
            data = wfdb.rdrecord(record, sampto=_whole_frames(path, header), smooth_frames=False)
            start = re.search(r"(?m)^start_s: (\S+)$", "\n".join(data.comments or []))
            origin = float(start[1]) if start else 0.0
            for at, values in enumerate(data.e_p_signal):
                line = _signal_line(path, header, data, at)
                label, (gain, _, unit) = line[8] or f"Channel {at + 1}", line[2].partition("/")
                if not numbers.number(gain.partition("(")[0] or "0"):
                    warn_unscaled(path.name, label, "has no gain")
                    values, unit = values * _DEFAULT_GAIN, "NU"
                rate, unit = data.fs * data.samps_per_frame[at], unit or data.units[at]
                found.waveform(label, values, rate, "" if unit == "NU" else unit, origin)
    except FileNotFoundError as error:
        name = Path(str(error.filename or error)).name
        raise SigmanError(f"{path.name} needs {name}. Put it in the same folder.") from None
    origin = min((signal.start for signal in found.waveforms.values()), default=0.0)
    for annotator in _ANNOTATORS:
        file = path.with_suffix(f".{annotator}")
        if file.is_file() and file not in parts_of(path):
            try:
                _add_annotations(found, wfdb.rdann(record, annotator), header.fs, origin)
            except (ValueError, IndexError):
                warn(f"{file.name} could not be read as annotations, and was left out.")
    with contextlib.suppress(AttributeError):
        for field, value in re.findall(r"(?i)<?\b(age|sex)>?: *(\w+)", " ".join(header.comments)):
            found.subject_field(field.lower(), value)
    return found.recording()


def _lines(header: Path) -> list[list[str]]:
    """The nine fields of each line. wfdb drops all but ASCII, and so would make V of µV."""
    lines = (line.split(None, 8) for line in split_lines(as_utf8(header.read_bytes())))
    kept = (line for line in lines if line and not line[0].startswith("#"))
    return [[field.strip() for field in line] + [""] * (9 - len(line)) for line in kept]


def _signal_line(path: Path, header: Any, data: Any, at: int) -> list[str]:
    if not hasattr(header, "seg_name"):
        return _lines(path)[at + 1]
    segments = (path.with_name(f"{name}.hea") for name in header.seg_name if name != "~")
    lines = [line for segment in segments for line in _lines(segment)[1:] if line[0] != "~"]
    name = (data.sig_name[at] or "").strip()
    fitting = (line for line in lines if line[8].encode("ascii", "ignore").decode().strip() == name)
    return next(fitting, ["", "", "1", *[""] * 5, name])


def _whole_frames(path: Path, header: Any) -> int | None:
    """How many frames the signal files hold, if fewer than the header says."""
    if hasattr(header, "seg_name") or not header.sig_len or set(header.fmt) - _BYTES.keys():
        return None
    frames = header.sig_len
    for name in set(header.file_name):
        own = [at for at, each in enumerate(header.file_name) if each == name]
        size = sum(_BYTES[header.fmt[at]] * (header.samps_per_frame[at] or 1) for at in own)
        available = (path.parent / name).stat().st_size - (header.byte_offset[own[0]] or 0)
        frames = min(frames, int(available / size))
    if frames == header.sig_len:
        return None
    warn_cut(path.name)
    return int(frames)


def _add_annotations(found: Collector, read: Any, rate: float, origin: float) -> None:
    times = origin + read.sample / (read.fs or rate)
    notes = [note.strip("\0") for note in read.aux_note]
    if read.extension == MARKERS:
        texts = [note.encode("latin-1").decode("utf-8", "replace") for note in notes]
        found.events += zip(times.tolist(), texts, strict=True)
    elif len(times):
        pairs = zip(read.symbol, notes, strict=True)
        labels = [note if sign == _COMMENT else f"{sign} {note}".strip() for sign, note in pairs]
        found.points[f"Annotations {read.extension}"] = PointSet(times, labels=labels)
