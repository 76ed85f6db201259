from typing import Any

import numpy as np

import sigman

from ..averages._factors import factors
from ._agreement import agreement, directions, percent, quadrants, signed_ranks
from ._comparison_plots import histogram, plots
from ._pairs import LABEL, SUBJECT, Pairs, pairs_of
from ._rows import column_name, described, numbers, table_of, texts


@sigman.procedure(outputs="Pairs", listed=False, title="Quantities side by side")
def beat_pairs(quantities: dict[str, sigman.PointSet], beats: sigman.Beats) -> sigman.Table:
    """A row a beat, with a column for each of some quantities."""
    columns = {name: beats.values_of(points) for name, points in quantities.items()}
    units = {name: points.unit for name, points in quantities.items()}
    return sigman.Table({"time": beats.times, **columns}, units={"time": "s", **units})


@sigman.procedure(listed=False, title="Compare methods", like="compare_methods")
def comparison(
    table: sigman.Table,
    reference: str,
    methods: tuple[str, ...],
    calibrate: bool = False,
    groups_by: tuple[str, ...] = (),
    direction_percent: float = 5.0,
    zone_percent: float = 10.0,
) -> dict[str, Any]:
    """Compare columns of a table with a reference column; see compare_methods.

    Differences are method less reference. Their mean is the bias, and the limits of agreement lie
    1.96 SD to either side. Where subjects have several pairs, the SD allows for that. The
    percentage error is 1.96 SD over the mean of both methods, and ranks the methods.

    Changes are in per cent of each subject's first pair, not of the pair before. Direction is the
    share of the reference's changes that the method follows. The four quadrants count hits, misses,
    no response and false changes, in place of one concordance rate.

    Source: Bland and Altman 1986, Lancet 327(8476):307–310, and 2007, J Biopharm Stat
    17(4):571–582. The percentage error is from Critchley and Critchley 1999, J Clin Monit Comput
    15(2):85–91. For the four-quadrant plot, see Saugel, Grothe and Wagner 2015, Anesth Analg
    121(2):514–524. Direction and the counts follow Żyliński 2021, doctoral thesis, Warsaw
    University of Technology.
    """
    everyone = [pairs_of(table, reference, name, calibrate=calibrate) for name in methods]
    rows, by_subject, groups, extra, plotted = [], [], [], [], {}
    for pairs in everyone:
        counted, same = directions(pairs.reference_change, pairs.method_change, direction_percent)
        changed = ~np.isnan(pairs.reference_change)
        row: dict[str, Any] = {
            "method": pairs.name,
            **agreement(pairs.reference, pairs.method, pairs.subjects),
        }
        row |= {"direction_same": int(same.sum()), "direction_n": int(counted.sum())}
        row |= {"direction_percent": percent(same.sum(), counted.sum())}
        if len(set(pairs.subjects)) > 1 and counted.any():
            own = _by_subject(pairs, counted, same)
            shares = [each["direction_percent"] for each in own]
            row["subjects_mean_percent"] = np.mean(shares)
            by_subject += own
            extra.append(histogram(pairs.name, shares))
        row |= quadrants(
            pairs.reference_change[changed], pairs.method_change[changed], zone_percent
        )
        rows.append(row | signed_ranks(pairs.method - pairs.reference))
        has_times = column_name(table, "time") and not column_name(table, *SUBJECT)
        plotted[pairs.name] = plots(
            pairs,
            reference,
            row,
            zone_percent,
            numbers(table, "time")[pairs.rows] if has_times else (),
        )
        for quantity in groups_by:
            values = numbers(table, quantity)[pairs.rows]
            test, panel = _groups(pairs.name, quantity, values[same], values[counted & ~same])
            groups.append(test)
            extra.append(panel)
    rows.sort(key=lambda row: np.nan_to_num(row["percentage_error"], nan=np.inf))
    panels = [panel for row in rows for panel in plotted[row["method"]]]
    unit = table.units.get(column_name(table, reference) or "", "")
    units = dict.fromkeys(("bias", "sd", "lower_limit", "upper_limit"), unit)
    results = {
        "Comparison": table_of([{"rank": rank, **row} for rank, row in enumerate(rows, 1)], units),
        "Comparison plots": sigman.Figure(panels + extra, title=f"Against {reference}", columns=2),
    }
    optional = {"Methods by marker": _by_marker(table, reference, everyone)}
    optional |= {"Direction by subject": by_subject, "Agreeing and not": groups}
    return results | {name: table_of(each) for name, each in optional.items() if each}


def _by_subject(pairs: Pairs, counted: np.ndarray, same: np.ndarray) -> list[dict[str, Any]]:
    rows = []
    for subject in dict.fromkeys(pairs.subjects[counted]):
        agreeing, count = (int(each[pairs.subjects == subject].sum()) for each in (same, counted))
        shares = {
            "direction_same": agreeing,
            "direction_n": count,
            "direction_percent": 100 * agreeing / count,
        }
        rows.append({"method": pairs.name, "subject": subject, **shares})
    return rows


def _groups(
    method: str, quantity: str, agreeing: np.ndarray, others: np.ndarray
) -> tuple[dict[str, Any], sigman.Panel]:
    """Student's t-test of a quantity, between the pairs that agree in direction and the rest."""
    from scipy import stats

    row: dict[str, Any] = {"method": method, "quantity": quantity}
    summaries = described(agreeing), described(others)
    for group, summary in zip(("agreeing", "disagreeing"), summaries, strict=True):
        row |= zip((group, f"{group} sd", f"{group} n"), summary, strict=True)
    testable = sum(sd for _, sd, _ in summaries) > 0
    row["t"], row["p"] = (
        stats.ttest_ind_from_stats(*summaries[0], *summaries[1]) if testable else (np.nan, np.nan)
    )
    boxes = sigman.Series(
        "box", [0] * len(agreeing) + [1] * len(others), np.append(agreeing, others)
    )
    return row, sigman.Panel(
        [boxes], title=method, y_label=quantity, categories=["same direction", "other"]
    )


def _by_marker(table: sigman.Table, reference: str, everyone: list[Pairs]) -> list[dict[str, Any]]:
    """Each method's mean at each marker, and the impact factors that it leads to."""
    if not column_name(table, *LABEL):
        return []
    labels, has_impact = (
        texts(table, *LABEL),
        column_name(table, "MAP") and column_name(table, "HR"),
    )
    rows = {label: {"label": label} for label in labels}
    first = everyone[0]
    for name, pairs, values in [
        (reference, first, first.reference),
        *((p.name, p, p.method) for p in everyone),
    ]:
        columns = [numbers(table, each) for each in ("MAP", "HR", name)] if has_impact else []
        known = np.all([(c[pairs.rows] > 0) & (c[pairs.baselines] > 0) for c in columns], axis=0)
        for label, row in rows.items():
            at = labels[pairs.rows] == label
            row[name] = described(values[at])[0]
            if has_impact and (name.startswith("SV") or table.units.get(name) == "mL"):
                now, before = pairs.rows[at & known], pairs.baselines[at & known]
                shares = factors(*(described(c[now])[0] / described(c[before])[0] for c in columns))
                row |= {f"{name} {letter}": float(value) for letter, value in shares.items()}
    return list(rows.values())
