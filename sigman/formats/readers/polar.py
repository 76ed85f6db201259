"""Polar's `.hrm` files: the intervals between beats, or a heart rate every few seconds."""

import re
from pathlib import Path

import numpy as np

from sigman.formats.collector import Collector
from sigman.formats.options import Options
from sigman.formats.readers.intervals import add_beats
from sigman.formats.text import body, clock
from sigman.formats.text.decoding import Text, split_lines
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording

_EACH_BEAT, _LONGEST_STEP_S = 238, 120  # values of `Interval`


def is_hrm(lines: list[str]) -> bool:
    return "[Params]" in map(str.strip, lines[:3]) and any(
        line.startswith(("Interval=", "SMode=")) for line in lines
    )


def read(path: Path, options: Options) -> Recording:
    sections: dict[str, list[str]] = {}
    own: list[str] = []
    for line in filter(None, map(str.strip, split_lines(Text.read(path, options.encoding).data))):
        if title := re.fullmatch(r"\[(.*)\]", line):
            own = sections.setdefault(title[1], [])
        else:
            own.append(line)
    told = re.search(r"(?m)^Interval=(\d+)$", "\n".join(sections.get("Params", [])))
    step, rows = int(told[1]) if told else 0, [row.split()[0] for row in sections.get("HRData", [])]
    if not rows or not (step == _EACH_BEAT or 0 < step <= _LONGEST_STEP_S):
        raise SigmanError(
            f"{path.name} holds neither intervals nor heart rates. Export it with R-R data."
        )
    found, values = Collector(path.name), body.as_numbers(rows, None, set(), f"in {path.name}")
    if step == _EACH_BEAT:
        add_beats(found, values / 1000)
    else:
        warn(f"{path.name} holds a heart rate every {step} s and no beats, so it can give no HRV.")
        found.waveform("Heart rate", np.where(values > 0, values, np.nan), 1 / step, "bpm")
    stamps = [row.split()[0] for row in sections.get("IntTimes", [])]
    notes = dict(row.split(None, 1) for row in sections.get("IntNotes", []) if len(row.split()) > 1)
    laps = clock.clock_seconds(list(filter(clock.is_clock, stamps)), "s", path.name)
    found.events = [(t, notes.get(str(n), f"Lap {n}")) for n, t in enumerate(laps.tolist(), 1)]
    return found.recording()
