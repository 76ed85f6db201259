"""Drawing a figure with Matplotlib, which needs no display."""

import io
import math
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.files import replacing
from sigman.model.colours import ON_WHITE, usual_place
from sigman.model.errors import SigmanError
from sigman.model.figure import Figure, Panel, Series

SUFFIXES = (".png", ".svg", ".pdf")
_PANEL_INCHES = (5.2, 3.4)
_A4_INCHES = (8.27, 11.69)
_CM_PER_INCH = 2.54
_LANE_INCHES = 1.1
_ABOVE = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": 4, "borderaxespad": 0.1}
_ABOVE |= {"columnspacing": 1.0, "handlelength": 1.2, "handletextpad": 0.4}
_MOST_TICKS = 24
_STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,  # a label with dollar signs stays text
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # journals ask for text that can be edited
}
_lock = threading.RLock()


@contextmanager
def styled(settings: Any = None) -> Iterator[None]:
    """Sigman's style and `settings`, for one thread at a time: Matplotlib's settings are global."""
    import matplotlib

    with _lock, matplotlib.rc_context(_STYLE | (settings or {})):
        yield


def save_figure(
    figure: Figure,
    path: Path,
    size_cm: tuple[float, float] | None = None,
    font_pt: float | None = None,
) -> None:
    """Write a figure as PNG, SVG or PDF, by the ending of `path`."""
    if path.suffix.lower() not in SUFFIXES:
        raise SigmanError(f"A figure's file must end in {', '.join(SUFFIXES)}, unlike {path.name}.")
    with replacing(path) as temporary:
        temporary.write_bytes(_rendered(figure, path.suffix.lower()[1:], 300, size_cm, font_pt))


def as_png(figure: Figure) -> bytes:
    """The figure at twice the resolution of a screen."""
    return _rendered(figure, "png", dpi=192)


def as_svg(figure: Figure) -> bytes:
    """The panels without a page's caption, and with letters as outlines, which need no font."""
    return _rendered(replace(figure, caption=""), "svg", 96, settings={"svg.fonttype": "path"})


def _rendered(
    figure: Figure,
    kind: str,
    dpi: int,
    size_cm: tuple[float, float] | None = None,
    font_pt: float | None = None,
    settings: dict[str, Any] | None = None,
) -> bytes:
    import matplotlib.figure
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    rows, columns = _grid(figure)
    width = _PANEL_INCHES[0] * max(columns, 1.4)
    content = io.BytesIO()
    # Left in place, since catch_warnings would undo what other threads do meanwhile.
    warnings.filterwarnings("ignore", "Glyph .* missing", module=re.escape(__name__))
    with styled((settings or {}) | ({"font.size": font_pt} if font_pt else {})):
        height = 0.6 + _LANE_INCHES * rows if figure.stacked else _PANEL_INCHES[1] * rows
        usual = _A4_INCHES if figure.caption else (width, height)
        inches = (size_cm[0] / _CM_PER_INCH, size_cm[1] / _CM_PER_INCH) if size_cm else usual
        canvas = matplotlib.figure.Figure(inches, dpi, layout="constrained")
        renderer = FigureCanvasAgg(canvas).get_renderer()
        draw(figure, canvas, False)  # aligned below, in a fraction of the time
        _settle_layout(figure, canvas, renderer)
        canvas.savefig(content, format=kind, dpi=dpi)
    return content.getvalue()


def _grid(figure: Figure) -> tuple[int, int]:
    columns = max(min(figure.columns, len(figure.panels)), 1)
    return max(math.ceil(len(figure.panels) / columns), 1), columns


def _settle_layout(figure: Figure, canvas: Any, renderer: Any) -> None:
    """Lay the panels out once, and line up their labels.

    Left to itself, Matplotlib would draw all twice, and measure a whole column for each label.
    """
    canvas.get_layout_engine().execute(canvas)
    canvas.set_layout_engine(None)
    groups: dict[tuple[int, int], list[Any]] = {}
    for at, (axes, panel) in enumerate(zip(canvas.axes, figure.panels, strict=True)):
        if axes.get_ylabel() and not panel.square:
            # A label of more lines has no room beside the widest numbers of another.
            groups.setdefault((at % _grid(figure)[1], panel.y_label.count("\n")), []).append(axes)
    for group in groups.values():
        for axes in group:
            axes.yaxis.get_tightbbox(renderer)  # puts the label beside its numbers
        left = min(axes.yaxis.label.get_position()[0] for axes in group)
        for axes in group:
            axes.yaxis.set_label_coords((left - axes.bbox.x0) / axes.bbox.width, 0.5)


def draw(figure: Figure, canvas: Any, aligned: bool = True) -> None:
    """Draw on a Matplotlib figure. If `aligned`, its labels stay lined up when it is resized."""
    if figure.title:
        margin = {"y": 0.95} if figure.caption else {}  # a printer leaves the page's edge blank
        canvas.suptitle(figure.title, fontweight="bold", parse_math=False, **margin)
    for number, panel in enumerate(figure.panels, start=1):
        shared = canvas.axes[0] if figure.stacked and canvas.axes else None
        axes = canvas.add_subplot(*_grid(figure), number, sharex=shared)
        _draw_panel(panel, axes, beside=figure.stacked)
        if figure.stacked:
            axes.margins(x=0.01)
            axes.label_outer()
    if aligned:
        pairs = zip(canvas.axes, figure.panels, strict=False)
        canvas.align_ylabels([axes for axes, panel in pairs if not panel.square])
    if figure.caption:
        canvas.get_layout_engine().set(rect=(0.05, 0.3, 0.9, 0.62))
        canvas.text(0.08, 0.27, figure.caption, va="top", linespacing=1.8, parse_math=False)


