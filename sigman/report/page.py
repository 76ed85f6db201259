"""The report: one HTML file that loads nothing from outside, and prints well."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sigman.formats.figure_image import as_svg
from sigman.formats.files import replacing
from sigman.model.feedback import progress
from sigman.model.figure import Figure
from sigman.model.glossary import label_of
from sigman.model.inner import changed
from sigman.model.table import Table
from sigman.model.version import __version__
from sigman.report.figures import courses, figures_of
from sigman.report.grids import MOST_ROWS, Grid, change_grids, grids_of, notes_of
from sigman.report.methods import OF_SUBJECTS
from sigman.report.overview import Overview, is_study, main_quantities

GENERATOR = '<meta name="generator" content="Sigman'

_ON_TRUST = ("Subjects", "Failed", "Quality")
_ONLY_IN_THE_WORKBOOK = (
    "Beats",
    "Points",
    "Methods",
    "Notes",
    "Settings",
    "Even series",
    "Trial courses",
    "Pairs",
    "Methods by marker",
    OF_SUBJECTS,
)
_OF_A_GROUP = ("Changes", "Group impact", "Comparison")
_LEGENDS = {
    "Markers": "Mean ± SD of the beats at each marker or, without markers, in each epoch.",
    "Phases": "Mean ± SD of the beats in each phase.",
    "Summary": "Mean ± SD over the subjects.",
    "Changes": (
        "Mean change from the baseline in per cent. By a paired t-test, * is p < 0.05, ** p < "
        "0.01 and *** p < 0.001."
    ),
    "Quality": "Per cent of beats. Only sound beats count in the results.",
    "Impact by method": (
        "In brackets, 95 % confidence limits that take a window's beats as independent."
    ),
    "Group impact": (
        "From the ratios of the group's means. In brackets, 95 % bootstrap confidence limits."
    ),
    "Comparison": "Each method against the reference, the smallest percentage error first.",
}
_MOST_PANELS, _ROWS_A_PAGE = 12, 3


@dataclass(frozen=True)
class _Section:
    title: str
    legend: str
    grids: list[Grid]
    notes: list[tuple[str, str]]
    pictures: list[tuple[str, str]]


def write_report(
    path: Path,
    overview: Overview,
    tables: Mapping[str, Table],
    figures: Mapping[str, Figure],
    notes: Sequence[str],
) -> None:
    from jinja2 import Environment

    study, left = is_study(tables), dict(figures)

    def section(name: str, table: Table) -> _Section:
        shown = [left.pop(each) for each in figures_of(name, left)]
        shown += [courses(table)] if name in overview.means and not study and len(table) > 1 else []
        return _section(
            name,
            table,
            shown,
            is_a_part=name not in overview.means and len(table) < len(tables[name]),
        )

    trust = [
        section(name, tables[name])
        for name in _ON_TRUST
        if len(tables.get(name, ())) and not (study and name == "Quality")
    ]
    beats = _pictures([left.pop(name) for name in list(left) if name.startswith("Sample beats")])
    skipped = {*_ON_TRUST, *_ONLY_IN_THE_WORKBOOK, *overview.means}
    others = [name for name in tables if name not in skipped]
    if study:  # every subject's own rows would fill a book
        others = [
            n
            for start in _OF_A_GROUP
            for n in others
            if n.startswith(start) and "subject" not in tables[n].columns
        ]
    results = [section(name, table) for name, table in overview.means.items()]
    results += [section(name, _main_rows(tables[name], overview)) for name in others]
    results += [_Section(name, "", [], [], _pictures([each])) for name, each in left.items()]
    template = (Path(__file__).parent / "page.html").read_text("utf-8")
    text = (
        Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
        .from_string(template)
        .render(
            overview=overview,
            key=[(label_of(name), meaning) for name, meaning in overview.key],
            trust=trust,
            beats=beats,
            results=results,
            notes=notes,
            version=__version__,
        )
    )
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode("utf-8", "replace"))


def _section(name: str, table: Table, figures: list[Figure], *, is_a_part: bool) -> _Section:
    legend = [_LEGENDS.get(name.removesuffix(" by phase"), "")]
    if "baseline" in table.columns and table["baseline"].dtype == object and len(table):
        legend.append(f"The baseline is {table['baseline'][0]}.")
    if len(table) > MOST_ROWS:
        legend.append(
            f"These are the first {MOST_ROWS} of {len(table)} rows. The workbook has all."
        )
    if is_a_part:
        legend.append("These are the main rows. The workbook has every quantity and group.")
    if any(len(each.panels) > _MOST_PANELS for each in figures):
        legend.append("The figure shows the first rows, and the workbook's shows all.")
    is_changes = {"quantity", "change_percent", "paired_t_p"} <= table.columns.keys()
    grids = change_grids(table) if is_changes else grids_of(table)
    text = " ".join(filter(None, legend))
    return _Section(name, text, grids, notes_of(table), _pictures(figures))


def _main_rows(table: Table, overview: Overview) -> Table:
    """Of a long table with a row a quantity or group, those that most readers look for."""
    keep = np.ones(len(table), dtype=bool)
    if len(table) > MOST_ROWS and "quantity" in table.columns and overview.means:
        keep &= np.isin(table["quantity"], main_quantities(next(iter(overview.means.values()))))
    if keep.sum() > MOST_ROWS and "group" in table.columns:
        keep &= table["group"] == "all"
    return Table({name: cells[keep] for name, cells in table.columns.items()}, units=table.units)


def _pictures(figures: Sequence[Figure]) -> list[tuple[str, str]]:
    """A figure of many panels is cut into parts that each fit a page at a readable size."""
    parts = []
    for figure in figures:
        panels = list(figure.panels[:_MOST_PANELS])
        step = len(panels) if figure.stacked else _ROWS_A_PAGE * figure.columns
        parts += [
            changed(figure, panels=panels[at : at + step], title="" if at else figure.title)
            for at in range(0, len(panels), max(step, 1))
        ]
    return [_picture(each) for each in parts]


def _picture(figure: Figure) -> tuple[str, str]:
    """As an image, in which nothing can run, and its description."""
    progress("Drawing the report's figures")
    content = base64.b64encode(as_svg(figure)).decode("ascii")
    about = figure.title or ", ".join(dict.fromkeys(panel.y_label for panel in figure.panels))
    return f"data:image/svg+xml;base64,{content}", about
