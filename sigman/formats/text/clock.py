"""Clock times and dates as seconds."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sigman.formats import library_messages
from sigman.formats.options import NeedsOption
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError

DAY_S = 86400.0
_DATE = r"\d{1,4}[-./] ?(?:\d{1,2}|[^\W\d]{3,9})[-./] ?\d{1,4}|\d{1,2} [^\W\d]{3,9}\.? \d{4}"
_DATE += r"|[^\W\d]{3,9}\.? \d{1,2},? \d{4}"
_CLOCK = re.compile(
    rf"(?:({_DATE})(?:,? +|T))?(?:(\d{{1,3}}):)?(\d{{1,3}}):(\d\d(?:[.,]\d+)?)"
    r" ?([ap]m)? ?(Z|UTC|[+-]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_FOUR_PARTS = re.compile(rf"((?:(?:{_DATE})(?:,? +|T))?\d\d?:\d\d:\d\d):(\d{{1,6}})")
_LONGEST_DAYS = 7


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell.strip()) or _FOUR_PARTS.fullmatch(cell.strip()))


def is_date(cell: str) -> bool:
    return bool(re.fullmatch(_DATE, cell.strip()))


def clock_seconds(cells: Sequence[str], time_unit: str | None, name: str) -> Floats:
    """Seconds since midnight or, with dates, since 1970. NaN for a cell that is no time."""
    matches = [_CLOCK.fullmatch(cell.strip()) for cell in _with_decimal_seconds(cells)]
    found = [match for match in matches if match]
    two_part = not any(match[2] for match in found)
    minutes_last = two_part and _minutes_last(found, time_unit, name)
    seconds = np.array([_of_day(match, minutes_last) if match else np.nan for match in matches])
    known = ~np.isnan(seconds)
    if dates := list(dict.fromkeys(match[1] for match in found if match[1])):
        days = dict(zip(dates, _days(dates, name), strict=True))
        seconds[known] += [DAY_S * days.get(match[1], np.nan) for match in found]
    else:
        period = 3600.0 if two_part and not minutes_last else DAY_S
        wraps = np.diff(seconds[known], prepend=-np.inf) < -0.75 * period
        seconds[known] += period * np.cumsum(wraps)
    return seconds


def _with_decimal_seconds(cells: Sequence[str]) -> Sequence[str]:
    """A fourth part, as in 09:00:00:01, counts hundredths, thousandths or a video's frames."""
    if not any(cell.count(":") == 3 for cell in cells[:9]):
        return cells
    matches = [_FOUR_PARTS.fullmatch(cell.strip()) for cell in cells]
    parts = [match[2] for match in matches if match]
    counts = [int(part) for part in parts]
    most = max(counts, default=0)
    are_frames = most and len(set(counts)) > most and (most, 0) in pairwise(counts)
    base = most + 1 if are_frames else 10 ** max(map(len, parts), default=0)
    return [
        match[1] + f"{int(match[2]) / base:.9f}"[1:] if match else cell
        for cell, match in zip(cells, matches, strict=True)
    ]


def _minutes_last(found: list[re.Match[str]], time_unit: str | None, name: str) -> bool:
    if any(match[1] or match[5] for match in found):
        return True
    if not found or any(len(match[4]) > 2 or int(match[3]) > 23 for match in found):
        return False
    if time_unit is None:
        raise NeedsOption(
            f"The time {found[-1][0]} in {name} could end in seconds or in minutes.",
            "time_unit",
            ("s", "min"),
        )
    return time_unit == "min"


def _of_day(match: re.Match[str], minutes_last: bool) -> float:
    hours, minutes, seconds = int(match[2] or 0), float(match[3]), float(match[4].replace(",", "."))
    if minutes_last:
        hours, minutes, seconds = int(minutes), seconds, 0.0
    if match[5]:
        hours = hours % 12 + 12 * (match[5].lower() == "pm")
    if (zone := match[6]) and zone[0] in "+-":
        minutes -= int(f"{zone[0]}1") * (60 * int(zone[1:3]) + int(zone[-2:]))
    return 3600 * hours + 60 * minutes + seconds


def _days(dates: list[str], name: str) -> list[float]:
    """Each date in days since 1970. Of day-first and month-first, the one in order is meant."""
    import pandas as pd

    readings = []
    for day_first in (False,) if re.match(r"\d{4}", dates[0]) else (True, False):
        with library_messages.listening():  # pandas remarks on the order that does not fit
            stamps = pd.to_datetime(dates, dayfirst=day_first, format="mixed", errors="coerce")
        if not stamps.isna().any():
            readings.append(((stamps - pd.Timestamp(0)) / pd.Timedelta(days=1)).tolist())
    if len({round(days[-1] - days[0]) for days in readings}) > 1:
        readings = [days for days in readings if np.ptp(days) <= _LONGEST_DAYS]
    if not readings:
        raise SigmanError(
            f"The dates in {name}, such as {dates[-1]}, cannot be told for certain. "
            "Save them as year-month-day."
        )
    return readings[0]
