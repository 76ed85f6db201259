"""BIDS physiological recordings: a table without headings, described by JSON files."""

import json
import math
import re
from pathlib import Path
from typing import Any

from sigman.formats.collector import Collector
from sigman.formats.options import NeedsOption, Options
from sigman.formats.text import body, layout, numbers
from sigman.formats.text.decoding import Text
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.wording import counted

_NAME = re.compile(r"(.*_)(physio|stim)\.tsv(\.gz)?", re.IGNORECASE)
_LEVELS = 4  # of folders: the kind of data, the session, the subject and the data set


def is_physio(path: Path) -> bool:
    return bool(_NAME.fullmatch(path.name) and (path.name.startswith("sub-") or sidecars_of(path)))


def sidecars_of(path: Path) -> list[Path]:
    """The JSON files that apply, the most general first. Their names hold part of the table's."""
    if not (name := _NAME.fullmatch(path.name)):
        return []
    entities, found = set(name[1].split("_")) | {name[2]}, []
    for folder in path.absolute().parents[:_LEVELS]:
        fitting = [f for f in folder.glob(f"*{name[2]}.json") if set(f.stem.split("_")) <= entities]
        found += sorted(fitting, key=lambda file: -len(file.name))
        if (folder / "dataset_description.json").exists():
            break
    return found[::-1]


def read(path: Path, options: Options) -> Recording:
    sidecars = sidecars_of(path)
    told = {key: value for file in sidecars for key, value in _described_in(file).items()}
    if not sidecars and not options.rate:
        raise NeedsOption(
            f"{path.name} lacks the JSON file with its names and rate. Put that beside it, or "
            "read it by its rate alone.",
            "rate",
        )
    text, names = Text.read(path, options.encoding), told.get("Columns")
    first = layout.split(text.lines[0], "\t")
    if not sidecars:
        warn(f"{path.name} lacks its JSON file, so its channels' names and start are not known.")
        names = [f"Column {at}" for at in range(1, len(first) + 1)]
    if not isinstance(names, list) or len(names) != len(first):
        raise SigmanError(
            f"{path.name} has {counted(len(first), 'column')}, and 'Columns' in "
            f"{sidecars[-1].name} does "
            "not name as many. Mend that list."
        )
    names = [str(name) for name in names]
    rate = _number(told, "SamplingFrequency", path) or options.required_rate(path.name)
    start = _number(told, "StartTime", path)
    span = text.offset(int(first == names)), len(text.data)  # some do write the headings
    columns = body.read_columns(text, span, "\t", [True] * len(names), options.decimal, names)
    found = Collector(path.name)
    for name, values in zip(names, columns, strict=False):
        unit = told[name].get("Units", "") if isinstance(told.get(name), dict) else ""
        unit = "" if numbers.is_missing(str(unit)) else str(unit)
        found.waveform(name, values, rate, unit, start)
    return found.recording()


def _described_in(sidecar: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(Text.read(sidecar).data))
    except (ValueError, TypeError):
        raise SigmanError(f"{sidecar} is no valid JSON description. Mend it.") from None


def _number(told: dict[str, Any], key: str, path: Path) -> float:
    value = numbers.number(str(told.get(key, 0)))
    if math.isnan(value):
        raise SigmanError(f"'{key}' must be a number in the JSON file of {path.name}. Mend it.")
    return value
