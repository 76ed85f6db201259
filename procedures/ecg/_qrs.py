"""Finding QRS complexes in one unbroken stretch of ECG.

As in Pan and Tompkins (1985, IEEE Trans Biomed Eng 32:230–236), the candidates are the peaks of
the band-passed signal's energy.

In place of their running thresholds, each candidate is weighed by its size and by its likeness to
the usual complex, and the sequence with the most evidence and the most plausible rhythm is taken.
In a clean signal the evidence outweighs any rhythm; in noise, the rhythm decides.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sigman import dsp

from ._bands import band_passed

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

BAND_HZ = (9.0, 38.0)
# For wide ventricular complexes. It is heeded only where the signal is clean.
BROAD_BAND_HZ = (5.0, 15.0)
# In place of the first where all complexes are so wide that they hardly show in it.
SLOW_BAND_HZ = (4.0, 16.0)
# And where movement, which is slower than a narrow complex, fills it.
FAST_BAND_HZ = (16.0, 45.0)
QRS_S = 0.08
REFRACTORY_S = 0.2
T_WAVE_S = 0.38  # a smaller, unlike deflection this near to a beat is its T or P wave
T_PEAK_S = 0.36  # after R, at the latest; hardly an ectopic beat comes sooner
T_BLUNTNESS = 1.5  # of the complex before
LONGEST_RR_S = 2.0  # every stretch of this length holds a beat
WORKING_RATE = 200.0

# Candidates. A size is the root of the energy, and clarity is a complex's over the background's.
_SMALLEST_CANDIDATE = 0.08  # of the complexes around
_BACKGROUND_QUANTILE = 0.3  # of the energy: at rest, more of the cycle than this is quiet
_CLEAN_RATIO = 4.5  # the clarity of a clean ECG
_CLEAR_ENOUGH = 8.0  # no other band is tried
_CLEARER = 1.2  # how much clearer another band must be to be taken
_FIRST_GUESS = 0.6  # of the complexes around: larger candidates are the first round's beats
_MOST_ROUNDS, _SETTLED = 5, 0.003  # the share of the beats that a last round may change

# Likeness: the correlation with the usual complex.
_TEMPLATE_HALF_S = 0.1
_ALIGN_S = 0.04  # how far a candidate may be shifted to fit
_TEMPLATE_BEATS = 300  # the shape drifts with posture, so it is learnt again this often
_FEW_BEATS = 40  # of more, only the clearer half makes the template
_ALIKE = 0.8
_TWIN = 0.85  # in likeness and in size

# Evidence, roughly as log odds. Size speaks for a beat above a threshold, and against it below.
_FAINTEST, _HIGHEST_THRESHOLD = 0.27, 0.7  # of the usual complex
_OVER_BACKGROUND = 2.7  # the threshold between those two
_BROAD_SHARE = 0.75  # what a size in the broad band counts for
_SIZE_WEIGHT, _SHAPE_WEIGHT = 4.8, 4.0
_CERTAIN = 6.0

# What an interval costs, in the same units.
_RHYTHM_COST, _T_WAVE_COST = 2.5, 2.5
_RHYTHM_SPREAD = 0.15  # of the expected interval, as a logarithm
_ON_TIME_BONUS = 0.25  # of the rhythm's cost, so that a faint beat on time is worth taking
_PAUSE_COST = 0.1  # grows beyond two cycles, so that a longer pause is never free
_SLOW_T_WAVE_COST = 7.5  # in the slow band, where a T wave stands nearly as tall as its complex
_MOST_SKIPPED = 16  # candidates between two beats


@dataclass(frozen=True)
class Complexes:
    times: Floats  # from the stretch's first sample
    lined_up: NDArray[np.bool_]  # it fits the usual complex, and its time is where it fits best
    evidence: Floats  # for a beat, roughly as log odds
    clarity: Floats  # how many times each stands above the background
    bluntness: Floats  # its slow content over its fast: high for a T wave, low for a spike
    crowded: NDArray[np.bool_]  # a twin was passed over for coming within the refractory time

    def take(self, which: NDArray[np.bool_] | Indices) -> "Complexes":
        return Complexes(*(column[which] for column in vars(self).values()))


@dataclass(frozen=True)
class _Candidates:
    band: Floats
    rate: float  # that of `band`
    t_wave_cost: float
    peaks: Indices
    times: Floats
    sizes: Floats
    level: Floats  # the height of the complexes around
    floor: Floats  # and of the background between them
    broad_sizes: Floats
    broad_floor: Floats

    def take(self, which: NDArray[np.bool_]) -> "_Candidates":
        band, rate, cost, *columns = vars(self).values()
        return _Candidates(band, rate, cost, *(column[which] for column in columns))


def find_complexes(values: Floats, rate: float) -> Complexes:
    found = _in_the_clearest_band(values, rate)
    if (t_waves := _tall_t_waves(found)).any():
        found = found.take(~t_waves)
    times, sizes, clarity = found.times, found.sizes, _clarity(found)
    beats, evidence = np.flatnonzero(sizes > found.level * _FIRST_GUESS), np.zeros(len(times))
    likeness, aligned = np.zeros(len(times)), times
    for _ in range(_MOST_ROUNDS if len(beats) else 0):  # each learns from the beats of the last
        likeness, shifts = _likeness(found.band, found.peaks, beats, clarity, found.rate)
        usual, broad_usual = (
            np.interp(times, times[beats], dsp.local_median(each[beats], 5))
            for each in (sizes, found.broad_sizes)
        )
        usual = np.minimum(usual, found.level)
        clean = _cleanness(usual, found.broad_floor)
        share = np.maximum(sizes / usual, _BROAD_SHARE * clean * found.broad_sizes / broad_usual)
        evidence = _evidence(share, found.floor / usual, clean, likeness)
        aligned, earlier = times + shifts / found.rate, beats
        expected = _expected_rr(aligned, beats, likeness)
        beats = _best_sequence(
            aligned, evidence, sizes, likeness, expected, clean, found.t_wave_cost
        )
        if not len(beats) or len(np.setxor1d(beats, earlier, True)) <= _SETTLED * len(beats):
            break
    twins = (likeness > _TWIN) & (sizes > _TWIN * found.level)
    twins[beats] = False
    return Complexes(
        aligned[beats],
        likeness[beats] > _ALIKE,
        evidence[beats],
        (clarity * sizes / found.level)[beats],
        (found.broad_sizes / sizes)[beats],
        np.diff(np.searchsorted(times[twins], times[beats]), append=twins.sum()) > 0,
    )


def _in_the_clearest_band(values: Floats, rate: float) -> _Candidates:
    found = _candidates(values, rate, BAND_HZ)
    if (clarity := _usual_clarity(found)) >= _CLEAR_ENOUGH:
        return found
    others = [_candidates(values, rate, band) for band in (SLOW_BAND_HZ, FAST_BAND_HZ)]
    clearest = max(others, key=_usual_clarity)
    return clearest if _usual_clarity(clearest) > _CLEARER * clarity else found


def _tall_t_waves(found: _Candidates) -> NDArray[np.bool_]:
    """Blunt waves that closely follow nearly every sharp one. Early beats do so only at times."""
    tall = np.flatnonzero(found.sizes > _FAINTEST * found.level)
    sizes, bluntness = found.sizes[tall], found.broad_sizes[tall] / found.sizes[tall]
    follows = np.diff(found.times[tall], prepend=-np.inf) < T_PEAK_S
    follows &= (bluntness > T_BLUNTNESS * np.roll(bluntness, 1)) & (sizes < np.roll(sizes, 1))
    t_waves = np.zeros(len(found.times), dtype=bool)
    if follows.any():
        paired = follows | np.roll(follows, -1)
        t_waves[tall] = follows & (dsp.local_median(paired.astype(float), 10) == 1)
    return t_waves


def _cleanness(usual: Floats, background: Floats) -> Floats:
    """From 0.1 in heavy noise, where shape and rhythm decide, to 1, where size does."""
    contrast = np.log(usual / np.maximum(background, 1e-3 * usual))
    return np.clip(contrast / np.log(_CLEAN_RATIO) - 0.3, 0.1, 1)


def _clarity(found: _Candidates) -> Floats:
    return found.level / np.maximum(found.floor, 1e-3 * found.level)


def _usual_clarity(found: _Candidates) -> float:
    clarity = np.sort(_clarity(found)[:: len(found.times) // 200 + 1])
    return float(clarity[len(clarity) // 2]) if len(clarity) else np.inf


def _candidates(values: Floats, rate: float, band_hz: tuple[float, float]) -> _Candidates:
    factor = max(int(rate // WORKING_RATE), 1)
    coarse, rate, offset = _means(values, factor), rate / factor, (factor - 1) / 2 / rate
    # Mirroring keeps a complex at the very edge whole, and hum from making a step there.
    pad = 2 * round(0.25 * rate)
    padded = np.pad(coarse, pad, "reflect")
    band = band_passed(padded, rate, band_hz)
    # Energies change slowly, so half the rate serves them.
    energy, broad = _smooth_root(_means(band * band, 2), rate / 2), _broad_energy(padded, rate)
    first, stop, slack = pad // 2, (pad + len(coarse)) // 2, 0.02 * rate
    peaks = dsp.peaks(energy, distance=round(0.05 * rate))
    # Near the edge a complex merges with its mirror image, and the peak may fall just outside.
    peaks = np.clip(peaks[(peaks >= first - slack) & (peaks < stop + slack)], first, stop - 1)
    level, floor = (
        _around(energy[first:stop], peaks - first, rate / 2, f) for f in (_tops, _backgrounds)
    )
    kept = energy[peaks] > _SMALLEST_CANDIDATE * level
    peaks, level, floor = peaks[kept], level[kept], floor[kept]
    broad_floor = _around(broad[first:stop], peaks - first, rate / 2, _backgrounds)
    times = (2 * peaks - pad) / rate + offset
    cost = _SLOW_T_WAVE_COST if band_hz == SLOW_BAND_HZ else _T_WAVE_COST
    return _Candidates(
        band, rate, cost, 2 * peaks, times, energy[peaks], level, floor, broad[peaks], broad_floor
    )


def _broad_energy(padded: Floats, rate: float) -> Floats:
    band = band_passed(_means(padded, 2), rate / 2, BROAD_BAND_HZ)
    return _smooth_root(band * band, rate / 2)


def _means(values: Floats, count: int) -> Floats:
    whole = values[: len(values) // count * count]
    return (
        (whole[::2] + whole[1::2]) / 2
        if count == 2
        else whole.reshape(-1, count) @ np.full(count, 1 / count)
    )


def _smooth_root(squares: Floats, rate: float) -> Floats:
    for seconds in (QRS_S, QRS_S / 2):
        width = round(seconds * rate) | 1
        squares = np.correlate(squares, np.full(width, 1 / width, squares.dtype), "same")
    return np.sqrt(squares, dtype=float)


def _around(energy: Floats, peaks: Indices, rate: float, of: Callable[[Floats], Floats]) -> Floats:
    """At each peak, a measure of the stretches around it."""
    width = min(round(LONGEST_RR_S * rate), len(energy))
    stretches = energy[: len(energy) // width * width].reshape(-1, width)
    return np.interp(peaks, (np.arange(len(stretches)) + 0.5) * width, of(stretches))


def _tops(stretches: Floats) -> Floats:
    return dsp.local_median(stretches.max(axis=1), 2)


def _backgrounds(stretches: Floats) -> Floats:
    ordered = np.sort(stretches[:, ::2], axis=1)
    return dsp.local_median(ordered[:, round(_BACKGROUND_QUANTILE / 2 * stretches.shape[1])], 1)


def _likeness(
    band: Floats, peaks: Indices, beats: Indices, clarity: Floats, rate: float
) -> tuple[Floats, Indices]:
    """Each candidate's best correlation with the usual complex, and the shift that gives it."""
    half, slack = round(_TEMPLATE_HALF_S * rate), round(_ALIGN_S * rate)
    around = sliding_window_view(band, 2 * (half + slack) + 1)[peaks - half - slack].astype(float)
    shapes = sliding_window_view(around, 2 * half + 1, axis=1)
    norms = np.sqrt(np.einsum("ijk,ijk->ij", shapes, shapes)) + np.finfo(float).tiny
    likeness, shifts = np.zeros(len(peaks)), np.zeros(len(peaks), dtype=np.intp)
    for part in np.array_split(np.arange(len(peaks)), -(-len(beats) // _TEMPLATE_BEATS)):
        first, stop = np.searchsorted(beats, [part[0], part[-1]])
        near = beats[max(first - _TEMPLATE_BEATS // 2, 0) : stop + _TEMPLATE_BEATS // 2]
        if len(near) > _FEW_BEATS:
            near = near[clarity[near] >= np.median(clarity[near])]
        near = near[:: len(near) // 60 + 1]
        template = np.sort(shapes[near, slack] / norms[near, slack, None], axis=0)[len(near) // 2]
        rows = slice(part[0], part[-1] + 1)
        fits = np.einsum("ijk,k->ij", shapes[rows], template) / norms[rows]
        likeness[rows] = fits.max(axis=1) / (np.linalg.norm(template) + np.finfo(float).tiny)
        shifts[rows] = fits.argmax(axis=1) - slack
    return likeness, np.where(likeness > _ALIKE, shifts, 0)


def _evidence(share: Floats, floor: Floats, clean: Floats, likeness: Floats) -> Floats:
    threshold = np.maximum(_FAINTEST, np.minimum(_OVER_BACKGROUND * floor, _HIGHEST_THRESHOLD))
    by_size = _SIZE_WEIGHT * clean * np.log(np.minimum(share, 1) / threshold)
    by_shape = _SHAPE_WEIGHT * (np.maximum(likeness, 0.5) ** 2 - _ALIKE**2)
    # Where the signal is clean, an unlike complex is an ectopic beat and no reason for doubt.
    return by_size + np.where(by_shape < 0, by_shape * (1 - clean), by_shape)


def _expected_rr(times: Floats, beats: Indices, likeness: Floats) -> Floats:
    """From the beats of the usual shape alone, or false ones would make room for more of theirs."""
    usual = dsp.local_median(likeness[beats], 20)
    sure = beats[likeness[beats] >= np.minimum(usual - 0.05, _ALIKE)]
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
    t_wave_cost: float,
) -> Indices:
    """The candidates whose evidence, less the cost of their intervals, is greatest."""
    rhythm_share = 1 - 0.6 * clean
    hopeless = -1.6 * _RHYTHM_COST * rhythm_share  # no rhythm makes up for less
    rows = np.flatnonzero(evidence > hopeless)
    if not len(rows):
        return rows
    # No sequence passes over a candidate that is certain, so only those since the last one count.
    certain = (evidence[rows] > _CERTAIN) & (np.diff(times[rows], prepend=-1) > T_WAVE_S)
    certain &= np.diff(times[rows], append=np.inf) > REFRACTORY_S
    # Nor is there anything to choose within a run of them.
    settled = certain & np.append(certain[1:], False) & np.append(False, certain[:-1])
    taken, rows, certain = rows[settled], rows[~settled], certain[~settled]
    places = np.arange(len(rows))
    last_certain = np.maximum.accumulate(np.where(certain, places, 0))
    depths = np.minimum(places - np.append(0, last_certain[:-1]), _MOST_SKIPPED)
    backs = np.arange(depths.sum()) - np.repeat(np.cumsum(depths) - depths, depths) + 1
    later, earlier = np.repeat(rows, depths), rows[np.repeat(places, depths) - backs]
    intervals = times[later] - times[earlier]
    costs = _rhythm_costs(intervals, expected[later]) * rhythm_share[later]
    smaller = np.where(sizes[later] < sizes[earlier], later, earlier)
    contrast = np.abs(np.log(sizes[later] / sizes[earlier])) + (likeness[smaller] < _ALIKE)
    costs += t_wave_cost * (intervals < T_WAVE_S) * contrast
    costs[intervals < REFRACTORY_S] = np.inf
    path = rows[_best_path(evidence[rows].tolist(), depths.tolist(), costs.tolist())]
    return np.sort(np.append(taken, path))


def _rhythm_costs(intervals: Floats, expected: Floats) -> Floats:
    """The cost levels off, so that an ectopic beat or a pause is unlikely but never ruled out."""
    ratio = np.log(np.maximum(intervals, 1e-3) / expected)
    surprise = ratio**2 / (ratio**2 + (2 * _RHYTHM_SPREAD) ** 2)
    beyond_two_cycles = np.maximum(ratio - np.log(2), 0)
    return _RHYTHM_COST * (surprise - _ON_TIME_BONUS) + beyond_two_cycles * _PAUSE_COST


def _best_path(gains: list[float], depths: list[int], costs: list[float]) -> list[int]:
    """Dynamic programming. `costs` holds, candidate by candidate, those of its `depths` links."""
    totals: list[float] = []
    links: list[int] = []
    cost, far, far_total = iter(costs), -1, 0.0  # the best path that ends out of a link's reach
    for at, (gain, depth) in enumerate(zip(gains, depths, strict=True)):
        if at > _MOST_SKIPPED and totals[at - _MOST_SKIPPED - 1] - _RHYTHM_COST > far_total:
            far = at - _MOST_SKIPPED - 1
            far_total = totals[far] - _RHYTHM_COST
        best, link = far_total, far
        for before in range(at - 1, at - 1 - depth, -1):
            if (total := totals[before] - next(cost)) > best:
                best, link = total, before
        totals.append(best + gain)
        links.append(link)
    path, at = [], int(np.argmax(totals))
    while at >= 0:
        path.append(at)
        at = links[at]
    return path[::-1]
