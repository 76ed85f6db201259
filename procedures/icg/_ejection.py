"""What the searches for B, C and X share."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

import sigman
from sigman import dsp

Floats = NDArray[np.float64]
Shift = Annotated[float, sigman.Param(unit="ms", min=-150, max=150)]

RATE = 250.0  # of the rows that the ensembles are made of
NEIGHBOURS = 6  # on each side of a beat
GAP = "gap in dZ/dt"
_LONGEST_CYCLE_S = 2.0
_CHANCE_LIKENESS = 0.2  # a correlation that counts for nothing


@dataclass(frozen=True)
class Upright:
    """dZ/dt with ejection pointing up."""

    signal: sigman.Waveform
    sign: float

    @classmethod
    def of(cls, dzdt: sigman.Waveform) -> "Upright":
        return cls(dzdt, dsp.polarity(dzdt))

    def rows(self, starts: Floats, seconds: float, blur_s: float) -> Floats:
        return self.sign * dsp.smoothed_frames(
            self.signal, starts, seconds, blur_s=blur_s, rate=RATE
        )


def cycle_lengths(beats: sigman.Beats) -> Floats:
    """Each cycle's length. Where the next beat is unknown, its neighbours' only bounds a search."""
    lengths = beats.lengths
    lengths = np.where(np.isnan(lengths), dsp.local_median(lengths, 2), lengths)
    return np.minimum(lengths, _LONGEST_CYCLE_S)


def ensemble(rows: Floats, each_side: int = NEIGHBOURS) -> Floats:
    """The running median of the rows, each less its own level. A median keeps a step sharp."""
    rows = rows - rows.mean(axis=1, keepdims=True)
    return np.where(np.isnan(rows[:, :1]), np.nan, dsp.local_median(rows, each_side))


def best_column(scores: Floats) -> Floats:
    """Where each row is highest, between columns; NaN for a row with a gap or nothing allowed."""
    with np.errstate(invalid="ignore"):
        columns = dsp.vertex(scores, scores.argmax(axis=1))
    return np.where(np.isfinite(scores.max(axis=1)), columns, np.nan)


def shifted(times: Floats, shift_ms: float, name: str) -> Floats:
    """A shift fits one recording and a recipe may bring it to another, so it is always said."""
    if shift_ms:
        sigman.warn(
            f"{name} is moved by {shift_ms:+g} ms in every beat, as set by hand (shift_ms). "
            "If that was for another recording, put it back to 0."
        )
    return times + shift_ms / 1000


def doubts(
    likeness: Floats, intervals: Floats, name: str, tolerance_s: float
) -> tuple[Floats, list[tuple[NDArray[np.bool_], str]]]:
    """Each point's quality, and the cases that make it doubtful, judged by its neighbours."""
    departure = np.abs(intervals - dsp.local_median(intervals, NEIGHBOURS)) / tolerance_s
    by_time = 1 / (1 + departure**2)
    by_shape = np.clip((likeness - _CHANCE_LIKENESS) / (1 - _CHANCE_LIKENESS), 0, 1)
    return np.fmin(by_time, by_shape), [
        (by_shape < 0.5, "dZ/dt is unlike that of the beats around"),
        (
            by_time < 0.5,
            f"{name} is over {1000 * tolerance_s:g} ms from where its neighbours have it",
        ),
    ]
