"""What a reader must know about the beats behind each window's averages."""

from collections.abc import Iterator, Mapping

import numpy as np

import sigman

from ._averaging import Floats, Windows, beat_times

_FEWEST_COUNTING = 2 / 3  # of a window's beats
_MOST_ECTOPIC = _MOST_UNUSABLE = 0.1
_FILE_ENDS_S = 3.0
_DOUBTFUL = 0.5

PointSets = Mapping[str, sigman.PointSet]
_Finding = tuple[int, str, str, int, int]  # window, text, quantity, and the two numbers in the text


def window_notes(
    windows: Windows,
    quantities: PointSets,
    beat_sets: PointSets,
    cautions: Mapping[str, str] | None = None,
) -> list[str]:
    """For each window, parts like `SBP, DBP: 2 of 6 beats count (why)`, joined by semicolons.

    Args:
        cautions: What is to be said of a quantity in every window that has a value of it.
    """
    parts: list[list[str]] = [[] for _ in windows.starts]
    name = next((each for each in ("R", "Foot", *beat_sets) if each in beat_sets), None)
    for window, text in _of_the_beats(windows, beat_sets[name]) if name else ():
        parts[window].append(f"{name}: {text}")
    shared: dict[tuple[int, str], list[_Finding]] = {}
    for quantity, points in quantities.items():
        for finding in _of_a_quantity(windows, quantity, points, (cautions or {}).get(quantity)):
            shared.setdefault(finding[:2], []).append(finding)
    for (window, text), findings in shared.items():
        _, _, names, some, total = zip(*findings, strict=True)
        share = f"{min(some)} to {max(some)}" if min(some) < max(some) else min(some)
        parts[window].append(
            f"{', '.join(names)}: {text.replace('#', f'{share} of {max(total)}', 1)}"
        )
    filled = sum(
        (windows.holding(beat_times(each)) for each in quantities.values()), windows.starts * 0
    )
    return [
        "; ".join(each) or ("" if count else f"{name or 'Beats'}: none lies in this window")
        for each, count in zip(parts, filled, strict=True)
    ]


def _of_the_beats(windows: Windows, beats: sigman.PointSet) -> Iterator[tuple[int, str]]:
    lengths = windows.ends - windows.starts
    lost = _overlaps(windows, [*beats.gaps]).sum(axis=1)
    unusable = _overlaps(windows, [each[:2] for each in beats.unusable])
    spoilt = unusable.sum(axis=1) > _MOST_UNUSABLE * lengths
    for window in np.flatnonzero(spoilt | (lost > (1 - _FEWEST_COUNTING) * lengths)).tolist():
        why = beats.unusable[unusable[window].argmax()].reason if spoilt[window] else "a gap"
        seconds = min(lost[window], lengths[window])
        yield window, f"no beats in {seconds:.3g} of {lengths[window]:.3g} s ({why})"
    times = beat_times(beats)
    edges = [*times[:1], *times[-1:], *(edge for gap in beats.gaps for edge in gap)]
    if edges:  # the ends of a file cost up to a beat each, which is no problem
        seen = _overlaps(windows, [(min(edges), max(edges))])[:, 0]
        short = (lengths - seen > np.maximum(_MOST_UNUSABLE * lengths, _FILE_ENDS_S)) & (seen > 0)
        for window in np.flatnonzero(short).tolist():
            yield window, f"the recording covers only {seen[window]:.3g} of {lengths[window]:.3g} s"
    total = windows.holding(times)
    ectopic = windows.holding(times[np.array(beats.labels, dtype=object) == "ectopic"])
    for window in np.flatnonzero(ectopic > _MOST_ECTOPIC * total).tolist():
        yield window, f"{ectopic[window]} of {total[window]} beats are ectopic"


def _overlaps(windows: Windows, ranges: list[tuple[float, float]]) -> Floats:
    """The seconds that each window shares with each range."""
    starts, ends = np.reshape(ranges, (-1, 2)).T
    shared = np.minimum(windows.ends[:, None], ends) - np.maximum(windows.starts[:, None], starts)
    return np.maximum(shared, 0)


def _of_a_quantity(
    windows: Windows, name: str, points: sigman.PointSet, caution: str | None
) -> Iterator[_Finding]:
    times, missing = beat_times(points), points.missing
    counting = windows.holding(times)
    for window in np.flatnonzero(counting).tolist() if caution else ():
        yield window, str(caution), name, 0, 0
    doubtful = windows.holding(times[points.quality < _DOUBTFUL])
    for window in np.flatnonzero(doubtful).tolist():
        yield window, "# beats are doubtful, and included", name, doubtful[window], counting[window]
    if not missing or 0 < len(points) <= len(windows.starts) < len(missing) / 4:
        return  # it may be measured once a marker, and is then not meant to have more
    lacking, reasons = np.array(list(missing)), np.array(list(missing.values()), dtype=object)
    if len(times) and lacking[-1] > times[-1] and (len(lacking) < 2 or lacking[-2] < times[-1]):
        lacking, reasons = lacking[:-1], reasons[:-1]  # the end of the file cuts the last beat
    total = counting + windows.holding(lacking)
    unusable = windows.holding(lacking[[each.startswith("unusable") for each in reasons]])
    poor = (counting < _FEWEST_COUNTING * total) | (unusable > _MOST_UNUSABLE * total)
    for window in np.flatnonzero(poor).tolist():
        cause = points.commonest_cause(windows.starts[window], windows.ends[window])
        yield window, f"# beats count ({cause})", name, counting[window], total[window]
