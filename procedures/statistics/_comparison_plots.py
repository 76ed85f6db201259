"""The plots of one method against the reference."""

from typing import Any

import numpy as np

from sigman import Panel, Series

from ._pairs import Pairs


def plots(
    pairs: Pairs, reference: str, row: dict[str, Any], zone: float, beats: Any
) -> list[Panel]:
    theirs, own, name = pairs.reference, pairs.method, pairs.name
    span = [min(theirs.min(), own.min()), max(theirs.max(), own.max())]
    lines = {"bias": "bias", "lower_limit": "−1.96 SD", "upper_limit": "+1.96 SD"}
    limits = [
        Series("hline", y=[row[k]], label=f"{text}: {row[k]:.3g}") for k, text in lines.items()
    ]
    both = np.concatenate([theirs, own])
    panels = [
        Panel(
            [
                Series("scatter", theirs, own, beats=beats),
                Series("line", span, span, label="identity"),
            ],
            title=f"r² {row['r2']:.2f}, n {row['n']}",
            x_label=reference,
            y_label=name,
        ),
        Panel(
            [
                Series("scatter", (theirs + own) / 2, own - theirs, beats=beats),
                *limits,
            ],
            title=f"Bland–Altman: error {row['percentage_error']:.1f} %",
            x_label="Mean of both",
            y_label=f"{name} − {reference}",
        ),
        Panel([Series("box", np.repeat([0, 1], len(own)), both)], categories=[reference, name]),
    ]
    if not np.isnan(pairs.reference_change).all():
        changes = Series("scatter", pairs.reference_change, pairs.method_change, beats=beats)
        zones = [Series("hline", y=[-zone, zone]), Series("vline", [-zone, zone])]
        labels: dict[str, Any] = {
            "x_label": f"{reference}, change (%)",
            "y_label": f"{name}, change (%)",
        }
        panels.insert(2, Panel([changes, *zones], title="Four quadrants", **labels))
    return panels


def histogram(name: str, shares: list[float]) -> Panel:
    counts, edges = np.histogram(shares, np.linspace(0, 100, 11))
    bars = Series("bar", edges[:-1] + 5, counts)
    return Panel([bars], title=name, x_label="Same direction (%)", y_label="Subjects")
