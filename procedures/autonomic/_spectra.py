"""Spectra of per-beat series, taken at the beats' own times, so that no gap is filled in."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

import sigman

from ._manoeuvres import Floats

Edges = tuple[float, float]
Band = Annotated[Edges, sigman.Param(unit="Hz", min=0.003, max=3)]

LF, HF = (0.04, 0.15), (0.15, 0.4)
LEAST_COVERAGE = 0.8
SEGMENT_S = 300.0
_SHORTEST_S = {"VLF": 240.0, "LF": 120.0, "HF": 60.0}  # of a range
_HIGHEST_HZ = 0.5  # unless a band reaches further
_MOST_SPECTRA = 6


def transforms(
    times: Floats, lengths: Floats, series: list[Floats], segment_s: float, up_to_hz: float = 0.0
) -> tuple[Floats, np.ndarray]:
    """Frequencies, and for each whole segment and series a transform whose square is the density.

    As in Welch's method, the segments overlap by half or more, and are detrended and tapered.
    """
    whole = times[-1] + lengths[-1] - times[0]
    seconds = min(segment_s, whole)
    step = 0.01 / np.ceil(0.02 * seconds)  # the bands' edges fall between two frequencies
    frequencies, found = np.arange(step / 2, max(_HIGHEST_HZ, up_to_hz), step), []
    count = int(np.ceil(2 * whole / seconds - 1 - 1e-9))
    for start in times[0] + np.linspace(0, whole - seconds, count):
        inside = (times >= start) & (times < start + seconds)
        after, widths = times[inside] - start, lengths[inside]
        if widths.sum() >= LEAST_COVERAGE * seconds:
            taper = np.sin(np.pi * after / seconds) ** 2
            values = np.array([each[inside] for each in series])
            slopes, levels = np.polyfit(after, values.T, 1)
            values = (values - levels[:, None] - slopes[:, None] * after) * taper * widths
            scale = np.sqrt(2 / (taper**2 * widths).sum())
            found.append(scale * values @ np.exp(-2j * np.pi * after[:, None] * frequencies))
    return frequencies, np.array(found)


def within(frequencies: Floats, band: Edges) -> np.ndarray:
    return (frequencies > band[0]) & (frequencies < band[1])


def bands_of(lf: Edges, hf: Edges) -> dict[str, Edges]:
    if lf[1] > hf[0]:
        raise sigman.SigmanError("The LF band must end where the HF band starts, or below that.")
    return {"VLF": (0.0, lf[0]), "LF": lf, "HF": hf}


@dataclass(frozen=True)
class Spectrum:
    """A density up to half the heart rate, above which all is a mirror image.

    Attributes:
        bands: Those that the range is long enough for.
        note: Why there are not all.
    """

    frequencies: Floats
    density: Floats
    bands: dict[str, Edges]
    note: str = ""

    @classmethod
    def of(
        cls, times: Floats, lengths: Floats, values: Floats, bands: dict[str, Edges]
    ) -> "Spectrum":
        known = ~np.isnan(values + lengths)
        times, lengths, values = times[known], lengths[known], values[known]
        # The range's first and last intervals are cut by its edges.
        seconds = lengths.sum() + 2 * lengths.max(initial=0)
        if seconds < _SHORTEST_S["HF"]:
            return cls(times[:0], times[:0], {}, "too short for LF and HF")
        frequencies, segments = transforms(times, lengths, [values], SEGMENT_S, bands["HF"][1])
        if not len(segments):
            return cls(times[:0], times[:0], {}, "too many beats are left out for a spectrum")
        heard = frequencies < 0.5 / lengths.mean()
        held = {name: band for name, band in bands.items() if seconds >= _SHORTEST_S[name]}
        density = (np.abs(segments[:, 0]) ** 2).mean(axis=0)
        note = "" if "LF" in held else "too short for LF"
        return cls(frequencies[heard], density[heard], held, note)

    def power(self, band: str) -> float:
        if band not in self.bands or len(self.frequencies) < 2:
            return np.nan
        step = self.frequencies[1] - self.frequencies[0]
        return float(self.density[within(self.frequencies, self.bands[band])].sum() * step)

    def peak(self, band: str) -> float:
        """The frequency of the band's highest density."""
        inside = within(self.frequencies, self.bands.get(band, (0, 0)))
        return (
            float(self.frequencies[inside][self.density[inside].argmax()])
            if inside.any()
            else np.nan
        )


def spectra_panel(
    spectra: list[tuple[str, Spectrum]], bands: dict[str, Edges], y_label: str
) -> sigman.Panel:
    lines = []
    for label, each in [pair for pair in spectra if len(pair[1].frequencies)][:_MOST_SPECTRA]:
        shown = each.frequencies > 0.75 * bands["LF"][0]  # slower waves would dwarf the two bands
        named = label if len(spectra) > 1 else ""
        lines.append(
            sigman.Series("line", each.frequencies[shown], each.density[shown], label=named)
        )
    shades = [sigman.Series("vspan", bands[name], label=name) for name in ("LF", "HF")]
    return sigman.Panel(lines + shades, x_label="Frequency (Hz)", y_label=y_label)
