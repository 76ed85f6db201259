"""The notes that a multichannel impedance monitor writes beside its MATLAB file."""

import re
from pathlib import Path

from sigman.formats.collector import Collector
from sigman.formats.options import Options
from sigman.formats.text import numbers
from sigman.formats.text.decoding import HEAD_BYTES, Text, as_utf8, split_lines
from sigman.model.recording import Recording

_RATE = re.compile(r"\s*Sampling rate:\s*([\d.,]+)\s*(Hz)?\s*", re.IGNORECASE)
_NOTE = re.compile(r"\s*\d\d?:\d\d:\d\d\s+(\d+[.,]?\d*)\s+([^\d\s-].*?)\s*")


def is_notes(lines: list[str]) -> bool:
    return any(map(_RATE.fullmatch, lines)) and any(map(_NOTE.fullmatch, lines))


def _lines(path: Path) -> list[str]:
    with path.open("rb") as file:
        return split_lines(as_utf8(file.read(HEAD_BYTES)))


def _text_beside(path: Path) -> list[Path]:
    found = [path.with_suffix(suffix) for suffix in (".txt", ".TXT")]
    return [each for each in found if each.is_file()][:1] if path.suffix.lower() == ".mat" else []


def beside(path: Path) -> list[Path]:
    return [each for each in _text_beside(path) if is_notes(_lines(each))]


def rate_beside(path: Path) -> float | None:
    stated = [_RATE.fullmatch(line) for each in _text_beside(path) for line in _lines(each)]
    return next((numbers.number(match[1]) for match in stated if match), None)


def read_notes(path: Path, options: Options) -> Recording:
    found = Collector(path.name)
    for line in split_lines(Text.read(path, options.encoding).data):
        if match := _NOTE.fullmatch(line):
            found.events.append((numbers.number(match[1]), match[2]))
    return found.recording()