def _draw_panel(panel: Panel, axes: Any, *, beside: bool) -> None:
    bars, legend = [each for each in panel.series if each.kind == "bar"], []
    for series, colour in zip(panel.series, _colours(panel), strict=True):
        artist = _draw_series(series, axes, colour, bars)
        if series.label and series.kind == "hline" and artist is not None:
            style = {"xycoords": ("axes fraction", "data"), "ha": "right", "va": "bottom"}
            place = 1, np.asarray(series.y)[0]
            axes.annotate(series.label, place, fontsize="small", parse_math=False, **style)
        elif series.label and series.kind == "vline" and artist is not None:
            place = np.asarray(series.x)[0], 1
            style = {"xycoords": ("data", "axes fraction"), "ha": "center", "va": "bottom"}
            axes.annotate(series.label, place, fontsize="small", parse_math=False, **style)
        elif series.label and artist is not None:
            legend.append((artist, series.label))
    # Matplotlib measures the axes again to lift a title over a factor such as 1e6. Most have none.
    low, high = axes.get_ylim()
    size = max(abs(low), abs(high))
    height = 1.0 if 1e-4 < size < min(1e5, 500 * abs(high - low)) else None
    axes.set_title(panel.title, y=height, parse_math=False)
    axes.set_xlabel(panel.x_label, parse_math=False)
    axes.set_ylabel(panel.y_label, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    if panel.square:
        limits = [*axes.get_xlim(), *axes.get_ylim()]
        axes.set(xlim=(min(limits), max(limits)), ylim=(min(limits), max(limits)), aspect="equal")
    if count := len(panel.categories):
        ticks = range(0, count, math.ceil(count / _MOST_TICKS))
        crowded = sum(len(panel.categories[at]) + 2 for at in ticks) > 55
        slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        axes.set_xticks(ticks, [panel.categories[at] for at in ticks], parse_math=False, **slant)
        axes.set_xlim(-0.6, count - 0.4)
    if legend:
        where = {"loc": "center left", "bbox_to_anchor": (1, 0.5)} if beside else _ABOVE
        if panel.title and not beside:
            pad = 18 + 11 * ((len(legend) - 1) // 4)
            axes.set_title(panel.title, y=height, parse_math=False, pad=pad)
        for text in axes.legend(*zip(*legend, strict=True), frameon=False, **where).get_texts():
            text.set_parse_math(False)


def _colours(panel: Panel) -> list[str]:
    """A quantity has its colour from the window, unless an earlier series has taken that."""
    guides = [
        s.kind in ("vline", "hline") or (s.kind == "vspan" and not s.label) for s in panel.series
    ]
    places: list[int | None] = []
    for series, guide in zip(panel.series, guides, strict=True):
        name = series.colour_as or series.label.partition(":")[0]
        place = None if guide else usual_place(name, name)
        # Points may share the colour of the signal that they lie on.
        rivals = [p for p, s in zip(places, panel.series, strict=False) if s.kind == series.kind]
        places.append(None if place in rivals else place)
    free = cycle([c for at, c in enumerate(ON_WHITE) if at not in places] or ON_WHITE)
    return [
        "#777777" if guide else next(free) if place is None else ON_WHITE[place]
        for guide, place in zip(guides, places, strict=True)
    ]


def _draw_series(series: Series, axes: Any, colour: str, bars: list[Series]) -> Any:
    x, y, errors = (np.asarray(each) for each in (series.x, series.y, series.errors))
    drawn: list[Any] = []
    if series.kind == "bar":
        spacing = np.diff(np.unique(x[~np.isnan(x)]))
        width = 0.8 * (spacing.min() if len(spacing) else 1) / len(bars)
        x = x + (bars.index(series) - (len(bars) - 1) / 2) * width
        drawn = list(axes.bar(x, y, width, color=colour))
    elif series.kind == "line":
        dotted = len(x) <= 40 and len(x) != 2  # the ends of a straight guide are no data
        drawn = axes.plot(x, y, color=colour, lw=1.2, marker="o" * dotted, ms=3.5)
    elif series.kind == "band":
        drawn, spread = axes.plot(x, y, color=colour, lw=1.4), errors if len(errors) else 0
        axes.fill_between(x, y - spread, y + spread, color=colour, alpha=0.2, lw=0)
    elif series.kind == "scatter":
        drawn = axes.plot(x, y, "o", color=colour, ms=4 if len(x) < 200 else 2.5, alpha=0.8)
    elif series.kind == "box" and len(places := np.unique(x[~np.isnan(x + y)])):
        groups = [y[(x == place) & ~np.isnan(y)] for place in places]
        style = {"boxprops": {"color": colour}, "medianprops": {"color": colour, "lw": 2}}
        drawn = axes.boxplot(groups, positions=places, widths=0.5, manage_ticks=False, **style)[
            "boxes"
        ]
    elif series.kind == "hline":
        drawn = [axes.axhline(level, color=colour, lw=0.8, ls="--") for level in y]
    elif series.kind == "vline":
        drawn = [axes.axvline(place, color=colour, lw=0.8, ls="--") for place in x]
    elif series.kind == "vspan":
        pairs = zip(x[::2], x[1::2], strict=False)
        drawn = [axes.axvspan(*pair, color=colour, alpha=0.15, lw=0) for pair in pairs]
    if series.kind != "band" and len(errors) and not np.isnan(errors).all():
        ink = "#333333" if series.kind == "bar" else colour
        axes.errorbar(x, y, np.abs(errors), fmt="none", ecolor=ink, elinewidth=0.8, capsize=2)
    return drawn[0] if drawn else None
