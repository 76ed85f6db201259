"""Markers from a column of texts."""

import re

import numpy as np

from sigman.formats.text import clock, numbers
from sigman.formats.text.layout import unguarded
from sigman.model.arrays import Floats

COMMENT = re.compile(r"#(?:\*|\d+) ")  # starts each of LabChart's, with its channel


def comments_in(cell: str) -> list[str]:
    """The comments that LabChart has put in one cell, or else the cell itself."""
    if not COMMENT.match(cell.lstrip() + " "):
        return [cell.strip()]
    return [text.strip() for text in COMMENT.split(cell + " ")[1:]]


def labels_at(times: Floats, column: np.ndarray, *, changes_only: bool) -> list[tuple[float, str]]:
    """The markers in a column. One that is repeated down the rows of a signal counts once."""
    given = column != "" if column.dtype == object else ~np.isnan(column)
    if changes_only:
        given[1:] &= column[1:] != column[:-1]
    labels = [cell if isinstance(cell, str) else f"{cell:g}" for cell in column[given]]
    if all(clock.is_date(label) or clock.is_clock(label) for label in labels):
        return []
    pairs = zip(times[given].tolist(), labels, strict=True)
    return [(time, unguarded(text.strip())) for time, text in pairs if not numbers.is_missing(text)]
