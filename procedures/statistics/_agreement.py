"""The statistics of two methods that measure one thing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Z95 = 1.96


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else np.nan


def agreement(reference: Floats, method: Floats, subjects: np.ndarray) -> dict[str, float]:
    differences = method - reference
    bias, spread = differences.mean(), spread_of(differences, subjects)
    varies = np.ptp(reference) > 0 and np.ptp(method) > 0
    r = np.corrcoef(reference, method)[0, 1] if varies else np.nan
    return {
        "n": len(differences),
        "percentage_error": percent(Z95 * spread, abs(reference.mean() + method.mean()) / 2),
        "r": r,
        "r2": r**2,
        "bias": bias,
        "sd": spread,
        "lower_limit": bias - Z95 * spread,
        "upper_limit": bias + Z95 * spread,
    }


def spread_of(differences: Floats, subjects: np.ndarray) -> float:
    """The SD of single differences; with several a subject, that of Bland and Altman (2007)."""
    _, rows, counts = np.unique(subjects, return_inverse=True, return_counts=True)
    total, groups = len(differences), len(counts)
    if groups in (1, total):
        return float(differences.std(ddof=1))
    means = np.bincount(rows, differences) / counts
    within = ((differences - means[rows]) ** 2).sum() / (total - groups)
    between = (counts * (means - differences.mean()) ** 2).sum() / (groups - 1)
    typical_count = (total**2 - (counts**2).sum()) / ((groups - 1) * total)
    return float(np.sqrt(max(between - within, 0) / typical_count + within))


def directions(reference: Floats, method: Floats, least: float) -> tuple[np.ndarray, np.ndarray]:
    """From per-cent changes: which pairs count, and in which of those both went one way."""
    counted = np.abs(np.round(reference, 9)) > least
    return counted, counted & (np.sign(reference) == np.sign(np.round(method, 9)))


def quadrants(reference: Floats, method: Floats, zone: float) -> dict[str, float]:
    theirs, own = (
        np.sign(each) * (np.abs(np.round(each, 9)) > zone) for each in (reference, method)
    )
    left = theirs != 0
    counts = {"hits": left & (own == theirs), "misses": left & (own == -theirs)}
    counts |= {"no_response": left & (own == 0), "false_changes": ~left & (own != 0)}
    result: dict[str, float] = {}
    for name, pairs in counts.items():
        among = (left | (own != 0)) if name == "false_changes" else left
        result |= {name: int(pairs.sum()), f"{name}_percent": percent(pairs.sum(), among.sum())}
    return result


def signed_ranks(differences: Floats) -> dict[str, Any]:
    from scipy import stats

    differences = np.round(differences, 9)
    differences = differences[differences != 0]
    ranks = stats.rankdata(np.abs(differences))
    p = float(stats.wilcoxon(differences).pvalue) if len(differences) > 1 else np.nan
    return {
        "ranks_positive": float(ranks[differences > 0].sum()),
        "ranks_negative": float(ranks[differences < 0].sum()),
        "wilcoxon_p": p,
        "wilcoxon": "the methods differ"
        if p < 0.05
        else "no difference shown, which is not agreement",
    }
