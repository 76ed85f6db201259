"""What the writers share."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from sigman.model.arrays import Floats
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.roles import EVENT_ROLES
from sigman.model.waveform import Waveform

_SPELT = str.maketrans(
    {"Δ": "delta ", "µ": "u", "μ": "u", "Ω": "ohm", "ł": "l", "Ł": "L", "·": "*"}
)


def markers_of(recording: Recording) -> list[tuple[float, str]]:
    sets = [points for points in recording.points.values() if points.role == "marker"]
    return sorted(pair for p in sets for pair in zip(p.times.tolist(), p.labels, strict=True))


def plain_markers(recording: Recording, kind: str, most_bytes: int) -> list[tuple[float, str]]:
    """The markers for a format whose labels are one short line of UTF-8."""
    markers, changed = [], []
    for time, label in markers_of(recording):
        line = re.sub(r"[\x00-\x1f\x7f]+", " ", label).encode(errors="replace")
        markers.append((time, text := line[:most_bytes].decode(errors="ignore")))
        changed += [time] * (text != label)
    if changed:
        warn(
            f"A label in {kind} is one line of at most {most_bytes} bytes, so {len(changed)} "
            f"changed, the first at {changed[0]:g} s. To keep them as they are, use .mat or .csv."
        )
    return markers


def warn_of_points(recording: Recording, kind: str) -> None:
    if left := [n for n, each in recording.points.items() if each.role not in EVENT_ROLES]:
        warn(f"{kind} holds no point sets, so {', '.join(left)} stayed out. Use .mat or .csv.")


def from_start(signal: Waveform, start: float) -> Floats:
    """The samples from an earlier `start` on, with a gap before the signal's own."""
    lead = (signal.start - start) * signal.rate
    if abs(lead - round(lead)) > 0.01:
        shift = 1000 * (round(lead) - lead) / signal.rate
        warn(f"'{signal.name}' was moved by {shift:.3g} ms, to start on a sample of the file.")
    return np.concatenate([np.full(round(lead), np.nan), signal.values])


def ascii_names(names: Iterable[str], width: int, reserved: str = "") -> list[str]:
    """Names that differ, for a header that holds only so many plain letters."""
    short: list[str] = []
    for name in names:
        text = base = plain(name)[:width].strip() or "Channel"
        while text in (*short, reserved):
            text = f"{base[: width - 3]} {len(short) + 1}" if text == base else text[:-1] + "x"
        short.append(text)
    return short


def plain(text: str) -> str:
    spelt = unicodedata.normalize("NFKD", text.translate(_SPELT)).encode("ascii", "ignore").decode()
    return re.sub(r"[^ -~]", " ", spelt)


def paths_beside(path: Path, names: Iterable[str]) -> list[Path]:
    """A file for each name; `path` itself if there is only one."""
    paths: list[Path] = []
    for name in names:
        stem = f"{path.stem}_" + re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)
        while stem.casefold() in (each.stem.casefold() for each in paths):
            stem += "_"
        paths.append(path.with_name(stem + path.suffix))
    return [path] if len(paths) == 1 else paths
