"""Spectra of per-beat series, taken at the beats' own times, so that no gap is filled in."""

import numpy as np

from ._manoeuvres import Floats

LF, HF = (0.04, 0.15), (0.15, 0.4)
LEAST_COVERAGE = 0.8


def transforms(
    times: Floats, lengths: Floats, series: list[Floats], segment_s: float
) -> tuple[Floats, np.ndarray]:
    """Frequencies, and for each whole segment and series a transform whose square is the density.

    As in Welch's method, the segments overlap by half or more, and are detrended and tapered.
    """
    whole = times[-1] + lengths[-1] - times[0]
    seconds = min(segment_s, whole)
    step = 0.01 / np.ceil(0.02 * seconds)  # the bands' edges fall between two frequencies
    frequencies, found = np.arange(step / 2, 0.5, step), []
    for start in times[0] + np.linspace(
        0, whole - seconds, int(np.ceil(2 * whole / seconds - 1 - 1e-9))
    ):
        inside = (times >= start) & (times < start + seconds)
        after, widths = times[inside] - start, lengths[inside]
        if widths.sum() >= LEAST_COVERAGE * seconds:
            taper, values = (
                np.sin(np.pi * after / seconds) ** 2,
                np.array([each[inside] for each in series]),
            )
            slopes, levels = np.polyfit(after, values.T, 1)
            values = (values - levels[:, None] - slopes[:, None] * after) * taper * widths
            scale = np.sqrt(2 / (taper**2 * widths).sum())
            found.append(scale * values @ np.exp(-2j * np.pi * after[:, None] * frequencies))
    return frequencies, np.array(found)


def within(frequencies: Floats, band: tuple[float, float]) -> np.ndarray:
    return (frequencies > band[0]) & (frequencies < band[1])
