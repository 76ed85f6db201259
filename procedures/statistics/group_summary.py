from typing import Any

import numpy as np

import sigman

from ..averages._baseline import is_rest
from ..averages._factors import (
    DRAWS,
    disagreement,
    intervals,
    method_panels,
    row_of,
    stroke_volumes,
)
from ._rows import described, numbers, table_of, texts

_PLOTTED = ("HR", "MAP", "SV_Kubicek", "SV_Sramek", "CO", "TPR", "SBP", "DBP")
_MOST_PANELS = 6
_FEWEST_RESAMPLED = 4
_MOST_NAMED = 5
_GROUP_SHIFT = 0.08  # of the step between markers, so that error bars do not overlap


@sigman.procedure(title="Summary of a group")
def group_summary(table: sigman.Table, baseline: str | None = None) -> dict[str, Any]:
    """Means, per-cent changes with paired tests, and impact factors, by marker and group.

    Each subject is compared with their own baseline, by a paired t-test and Wilcoxon's signed-rank
    test. The tests are not corrected for their number.

    With p, h and v for MAP, HR and SV over their baselines, the resistance changes by r = p/(h·v).
    The impact factors are H = ln h / ln p, V = ln v / ln p and R = ln r / ln p. They add up to 1,
    and are empty where p is within 2 % of 1.

    For each stroke volume, p, h and v are the ratios of the means over the subjects who have all
    three at both markers. Their 95 % limits come from resampling those subjects 2000 times.

    Source: Żyliński 2021, doctoral thesis, Warsaw University of Technology.

    Args:
        table: A batch's table Long: a row for each subject and marker.
        baseline: The label of the marker to compare with. Empty takes the first whose label
            starts with Rest or Baseline, or else the first.
    """
    subjects, groups, labels = (texts(table, name) for name in ("subject", "group", "label"))
    order, names = (
        list(dict.fromkeys(labels)),
        [n for n in table.columns if f"{n} n" in table.columns],
    )
    baseline = baseline or next(filter(is_rest, order), order[0] if order else None)
    if not names or baseline not in order:
        raise sigman.SigmanError(
            "This needs a batch's table Long, and the label of a marker in it."
        )
    base_row = {subject: row for row, subject in enumerate(subjects) if labels[row] == baseline}
    # A subject without a baseline gets row −1, which is the NaN appended below.
    base_rows = [base_row.get(subject, -1) for subject in subjects]
    values = {name: numbers(table, name) for name in names}
    bases = {name: np.append(cells, np.nan)[base_rows] for name, cells in values.items()}
    noted = {name: np.array(table.notes_on(name)) != "" for name in names}
    members = {group: groups == group for group in dict.fromkeys(groups)}
    if "all" not in members and len(members) > 1:
        members["all"] = np.ones(len(table), dtype=bool)
    summary, changes, impacts, against = [], [], [], {"baseline": baseline}
    for group, label in ((group, label) for group in members for label in order):
        at, keys = members[group] & (labels == label), {"group": group, "label": label}
        for name in names:
            mean, spread, count = described(values[name][at])
            own = keys | {"quantity": name, "unit": table.units.get(name, "")}
            own |= {"mean": mean, "sd": spread, "n": count}
            summary.append(own | _note(subjects[at], noted[name][at]))
            if label != baseline:
                change = _change(values[name][at], bases[name][at]) | against
                either = noted[name] | np.append(noted[name], False)[base_rows]
                changes.append(keys | {"quantity": name} | change | _note(subjects[at], either[at]))
        rows = [
            keys
            | _impact(
                method,
                *(np.array([of[n][at] for n in ("MAP", "HR", method)]) for of in (values, bases)),
            )
            for method in (stroke_volumes(table) if {"MAP", "HR"} <= values.keys() else ())
        ]
        impacts += [row | against | {"note": disagreement(rows)} for row in rows]
    tables = {"Summary": summary, "Changes": changes, "Group impact": impacts}
    results: dict[str, Any] = {name: table_of(rows) for name, rows in tables.items() if rows}
    results["Group plots"] = _figure(summary, order, list(members))
    if whole := [row for row in impacts if row["group"] == list(members)[-1]]:
        results["Group impact chart"] = sigman.Figure(method_panels(whole), columns=2)
    return results


def _note(subjects: np.ndarray, noted: np.ndarray) -> dict[str, str]:
    named = ", ".join(subjects[noted][:_MOST_NAMED]) + ", …" * int(noted.sum() > _MOST_NAMED)
    text = f"Subjects: {noted.sum()} of {len(noted)} have a note on this ({named})"
    return {"note": text if noted.any() else ""}


def _change(values: np.ndarray, bases: np.ndarray) -> dict[str, float]:
    from scipy import stats

    paired = ~np.isnan(values + bases) & (bases != 0)
    values, bases = values[paired], bases[paired]
    mean, spread, count = described(100 * (values / bases - 1))
    p_values = [np.nan, np.nan]
    if count > 1 and np.ptp(values - bases) > 0:
        differences = values - bases
        t = differences.mean() / (differences.std(ddof=1) / np.sqrt(count))
        p_values = [2 * stats.t.sf(abs(t), count - 1), stats.wilcoxon(differences).pvalue]
    return {
        "change_percent": mean,
        "sd": spread,
        "n": count,
        "paired_t_p": p_values[0],
        "wilcoxon_p": p_values[1],
    }


def _impact(method: str, values: np.ndarray, bases: np.ndarray) -> dict[str, Any]:
    """From a row of the subjects' values for each of MAP, HR and the stroke volume."""
    whole = ((values > 0) & (bases > 0)).all(axis=0)
    values, bases, count = values[:, whole], bases[:, whole], int(whole.sum())
    row = row_of(values.sum(axis=1) / bases.sum(axis=1) if count else [np.nan] * 3)
    draws = np.full((3, DRAWS), np.nan)
    if count >= _FEWEST_RESAMPLED:
        times = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), DRAWS).T
        draws = (values @ times) / (bases @ times)
    return {"n": count, **row, "method": method, **intervals(row, draws)}


def _figure(summary: list[Any], order: list[str], groups: list[str]) -> sigman.Figure:
    groups, places, panels = groups[:-1] if len(groups) > 2 else groups, np.arange(len(order)), []
    known = dict.fromkeys(row["quantity"] for row in summary)
    for name in ([name for name in _PLOTTED if name in known] or list(known))[:_MOST_PANELS]:
        series = []
        for number, group in enumerate(groups):
            rows = [row for row in summary if (row["group"], row["quantity"]) == (group, name)]
            means, spreads = ([row[key] for row in rows] for key in ("mean", "sd"))
            series.append(
                sigman.Series(
                    "line",
                    places + _GROUP_SHIFT * number,
                    means,
                    errors=spreads,
                    label=group * (len(groups) > 1),
                    colour_as=name * (len(groups) == 1),
                )
            )
        panels.append(
            sigman.Panel(
                series, y_label=f"{name} ({rows[0]['unit']}), mean and SD", categories=order
            )
        )
    return sigman.Figure(panels, columns=2)
