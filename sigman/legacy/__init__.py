"""Sigman 1's library interface, plug-ins and projects. Nothing else in Sigman knows of them."""

import sys

from sigman.formats import recognising
from sigman.legacy import adapter, analyzer, file_manager, pickles, visualizer
from sigman.plugins import loading


def register() -> None:
    for module in (analyzer, file_manager, visualizer):
        sys.modules[f"sigman.{module.__name__.rpartition('.')[2]}"] = module
    loading.LOADERS.append(adapter.load)
    recognising.OTHERS.append((pickles.is_pickle, pickles.read))
