"""Telling whether a recipe meets the very recording that it was saved from."""

import hashlib

import numpy as np

from sigman.model.document import BY_HAND, Document, Source
from sigman.model.points import PointSet
from sigman.model.table import Table
from sigman.model.waveform import Waveform

_BY_HAND = ("typed", BY_HAND)


def is_entered(source: Source, document: Document) -> bool:
    """Whether a source is a small one that the user entered, and no file of the recording."""
    has_signals = any(isinstance(each.item, Waveform) for each in document.sources.values())
    return source.origin in _BY_HAND or (isinstance(source.item, Table) and has_signals)


def mark_of(document: Document) -> str:
    digest = hashlib.sha256()
    for source in document.sources.values():
        item = source.item
        if isinstance(item, Waveform):
            digest.update(item.at(np.linspace(item.start, item.end, 64)).tobytes())
        elif isinstance(item, PointSet) and not is_entered(source, document):
            digest.update(item.times.tobytes())
    return digest.hexdigest()[:16]
