"""WFDB: a header, 32-bit samples, and the markers as an annotation file."""

import math
import re
import shutil
import tempfile
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path

import numpy as np

from sigman.formats.files import replacing
from sigman.formats.readers.physionet import MARKERS, parts_of
from sigman.formats.writers.common import (
    ascii_names,
    from_start,
    plain,
    plain_markers,
    warn_of_points,
)
from sigman.model.errors import SigmanError
from sigman.model.recording import Recording

_MISSING = -(1 << 31)
_MARKER_RATE = 10_000
_LONGEST_LABEL = 255  # bytes


def write(recording: Recording, path: Path) -> list[Path]:
    if not re.fullmatch(r"[A-Za-z0-9_-]+", path.stem):
        raise SigmanError(
            f"A WFDB name has only plain letters, digits, _ and -, unlike {path.stem}."
        )
    if not recording.waveforms:
        raise SigmanError("WFDB needs a waveform. Write points as .mat or .csv.")
    if (samples := path.with_suffix(".dat")).exists() and samples not in parts_of(path):
        raise SigmanError(f"WFDB would put its samples over {samples.name}. Choose another name.")
    warn_of_points(recording, "WFDB")
    signals, markers = (
        list(recording.waveforms.values()),
        plain_markers(recording, "WFDB", _LONGEST_LABEL),
    )
    start = min(signal.start for signal in signals)
    if markers and markers[0][0] < start:
        raise SigmanError("WFDB cannot hold a marker before the signals start. Use .mat or .edf.")
    rate, counts = _frames([signal.rate for signal in signals])
    columns = [from_start(signal, start) for signal in signals]
    frames = max(
        math.ceil(len(values) / count) for values, count in zip(columns, counts, strict=True)
    )
    lines, blocks = [f"{path.stem} {len(signals)} {rate:.12g} {frames}"], []
    names = ascii_names(recording.waveforms, 80)
    for name, signal, values, count in zip(names, signals, columns, counts, strict=True):
        largest = np.abs(values[np.isfinite(values)]).max(initial=0) or 1.0
        gain = 10.0 ** math.floor(9 - math.log10(largest))
        digital = np.full(frames * count, _MISSING, dtype="<i4")
        digital[: len(values)] = np.where(np.isfinite(values), np.round(values * gain), _MISSING)
        blocks.append(digital.reshape(frames, count))
        unit = re.sub(r"[^\w^?%/-]", "_", plain(signal.unit)) or "NU"
        checksum = int(digital.sum(dtype=np.int64)) % 65536
        lines.append(
            f"{path.stem}.dat 32x{count} {gain:f}(0)/{unit} 32 0 {digital[0]} {checksum} 0 {name}"
        )
    lines += [f"# start_s: {start!r}"] if start else []
    paths = [path, path.with_suffix(".dat"), path.with_suffix(f".{MARKERS}")]
    with ExitStack() as stack:
        stack.enter_context(replacing(path)).write_text("\n".join([*lines, ""]), encoding="ascii")
        stack.enter_context(replacing(paths[1])).write_bytes(np.hstack(blocks).tobytes())
        if markers:
            _write_markers(stack.enter_context(replacing(paths[2])), markers, start)
    if not markers:
        paths.pop().unlink(missing_ok=True)  # an earlier export's markers
    return paths


def _frames(rates: list[float]) -> tuple[float, list[int]]:
    """The rate of frames, and each channel's samples in one."""
    ratios = [Fraction(rate / min(rates)).limit_denominator(1000) for rate in rates]
    if any(
        abs(ratio * min(rates) / rate - 1) > 1e-9 for ratio, rate in zip(ratios, rates, strict=True)
    ):
        raise SigmanError("WFDB cannot hold these sampling rates together. Resample, or use .mat.")
    common = math.lcm(*(ratio.denominator for ratio in ratios))
    return min(rates) / common, [int(ratio * common) for ratio in ratios]


def _write_markers(path: Path, markers: list[tuple[float, str]], start: float) -> None:
    import wfdb

    # A comment at sample 0 is taken for a definition, so the earliest is at 1.
    samples = np.array([max(round((time - start) * _MARKER_RATE), 1) for time, _ in markers])
    notes = [text.encode().decode("latin-1") for _, text in markers]
    with tempfile.TemporaryDirectory() as folder:
        symbols = ['"'] * len(notes)
        wfdb.wrann(
            "m", MARKERS, samples, symbols, aux_note=notes, fs=_MARKER_RATE, write_dir=folder
        )
        shutil.copyfile(Path(folder) / f"m.{MARKERS}", path)
