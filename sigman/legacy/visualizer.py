"""Sigman 1's quick plots."""

from typing import Any

import numpy as np

from sigman.legacy.classes import Composite_data, Parameter, Points, Wave


def show(
    item: Any, begin_time: float | None = None, end_time: float | None = None, title: str = ""
) -> None:
    """Plot a wave, points or composite data in a Matplotlib window."""
    from matplotlib import pyplot

    start, end = (
        -np.inf if begin_time is None else begin_time,
        np.inf if end_time is None else end_time,
    )
    whole = isinstance(item, Composite_data)
    stores = (item.waves, item.points, item.parameters) if whole else ({item.type: item},)
    axes = pyplot.figure().add_subplot(title=title, xlabel="Time (s)")
    for name, each in (pair for store in stores for pair in store.items()):
        if isinstance(each, Parameter):
            inside = (each.end_times >= start) & (each.begin_times <= end)
            axes.hlines(
                each.values[inside], each.begin_times[inside], each.end_times[inside], label=name
            )
            continue
        is_wave = isinstance(each, Wave)
        xs, ys = (
            (each.offset + np.arange(len(each)) / each.sample_rate, each.data)
            if is_wave
            else each[:]
        )
        inside = (xs >= start) & (xs <= end)
        axes.plot(xs[inside], ys[inside], "-" if is_wave else "o", label=name)
    axes.legend()
    pyplot.show()


def show_wave(wave: Wave, *arguments: Any, **options: Any) -> None:
    show(wave, *arguments, **options)


def show_points(points: Points, *arguments: Any, **options: Any) -> None:
    show(points, *arguments, **options)


def show_composite_data(composite_data: Composite_data, *arguments: Any, **options: Any) -> None:
    show(composite_data, *arguments, **options)
