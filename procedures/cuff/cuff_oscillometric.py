from typing import Annotated, Any, Literal

import numpy as np

import sigman
from sigman import dsp

from ._course import RATE, Course, Deflation, Floats, course_of, levelled, reading_table

Fraction = Annotated[float, sigman.Param(min=0.1, max=0.95)]
_SMOOTHING_MMHG = 6.0
_HIGH_PASS: dict[str, Any] = {"smooth": (1.0, "highpass", 2), "classic": (1.0, "highpass", 4)}
_FEWEST_PULSES = 10
_WEAKEST_MMHG = 0.15
_WIDEST_STEP_MMHG = 20.0


@sigman.procedure(
    outputs=("Cuff", "Cuff plot"),
    needs=("cuff_oscillations", "cuff_pulses"),
    title="Oscillometric pressure",
)
def cuff_oscillometric(
    cuff: sigman.Waveform,
    pulses: Annotated[sigman.PointSet, sigman.Input(name="Cuff pulses")],
    method: Literal["smooth", "classic"] = "smooth",
    criterion: Literal["fractions", "slopes"] = "fractions",
    systolic_fraction: Fraction = 0.55,
    diastolic_fraction: Fraction = 0.75,
) -> tuple[sigman.Table, sigman.Figure]:
    """SBP, MAP, DBP and HR for each deflation, from the heights of the cuff's pulses.

    Args:
        cuff: The cuff's pressure.
        pulses: The pulses' peaks.
        method: `smooth` drops pulses that are unlike their neighbours in height, and smooths the
            rest over the pressure. `classic` fits a polynomial of degree 6. Both high-pass at 1 Hz.
        criterion: Whether SBP and DBP lie at fractions of the envelope's maximum, or where it is
            steepest.
        systolic_fraction: The envelope's height at SBP.
        diastolic_fraction: And at DBP.
    """
    course, rows, panels = course_of(cuff), [], []
    fractions = (systolic_fraction, diastolic_fraction)
    for each in course.deflations:
        peaks = pulses.times[(pulses.times > each.start) & (pulses.times < each.end)]
        row: dict[str, Any] = {"start": each.start, "end": each.end} | dict.fromkeys(
            ("SBP", "MAP", "DBP", "HR"), np.nan
        )
        notes = each.warnings()
        if len(peaks) < _FEWEST_PULSES:
            notes.append("too few pulses for a reading")
        else:
            panels.append(_measure(course, each, peaks, (method, criterion, fractions), row, notes))
            _heed_gaps(cuff, course, each, row, notes)
        rows.append(row | {"peak": each.peak, "fall": each.fall, "note": "; ".join(notes)})
    return reading_table(rows), sigman.Figure(panels)


def _heed_gaps(
    cuff: sigman.Waveform,
    course: Course,
    deflation: Deflation,
    row: dict[str, Any],
    notes: list[str],
) -> None:
    """The envelope bridges missing pulses, but not further than it is smoothed."""
    times = np.arange(deflation.start, deflation.end, 1 / RATE)
    pressures = course.trend.at(times)
    matters = ~(pressures > row["SBP"] + _SMOOTHING_MMHG) & ~(
        pressures < row["DBP"] - _SMOOTHING_MMHG
    )
    for first, stop in dsp.runs(np.isnan(cuff.at(times))):
        if matters[first:stop].any():
            high, low = pressures[first], pressures[stop - 1]
            notes.append(
                f"a gap or an exclusion hides the pulses from {high:.0f} to {low:.0f} mmHg"
            )
            if high - low > 2 * _SMOOTHING_MMHG:
                row |= dict.fromkeys(("SBP", "MAP", "DBP"), np.nan)


def _measure(
    course: Course,
    deflation: Deflation,
    peaks: Floats,
    how: Any,
    row: dict[str, Any],
    notes: list[str],
) -> sigman.Panel:
    method, criterion, fractions = how
    wave, feet = levelled(course.smooth, peaks)
    wave = wave.with_values(dsp.butterworth(wave.values, RATE, *_HIGH_PASS[method]))
    pressures, heights = course.smooth.at(feet), wave.at(peaks) - wave.at(feet)
    known = ~np.isnan(pressures + heights)
    peaks, pressures, heights = peaks[known], pressures[known], heights[known]
    grid = np.arange(pressures.min(), pressures.max(), 0.1)
    usual = dsp.local_median(heights, 3)
    odd = np.abs(heights - usual) > 0.3 * usual + 0.1 * np.quantile(usual, 0.95)
    if method == "classic":
        envelope = np.polynomial.Polynomial.fit(pressures, heights, 6)(grid)
    else:
        weights = np.exp(-0.5 * ((grid[:, None] - pressures) / _SMOOTHING_MMHG) ** 2) * (
            ~odd + 1e-9
        )
        envelope = weights @ heights / weights.sum(axis=1)
    found = _pressures(grid, envelope, criterion, fractions, notes)
    inside = (pressures < np.nan_to_num(found["SBP"], nan=np.inf) + 10) & (
        pressures > np.nan_to_num(found["DBP"]) - 10
    )
    steps = np.abs(np.diff(pressures[inside & ~odd]))
    if (share := odd[inside].mean() if inside.any() else 1) > 0.15:
        notes.append("movement spoils some pulses")
    if (
        share > 0.35
        or len(steps) < 4
        or steps.max() > _WIDEST_STEP_MMHG
        or envelope.max() < _WEAKEST_MMHG
    ):
        notes.append("too few good pulses for a reading")
    else:
        strong = usual[:-1] > usual.max() / 2
        row |= found | {"HR": 60 / np.median(np.diff(peaks)[strong])}
    part = wave.crop(deflation.start, deflation.end)
    series = [
        sigman.Series("line", course.trend.at(part.times), part.values, label="pulses"),
        sigman.Series("scatter", pressures, heights, label="heights", beats=peaks),
        sigman.Series("line", grid, envelope, label="envelope"),
        *(sigman.Series("vline", [row[name]]) for name in found if not np.isnan(row[name])),
    ]
    title = ", ".join(f"{name} {row[name]:.0f}".replace("nan", "–") for name in found)
    return sigman.Panel(series, title=title, x_label="Cuff (mmHg)", y_label="Pulse (mmHg)")


def _pressures(
    grid: Floats, envelope: Floats, criterion: str, fractions: tuple[float, float], notes: list[str]
) -> dict[str, float]:
    from scipy.signal import find_peaks

    found, tops = dict.fromkeys(("SBP", "MAP", "DBP"), np.nan), find_peaks(envelope)[0]
    top = tops[envelope[tops].argmax()] if len(tops) else 0
    if not len(tops) or envelope[top] < 0.8 * envelope.max():
        notes.append("the pulses have no clear maximum")
        return found
    found["MAP"] = grid[top]
    sides = {
        "SBP": (1, "not pumped high enough for SBP"),
        "DBP": (-1, "not let down far enough for DBP"),
    }
    for (name, (way, why)), fraction in zip(sides.items(), fractions, strict=True):
        side, levels = envelope[top::way], grid[top::way]
        below = np.flatnonzero(side < fraction * side[0])
        if not len(below):
            notes.append(why)
        else:
            steepest = np.diff(side[: below[0] + 200]).argmin()
            found[name] = levels[below[0] if criterion == "fractions" else steepest]
    return found
