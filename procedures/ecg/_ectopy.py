"""Which beats do not come from the sinus node, by their timing and their shape together.

Each is judged against this heart's own variation, so that breathing makes no ectopic beat in a
young heart, and a slightly early one shows in a rigid rhythm.
"""

import numpy as np

from sigman import dsp

from ._qrs import Floats
from ._shapes import Flags

# Shape, as the distance from the usual complex over that complex's size.
_LEARNT_OVER = 300  # beats; longer than most runs of ventricular beats
_ODD, _FAR = 0.3, 0.7
_OVER_NOISE = 3.5  # of the distances of the ordinary beats around
_WIDER = 1.25  # in bluntness, than the ordinary beats
_KIN = 0.6  # two odd beats are of one kind if they are this much nearer to each other
_EARLY_KIN = 0.4  # the share of a kind that must come early

# Timing, as logarithms of the ratios of intervals.
_STEPS_AROUND = 30
_OVER_USUAL_STEP = 5.0  # from one sinus interval to the next
_LEAST_EARLY, _ABRUPT, _SURELY_EARLY = 0.1, 0.15, 0.22
_HINT = 0.5  # of what makes a beat early: enough if its shape is odd too

# Runs. One that is longer than a salvo must be a tachycardia, of 100 a minute or more.
_SINUS_LEARNT_OVER, _SALVO_BEATS = 12, 4
_TACHYCARDIA_S, _LONGEST_RUN_S = 0.6, 120.0


def ectopic_beats(
    times: Floats, shapes: Floats, lined_up: Flags, bluntness: Floats
) -> tuple[Flags, Flags]:
    """Which beats are ectopic by their timing or their kind, and which only by their own shape."""
    before = np.log(np.maximum(np.diff(times, prepend=np.nan), 1e-3))
    after = np.append(before[1:], np.nan)
    distances, odd = _odd_shapes(shapes, ~(before < dsp.local_median(before, 10)))
    if not odd.any() and not (np.diff(before) < -_LEAST_EARLY).any():
        return odd, odd
    suspect = odd | (np.fmin(np.roll(before, 1), after) - before > _ABRUPT)
    sinus = np.where(suspect | np.roll(suspect, 1), np.nan, before)
    usual = _filled(dsp.local_median(sinus, 5), before)
    steps = np.abs(np.diff(sinus, prepend=np.nan))
    step = _filled(dsp.local_median(steps, _STEPS_AROUND), np.full(len(times), np.inf))
    limit = np.clip(_OVER_USUAL_STEP * step, _LEAST_EARLY, _SURELY_EARLY)
    sooner = np.minimum(usual, np.roll(before, 1)) - before
    # A slight one must also reset the sinus node, which makes the next cycle the longer for it.
    reset = after > np.maximum(usual, np.roll(before, 1))
    early = (np.minimum(sooner, after - before) > limit) & (reset | (sooner > _ABRUPT))
    hinted = np.fmax(sooner, (after - before) / 2) > _HINT * limit
    ectopic = early | _runs(times, before, sinus, limit) | (odd & hinted)
    ectopic |= _of_an_early_kind(shapes, odd, distances, hinted)
    in_a_run = np.roll(odd, 1) & np.roll(odd, -1)
    wide = bluntness > _WIDER * np.median(bluntness[~odd] if not odd.all() else bluntness)
    return ectopic, odd & (distances > _FAR) & wide & ~(lined_up & in_a_run)


def _filled(values: Floats, otherwise: Floats) -> Floats:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else otherwise


def _odd_shapes(shapes: Floats, late: Flags) -> tuple[Floats, Flags]:
    """Each complex's distance from the usual one, and whether that is more than noise explains.

    Where many beats are ectopic, the `late` ones are the normal.
    """
    distances = np.empty(len(shapes))
    for part in np.array_split(np.arange(len(shapes)), -(-len(shapes) // _LEARNT_OVER)):
        models = part[late[part]] if late[part].any() else part
        usual = np.sort(shapes[models[:: len(models) // 40 + 1]], axis=0)
        distances[part] = _distances(shapes[part], usual[len(usual) // 2])
    if distances.max() < _ODD:
        return distances, distances > _ODD
    # Posture changes the shape within those beats, so the ordinary ones nearby have a say too.
    ordinary = distances <= np.maximum(_ODD, 1.5 * _around(distances, late, _LEARNT_OVER // 3))
    if ordinary.any():
        nearby = dsp.local_median(shapes[ordinary], 4)
        place = np.minimum(np.cumsum(ordinary), len(nearby)) - 1
        distances = np.minimum(distances, _distances(shapes, nearby[np.maximum(place, 0)]))
    noise = _around(distances, ordinary, 10)
    return distances, distances > np.maximum(_ODD, _OVER_NOISE * noise)


def _around(values: Floats, among: Flags, each_side: int) -> Floats:
    """At each beat, the median of the nearest of some."""
    medians = np.full(len(values), np.nan)
    medians[among] = dsp.local_median(values[among], each_side)
    return _filled(medians, values)


def _distances(shapes: Floats, usual: Floats) -> Floats:
    size = np.maximum(np.linalg.norm(usual, axis=-1), np.finfo(float).tiny)
    return np.linalg.norm(shapes - usual, axis=-1) / size


def _of_an_early_kind(shapes: Floats, odd: Flags, distances: Floats, hinted: Flags) -> Flags:
    """Which odd beats have kin that tend to come early.

    So a late ventricular beat is known by its early kin, and a bundle branch block that comes and
    goes is not taken for one. Of a run only the first beat has a say, as only it can be early.
    """
    ectopic, leads = np.zeros(len(shapes), dtype=bool), ~np.roll(odd, 1)
    rows = np.flatnonzero(odd)
    for part in np.array_split(rows, len(rows) // _LEARNT_OVER + 1):
        products = shapes[part] @ shapes[part].T
        powers = np.diag(products)
        apart = (powers[:, None] + powers - 2 * products) / np.maximum(powers, np.finfo(float).tiny)
        voters = (apart < (_KIN * np.minimum(distances[part], 1)[:, None]) ** 2) & leads[part]
        early = (voters & hinted[part]).sum(axis=1)
        ectopic[part] = (early > 1) & (early > _EARLY_KIN * voters.sum(axis=1))
    return ectopic


def _runs(times: Floats, before: Floats, sinus: Floats, limit: Floats) -> Flags:
    """Runs of early beats. They start and stop at once, while the sinus node takes its time."""
    in_run = np.zeros(len(times), dtype=bool)
    change = np.diff(before, prepend=np.nan)
    for first in np.flatnonzero(change < -np.minimum(limit, _ABRUPT)).tolist():
        recent = slice(max(first - _SINUS_LEARNT_OVER, 0), first)
        earlier = np.sort(sinus[recent][~np.isnan(sinus[recent]) & ~in_run[recent]])
        if in_run[first] or not len(earlier):
            continue
        usual = min(earlier[len(earlier) // 2], before[first - 1])
        following = before[first : np.searchsorted(times, times[first] + _LONGEST_RUN_S)]
        count = int((following >= usual - min(limit[first], _ABRUPT)).argmax())
        if not count:
            continue
        if count <= _SALVO_BEATS:
            is_run = min(usual - before[first], change[first + count]) > max(limit[first], _ABRUPT)
        else:
            run, slowing = np.sort(following[:count]), following[count] - following[count - 3]
            fast = run[-1 - count // 10] < np.log(_TACHYCARDIA_S)
            is_run = fast and min(usual - run[count // 2], slowing) > _SURELY_EARLY
        in_run[first : first + count] = is_run
    return in_run
