"""Finding QRS complexes in one unbroken stretch of ECG.

As in Pan and Tompkins (1985), the candidates are the peaks of the band-passed signal's energy.
In place of their running thresholds, each candidate is weighed by its size and by its likeness to
the usual complex, and the sequence with the most evidence and the most plausible rhythm is taken.
In a clean signal the evidence outweighs any rhythm; in noise, the rhythm decides.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sigman import dsp

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

BAND_HZ = (9.0, 38.0)
BROAD_BAND_HZ = (5.0, 15.0)  # wide ventricular complexes; heeded only where the signal is clean
QRS_S = 0.08
REFRACTORY_S = 0.2
T_WAVE_S = 0.38  # a smaller, unlike deflection this near to a beat is its T or P wave
LONGEST_RR_S = 2.0  # every stretch of this length holds a beat
WORKING_RATE = 200.0
_ALIGN_S = 0.04
_TEMPLATE_BEATS = 300
_RHYTHM_SPREAD = 0.15
_FAINTEST = 0.27  # of the usual complex
_OVER_BACKGROUND = 2.7
_BROAD_SHARE = 0.75
_CLEAN_RATIO = 4.5
_SIZE_WEIGHT, _SHAPE_WEIGHT, _RHYTHM_COST, _T_WAVE_COST = 4.8, 4.0, 2.5, 2.5
_ALIKE = 0.8


@dataclass(frozen=True)
class Complexes:
    times: Floats  # from the stretch's first sample
    evidence: Floats  # for a beat, roughly as log odds
    clarity: Floats  # how many times each stands above the background


def find_complexes(values: Floats, rate: float) -> Complexes:
    from scipy.signal import find_peaks

    factor = max(int(rate // WORKING_RATE), 1)
    coarse = values[: len(values) // factor * factor].reshape(-1, factor) @ np.full(
        factor, 1 / factor
    )
    rate, offset = rate / factor, (factor - 1) / 2 / rate
    # Mirroring keeps a complex at the very edge whole, and hum from making a step there.
    pad = min(round(0.5 * rate), len(coarse) - 1)
    padded = np.pad(coarse - coarse[0], pad, "reflect")
    band = dsp.butterworth(padded, rate, BAND_HZ, "bandpass", 2)
    energy = _energy(band, rate)
    broad = _energy(dsp.butterworth(padded, rate, BROAD_BAND_HZ, "bandpass", 2), rate)
    peaks = find_peaks(energy, distance=max(round(0.1 * rate), 1))[0]
    # Near the edge a complex merges with its mirror image, and the peak may fall just outside.
    peaks = peaks[(peaks >= pad - 0.04 * rate) & (peaks < pad + len(coarse) + 0.04 * rate)]
    peaks = np.unique(np.clip(peaks, pad, pad + len(coarse) - 1))
    level, floor = _levels(energy[pad:-pad], peaks - pad, rate)
    kept = energy[peaks] > 0.08 * level
    peaks, level, floor = peaks[kept], level[kept], floor[kept]
    sizes, times = energy[peaks], (peaks - pad) / rate + offset
    _, broad_floor = _levels(broad[pad:-pad], peaks - pad, rate)
    clarity = level / np.maximum(floor, 1e-3 * level)
    beats = np.flatnonzero(sizes > level / 2)
    evidence = np.zeros(len(peaks))
    for _ in range(2 if len(beats) else 0):
        likeness, shifts = _likeness(band, peaks, beats, clarity, rate)
        usual = np.interp(times, times[beats], dsp.local_median(sizes[beats], 5))
        broad_usual = np.interp(times, times[beats], dsp.local_median(broad[peaks][beats], 5))
        usual = np.minimum(usual, level)
        clean = np.clip(
            np.log(usual / np.maximum(broad_floor, 1e-3 * usual)) / np.log(_CLEAN_RATIO) - 0.3,
            0.1,
            1,
        )
        share = np.maximum(sizes / usual, _BROAD_SHARE * clean * broad[peaks] / broad_usual)
        evidence = _evidence(share, floor / usual, clean, likeness)
        aligned = times + shifts / rate
        beats = _best_sequence(
            aligned, evidence, sizes, likeness, _expected_rr(aligned, beats, likeness), clean
        )
        if not len(beats):
            break
    return Complexes(times[beats], evidence[beats], (clarity * sizes / level)[beats])


def _energy(band: Floats, rate: float) -> Floats:
    from scipy.ndimage import uniform_filter1d

    energy = uniform_filter1d(band * band, round(QRS_S * rate) | 1)
    return np.sqrt(np.maximum(uniform_filter1d(energy, round(QRS_S * rate / 2) | 1), 0))


def _levels(energy: Floats, peaks: Indices, rate: float) -> tuple[Floats, Floats]:
    """The height of the complexes around each peak, and that of the background between them."""
    width = min(round(LONGEST_RR_S * rate), len(energy))
    stretches = energy[: len(energy) // width * width].reshape(-1, width)
    middles = (np.arange(len(stretches)) + 0.5) * width
    level = dsp.local_median(stretches.max(axis=1), 2)
    floor = dsp.local_median(np.quantile(stretches[:, ::4], 0.3, axis=1), 1)
    return np.interp(peaks, middles, level), np.interp(peaks, middles, floor)


def _likeness(
    band: Floats, peaks: Indices, beats: Indices, clarity: Floats, rate: float
) -> tuple[Floats, Indices]:
    """Each candidate's best correlation with the usual complex, and the shift that gives it."""
    half, slack = round(0.1 * rate), round(_ALIGN_S * rate)
    around = band[peaks[:, None] + np.arange(-half - slack, half + slack + 1)]
    shapes = np.lib.stride_tricks.sliding_window_view(around, 2 * half + 1, axis=1)
    norms = np.sqrt(np.einsum("ijk,ijk->ij", shapes, shapes)) + np.finfo(float).tiny
    likeness, shifts = np.zeros(len(peaks)), np.zeros(len(peaks), dtype=np.intp)
    for part in np.array_split(np.arange(len(peaks)), -(-len(beats) // _TEMPLATE_BEATS)):
        first, stop = np.searchsorted(beats, [part[0], part[-1]])
        near = beats[max(first - _TEMPLATE_BEATS // 2, 0) : stop + _TEMPLATE_BEATS // 2]
        near = near[clarity[near] >= np.median(clarity[near])]
        template = np.median(shapes[near, slack] / norms[near, slack, None], axis=0)
        rows = slice(part[0], part[-1] + 1)
        fits = np.einsum("ijk,k->ij", shapes[rows], template) / norms[rows]
        likeness[rows] = fits.max(axis=1) / (np.linalg.norm(template) + np.finfo(float).tiny)
        shifts[rows] = fits.argmax(axis=1) - slack
    return likeness, np.where(likeness > _ALIKE, shifts, 0)


def _evidence(share: Floats, floor: Floats, clean: Floats, likeness: Floats) -> Floats:
    threshold = np.maximum(_FAINTEST, np.minimum(_OVER_BACKGROUND * floor, 0.7))
    by_size = _SIZE_WEIGHT * clean * np.log(np.minimum(share, 1) / threshold)
    by_shape = _SHAPE_WEIGHT * (np.maximum(likeness, 0.5) ** 2 - _ALIKE**2)
    # Where the signal is clean, an unlike complex is an ectopic beat and no reason for doubt.
    return by_size + np.where(by_shape < 0, by_shape * (1 - clean), by_shape)


def _expected_rr(times: Floats, beats: Indices, likeness: Floats) -> Floats:
    sure = beats[likeness[beats] >= np.minimum(dsp.local_median(likeness[beats], 20) - 0.1, 0.7)]
    sure = sure[np.diff(times[sure], prepend=-np.inf) > REFRACTORY_S]
    if len(sure) < 2:
        return np.ones(len(times))
    return np.interp(times, times[sure][1:], dsp.local_median(np.diff(times[sure]), 12))


def _best_sequence(
    times: Floats,
    evidence: Floats,
    sizes: Floats,
    likeness: Floats,
    expected: Floats,
    clean: Floats,
) -> Indices:
    """The candidates whose evidence, less the cost of their intervals, is greatest."""
    rows = np.flatnonzero(evidence > -4)
    if not len(rows):
        return rows
    depth = min(16, len(rows))
    earlier = rows[np.maximum(np.arange(len(rows))[:, None] - np.arange(1, depth + 1), 0)]
    intervals = times[rows, None] - times[earlier]
    ratio = np.log(np.maximum(intervals, 1e-3) / expected[rows, None])
    costs = _RHYTHM_COST * ratio**2 / (ratio**2 + (2 * _RHYTHM_SPREAD) ** 2)
    costs += np.maximum(ratio - np.log(2), 0) * 0.1 - _RHYTHM_COST * 0.25
    costs *= 1 - 0.6 * clean[rows, None]
    smaller = np.where(sizes[rows, None] < sizes[earlier], rows[:, None], earlier)
    contrast = np.abs(np.log(sizes[rows, None] / sizes[earlier]))
    costs += _T_WAVE_COST * (intervals < T_WAVE_S) * (contrast + (likeness[smaller] < _ALIKE))
    costs[intervals < REFRACTORY_S] = np.inf
    totals: list[float] = []
    links: list[int] = []
    best_far, far_link = 0.0, -1  # the best sequence that ends before the candidates in view
    for at, (gain, row) in enumerate(zip(evidence[rows].tolist(), costs.tolist(), strict=True)):
        if at > depth and totals[at - depth - 1] > best_far:
            best_far, far_link = totals[at - depth - 1], at - depth - 1
        best, link = best_far - (_RHYTHM_COST + 0.5 if far_link >= 0 else 0), far_link
        for back in range(min(depth, at)):
            if (total := totals[at - 1 - back] - row[back]) > best:
                best, link = total, at - 1 - back
        totals.append(best + gain)
        links.append(link)
    chosen, at = [], int(np.argmax(totals))
    while at >= 0:
        chosen.append(at)
        at = links[at]
    return rows[chosen[::-1]]
