from typing import Annotated, Any

import numpy as np

import sigman
from sigman import dsp

from ._course import Course, Deflation, course_of, levelled, reading_table

Pressure = Annotated[float | None, sigman.Param(unit="mmHg", min=20, max=300)]
_PULSES = 5


@sigman.procedure(
    outputs=("Combined", "Combined plot"),
    needs=("cuff_oscillometric", "sound_level", "korotkoff_sounds", "auscultation"),
    title="Combined diastolic pressure (experimental)",
)
def cuff_combined(
    cuff: sigman.Waveform,
    pulses: Annotated[sigman.PointSet, sigman.Input(name="Cuff pulses")],
    oscillometric: Annotated[sigman.Table, sigman.Input(name="Cuff")],
    auscultatory: Annotated[sigman.Table | None, sigman.Input(name="Auscultation")] = None,
    systolic: Pressure = None,
    mean_pressure: Pressure = None,
) -> tuple[sigman.Table, sigman.Figure]:
    """Experimental: DBP = (MAP − f·SBP) / (1 − f), with f from the pulse's shape above SBP.

    f is the mean of five pulses in a hold 30 mmHg above SBP, over their maximum. In the study that
    proposed it, this was 9.5 ± 14.1 mmHg above the auscultatory DBP.

    Args:
        cuff: The cuff's pressure, with such a hold before the deflation.
        pulses: The pulses' peaks.
        oscillometric: The readings that give MAP.
        auscultatory: The readings that give SBP.
        systolic: An SBP to use in place of those.
        mean_pressure: A MAP to use in place of those.
    """
    if systolic is None and auscultatory is None:
        raise sigman.SigmanError("This needs SBP. Run cuff_auscultatory, or give it as systolic.")
    sigman.warn("The combined diastolic pressure is experimental.")
    course, rows, series = course_of(cuff), [], []
    for each in course.deflations:
        sbp, mean = (
            systolic or _at(auscultatory, "SBP", each),
            mean_pressure or _at(oscillometric, "MAP", each),
        )
        shape = _shape(course, each, pulses.times)
        f = shape.mean() / shape.max() if len(shape) else np.nan
        dbp = (mean - f * sbp) / (1 - f)
        note = (
            "no hold with five pulses"
            if not len(shape)
            else ""
            if 0 < dbp < mean
            else "no valid SBP and MAP"
        )
        values = {"SBP": sbp, "MAP": mean, "f": f, "DBP": np.nan if note else dbp}
        rows.append({"start": each.start, **values, "note": note})
        series.append(
            sigman.Series("line", np.linspace(0, 100, len(shape)), shape, label=f"f {f:.2f}")
        )
    return reading_table(rows), sigman.Figure(
        [sigman.Panel(series, x_label="Cycle (%)", y_label="mmHg")]
    )


def _at(table: Any, column: str, deflation: Deflation) -> float:
    rows = np.flatnonzero(np.abs(table["start"] - deflation.start) < 2)
    return float(table[column][rows[0]]) if len(rows) else np.nan


def _shape(course: Course, deflation: Deflation, times: np.ndarray) -> np.ndarray:
    """The average of the five pulses in a row that are most alike."""
    peaks = times[(times > deflation.hold_start + 2) & (times < deflation.start - 2)]
    if len(peaks) <= _PULSES:
        return np.empty(0)
    wave, feet = levelled(course.smooth, peaks)
    cycles = wave.at(feet[:-1, None] + np.diff(feet)[:, None] * np.arange(100) / 100)
    fives = dsp.neighbours(cycles, _PULSES // 2)
    spreads = fives.std(axis=2).mean(axis=1)
    return np.empty(0) if np.isnan(spreads).all() else fives[np.nanargmin(spreads)].mean(axis=1)
