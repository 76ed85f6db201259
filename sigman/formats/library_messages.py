"""Hearing what a library warns of or logs, in this thread alone.

`warnings.catch_warnings` swaps the whole process's filters, so threads that use it undo each
other's. These filters stay in place instead, and match only in a thread that listens.
"""

import logging
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_heard: ContextVar[list[str] | None] = ContextVar("heard", default=None)
_lock = threading.Lock()


class _WhileListening:
    """Stands in a warning filter where the pattern of its messages would."""

    pattern = "(?!)"  # for whoever copies the filters to another process: this matches nothing

    def __init__(self, *, keeps: bool) -> None:
        self._keeps = keeps

    def match(self, message: str) -> bool:
        heard = _heard.get()
        if heard is not None and self._keeps:
            heard.append(message)
        return heard is not None


_ABOUT_CODE = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ImportWarning)
_FILTERS: list[Any] = [
    *(
        ("ignore", _WhileListening(keeps=False), category, None, 0)
        for category in (*_ABOUT_CODE, ResourceWarning, RuntimeWarning, SyntaxWarning)
    ),
    ("ignore", _WhileListening(keeps=True), Warning, None, 0),
]


@contextmanager
def listening() -> Iterator[list[str]]:
    """Gather what libraries say of the data in this block, in place of showing or raising it."""
    with _lock:
        filters: Any = warnings.filters
        if filters[: len(_FILTERS)] != _FILTERS:
            filters[:] = [*_FILTERS, *(each for each in filters if each not in _FILTERS)]
    heard: list[str] = []
    token = _heard.set(heard)
    try:
        yield heard
    finally:
        _heard.reset(token)


def include_log(library: str) -> None:
    """Let listeners also hear the log of a library that has been imported."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] == library:
            logging.getLogger(name).addFilter(_unless_heard)


def _unless_heard(record: logging.LogRecord) -> bool:
    heard = _heard.get()
    if heard is not None and record.levelno >= logging.WARNING:
        heard.append(record.getMessage())
    return heard is None


def dismiss(pattern: str) -> bool:
    """Forget what is harmless, or what a reader says in its own words. True if any was heard."""
    heard = _heard.get() or []
    count = len(heard)
    heard[:] = [message for message in heard if not re.search(pattern, message)]
    return len(heard) < count
