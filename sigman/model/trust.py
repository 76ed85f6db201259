"""How far a beat's value can be trusted: it is sound, doubtful or missing.

A row's reason starts with one of these words where it only repeats what was said elsewhere.
"""

import re

DOUBTFUL = 0.5  # a point of lower quality stays out of averages until it is accepted

EXCLUDED = "excluded"  # by the user
UNUSABLE = "unusable"  # in a stretch that a check of the signal found
IN_DOUBT = "doubtful"  # computed from a doubtful point, or left out for being one
NEEDS = "needs"  # computed from a missing point

# How a doubt of a beat begins if it concerns only the intervals, which an edit can mend.
BEFORE_A_HOLE = "a long interval"
BEFORE_A_REMOVED = "a beat was removed by hand after this one"
IN_A_SPLIT = "two short intervals"

_PASSED_ON = (EXCLUDED, f"{UNUSABLE}: ", f"{IN_DOUBT} ", f"{NEEDS} ")


def passed_on(reason: str) -> bool:
    """Whether a reason comes from another point or from a stretch, and is settled there."""
    return reason.startswith(_PASSED_ON)


def doubt_from(name: str, reason: str) -> str:
    """The reason for doubting what comes from a doubtful point of the set `name`."""
    return reason if passed_on(reason) else f"{IN_DOUBT} {name}{f' ({reason})' if reason else ''}"


def first_cause(reason: str) -> str:
    """`needs Foot (no pulse)` gives `no pulse`, and `doubtful C (why)` gives `doubtful C: why`."""
    if parts := re.fullmatch(rf"({NEEDS}|{IN_DOUBT}) (.+?) \((.+)\)", reason):
        word, name, cause = parts.groups()
        return cause if word == NEEDS else f"{IN_DOUBT} {name}: {cause}"
    return reason.removeprefix(f"{UNUSABLE}: ")
