"""EDF+. It has no missing values, so a gap is filled and an annotation says where."""

import math
from pathlib import Path

import numpy as np

from sigman.dsp.filters import runs
from sigman.formats.files import replacing
from sigman.formats.readers.edf import GAP
from sigman.formats.writers.common import (
    ascii_names,
    from_start,
    plain,
    plain_markers,
    warn_of_points,
)
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording

_DECIMALS = 7  # of a time: EDFlib counts in 100 ns
_LONGEST_LABEL = 512  # bytes, as far as EDFlib reads
_DRIFT = 1e-7  # the most that a rate may change, as a share
_LARGEST = 9_999_999  # what eight characters hold, with a sign
_SMALLEST = 2e-4  # a bound much nearer to 0 is written with an exponent, which does not fit


def write(recording: Recording, path: Path) -> list[Path]:
    import edfio

    warn_of_points(recording, "EDF")
    signals = list(recording.waveforms.values())
    start = min((signal.start for signal in signals), default=0.0)
    if start:
        warn(f"EDF starts at 0, so all times in {path.name} are moved by {-start:g} s.")
    duration = _record_duration([signal.rate for signal in signals])
    records = math.ceil(max((each.end - start for each in signals), default=0) / duration - 1e-6)
    notes = [
        edfio.EdfAnnotation(round(time - start, _DECIMALS), None, text.strip() or "Marker")
        for time, text in plain_markers(recording, "EDF", _LONGEST_LABEL)
    ]
    if not signals and not notes:
        raise SigmanError("EDF needs a waveform or a marker. Write points as .mat or .csv.")
    channels = []
    labels = ascii_names(recording.waveforms, 16, reserved="EDF Annotations")
    for label, signal in zip(labels, signals, strict=True):
        count = round(signal.rate * duration)
        values = from_start(signal, start)[: records * count]
        values = np.append(values, np.full(records * count - len(values), np.nan))
        known, rate = np.isfinite(values), count / duration
        gaps = np.round(runs(~known) / rate, _DECIMALS).tolist()
        notes += [edfio.EdfAnnotation(a, round(b - a, _DECIMALS), GAP + label) for a, b in gaps]
        low, high = (float(f(values[known])) if known.any() else 0.0 for f in (np.min, np.max))
        channels.append(
            edfio.EdfSignal(
                np.where(known, values, low),
                rate,
                label=label,
                physical_dimension=plain(signal.unit)[:8],
                physical_range=_bounds(label, low, high),
            )
        )
    edf = edfio.Edf(
        channels, annotations=notes, data_record_duration=duration if channels else None
    )
    with replacing(path) as temporary:
        edf.write(temporary)
        if duration % 1:
            sample_bytes = sum(2 * each.samples_per_data_record for each in channels)
            _round_onsets(temporary, edf.bytes_in_header_record, sample_bytes, records)
    return [path]


def _round_onsets(path: Path, header_bytes: int, sample_bytes: int, records: int) -> None:
    """edfio writes a record's onset as 3.0000599999999995, which EDFlib cuts short and refuses."""
    record_bytes = (path.stat().st_size - header_bytes) // records
    with path.open("rb+") as file:
        for number in range(records):
            file.seek(place := header_bytes + number * record_bytes + sample_bytes)
            notes = file.read(record_bytes - sample_bytes)
            onset, mark, rest = notes.partition(b"\x14")
            rounded = np.format_float_positional(float(onset), _DECIMALS, trim="-", sign=True)
            file.seek(place)
            file.write((rounded.encode("ascii") + mark + rest).ljust(len(notes), b"\0"))


def _bounds(label: str, low: float, high: float) -> tuple[float, float]:
    """A range around the values that the header can write."""
    if max(-low, high) > _LARGEST:
        raise SigmanError(
            f"The values of '{label}' are too large for EDF. Scale them, or use .mat."
        )
    step = 10.0 ** -max(6 - len(str(int(max(-low, high)))), 0)
    bottom, top = round((low // step - 1) * step, 6), round((high // step + 2) * step, 6)
    bottom = -_SMALLEST if abs(bottom) < _SMALLEST else bottom
    top = _SMALLEST if abs(top) < _SMALLEST else top
    if 0 < high - low < (top - bottom) / 256:
        warn(f"'{label}' varies too little for EDF to hold it well. Scale it, or use .mat.")
    return bottom, top


def _record_duration(rates: list[float]) -> float:
    """A length that holds a whole number of samples at every rate, and fits its header field."""
    slowest = min(rates, default=1.0)
    by_samples = (
        round(count / slowest, 5) for count in range(math.ceil(slowest), 99 * math.ceil(slowest))
    )
    for duration in (*range(1, 11), *by_samples):
        counts = np.multiply(rates, duration)
        if (
            len(f"{duration:.8g}") <= 8
            and (np.abs(counts - counts.round()) <= _DRIFT * counts).all()
        ):
            return duration
    raise SigmanError("EDF cannot hold these sampling rates together. Resample, or use .mat.")
