"""EDF, EDF+ and BDF, continuous or not."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.collector import Collector, warn_cut
from sigman.formats.limits import check_counts
from sigman.formats.options import Options
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.model.recording import Recording
from sigman.model.waveform import Waveform

GAP = "Gap in "  # starts the annotation that stands for missing samples, which EDF cannot hold
_BDF = b"\xffBIOSEMI"


def is_edf(head: bytes) -> bool:
    dated = re.fullmatch(rb"[\d ]{2}\D[\d ]{2}\D..[\d ]{2}\D[\d ]{2}\D[\d ]{2}", head[168:184])
    return head[:8] in (b"0       ", _BDF) and bool(dated) and b"\n" not in head[:184]


def read(path: Path, options: Options) -> Recording:
    import edfio

    with path.open("rb") as file:
        head = file.read(256)
    check_counts(path.name, int(head[252:256]))
    edf: Any = (
        edfio.read_bdf(path.absolute(), header_encoding="latin-1")
        if head.startswith(_BDF)
        else edfio.read_edf(path.absolute(), lazy_load_data=False, header_encoding="latin-1")
    )
    if edf.num_data_records < int(head[236:244]):
        warn_cut(path.name)
    found = Collector(path.name)
    if told := re.fullmatch(rb"(\d\d)\D(\d\d)\D(\d\d)", head[176:184]):
        # The date is often blanked out, and so is the time where it reads 00.00.00.
        found.clock = float(3600 * int(told[1]) + 60 * int(told[2]) + int(told[3])) or None
    gaps = [each for each in edf.annotations if each.duration and each.text.startswith(GAP)]
    found.events = [(each.onset, each.text) for each in edf.annotations if each not in gaps]
    onsets = _record_onsets(edf, path.name) if edf.reserved[3:5] == "+D" else np.zeros(1)
    late = np.abs(np.diff(onsets) - edf.data_record_duration) > 1e-6
    firsts = np.append(0, np.flatnonzero(late) + 1)
    for signal in edf.signals:
        values, rate = np.array(signal.data, dtype=float), signal.sampling_frequency
        for gap in (each for each in gaps if each.text == GAP + signal.label):
            values[round(gap.onset * rate) : round((gap.onset + gap.duration) * rate)] = np.nan
        if gaps and (known := np.flatnonzero(~np.isnan(values))).size:
            values = values[: known[-1] + 1]  # the last record was filled up
        parts = np.split(values, firsts[1:] * signal.samples_per_data_record)
        unit = _as_written(signal.physical_dimension)
        blocks = [
            Waveform(part, rate, start=onsets[first], unit=unit)
            for first, part in zip(firsts, parts, strict=True)
        ]
        found.blocks(_as_written(signal.label), blocks)
    if late.any():
        found.segments = [(onsets[first], f"Block {n}") for n, first in enumerate(firsts, 1)]
    if edf.reserved[3:4] == "+" and (sex := re.match(r"\S+ ([MF]) ", head[8:88].decode("latin-1"))):
        found.subject_field("sex", {"M": "male", "F": "female"}[sex[1]])
    return found.recording()


def _as_written(text: str) -> str:
    """Some programs put UTF-8 where the standard has ASCII."""
    try:
        return text.encode("latin-1").decode("utf-8")
    except UnicodeError:
        return text


def _record_onsets(edf: Any, name: str) -> Floats:
    """When each data record starts, counted from the first. edfio has no public way to ask."""
    keeper = next(signal for signal in edf._signals if signal.label.endswith("DF Annotations"))
    records = np.asarray(keeper.digital).view(np.uint8).reshape(edf.num_data_records, -1)
    onsets = np.array([float(bytes(record).split(b"\x14")[0]) for record in records])
    if (np.diff(onsets) < edf.data_record_duration - 1e-6).any():
        raise SigmanError(f"The data records of {name} overlap in time. Export it again.")
    return onsets - onsets[0]
