"""The text files of OpenSignals, which records from BITalino and biosignalsplux."""

import json
from pathlib import Path

import numpy as np

from sigman.formats.collector import Collector
from sigman.formats.options import Options
from sigman.formats.text import body
from sigman.formats.text.decoding import Text
from sigman.formats.text.time_axis import Axis
from sigman.model.arrays import Floats, Indices
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.wording import counted

_COUNTER = "nSeq"


def is_export(lines: list[str]) -> bool:
    return lines[0].lstrip('#" ').startswith("OpenSignals Text File")


def read(path: Path, options: Options) -> Recording:
    text, found = Text.read(path, options.encoding), Collector(path.name)
    try:
        described = json.loads(text.lines[1].lstrip("# ")).values()
        devices = sorted(described, key=lambda device: device.get("position", 0))
        names = [str(name) for device in devices for name in device["column"]]
        rates = [float(device["sampling rate"]) for device in devices]
    except (ValueError, LookupError, TypeError, AttributeError):
        raise SigmanError(
            f"The second line of {path.name} does not describe its columns and rate. "
            "Export it again from OpenSignals."
        ) from None
    first = next((at for at, line in enumerate(text.lines) if line[:1] not in "#"), 3)
    span = text.offset(min(first, len(text.lines))), len(text.data)
    separator = next((mark for mark in "\t;," if mark in "".join(text.lines[first:])), "\t")
    numeric = [True] * len(names) + [False]  # each row ends in a tab
    columns = iter(body.read_columns(text, span, separator, numeric, options.decimal, names))
    for device, rate in zip(devices, rates, strict=True):
        own = {name: next(columns) for name in device["column"]}
        axis = Axis(0.0, rate, _positions(own.pop(_COUNTER, None), path.name))
        sensors = dict(zip(device.get("label", ()), device.get("sensor", ()), strict=False))
        for name, values in own.items():
            sensor = sensors.get(name, "RAW")
            is_named = not sensor.startswith(("RAW", "CUSTOM"))
            found.blocks(sensor if is_named else name, axis.blocks(values, ""))
    if not all(device.get("convertedValues") for device in devices):
        warn(f"{path.name} holds the converter's counts, so its channels have no unit.")
    return found.recording()


def _positions(counter: Floats | None, name: str) -> Indices | None:
    """Each row's sample, if the counter shows that some were lost on the way."""
    if counter is None or len(counter) < 2 or np.isnan(counter).any():
        return None
    steps = np.diff(counter)
    if (steps < 0).any():  # it starts again at 0, in a BITalino after 15
        steps %= 2 ** np.ceil(np.log2(max(counter.max(), 15) + 1))
    if (steps == 1).all():
        return None
    if steps.min() < 1 or np.median(steps) != 1:
        warn(f"The counter in {name} is out of order, so lost samples could not be found.")
        return None
    warn(f"{name} has lost at least {counted((steps - 1).sum(), 'sample')}, and has gaps there.")
    return np.append(0, np.cumsum(steps)).astype(np.intp)
