"""Samples and their min/max pyramid in the database, read on demand."""

import sqlite3
import threading
import weakref
import zlib
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.project_file.database import damaged, reading, verified
from sigman.formats.project_file.packing import pack, unpack
from sigman.model.arrays import Floats, frozen
from sigman.model.errors import UnreadableProject
from sigman.model.feedback import progress
from sigman.model.samples import LEVELS, Samples

Chunk = tuple[str, int, int, int, bytes, bool]  # a row of the table
SAMPLES = 1  # the level of the samples themselves
_CHUNK = 1 << 15  # entries
_CACHED_CHUNKS = 256
_STORED = "<f8"

_lock = threading.Lock()
_cache: OrderedDict[tuple[str, int, int, int], Floats] = OrderedDict()
_live: "weakref.WeakSet[FileSamples]" = weakref.WeakSet()


def chunk_of(key: str, level: int, first: int, values: Floats) -> Chunk:
    data = np.ascontiguousarray(values, dtype=_STORED).tobytes()
    return key, level, first, zlib.crc32(data), data, False


def all_chunks(samples: Samples) -> Iterator[Chunk]:
    for first in range(0, samples.length, _CHUNK):
        progress("Saving", first / samples.length)
        values = samples.read(first, min(first + _CHUNK, samples.length))
        if data := pack(values):
            yield samples.key, SAMPLES, first, zlib.crc32(data), data, True
        else:
            yield chunk_of(samples.key, SAMPLES, first, values)
    yield from pyramid_chunks(samples)


def pyramid_chunks(samples: Samples) -> Iterator[Chunk]:
    for level in LEVELS:
        for first in range(0, -(-samples.length // level), _CHUNK):
            entries = samples.extremes(level, first, first + _CHUNK)
            yield chunk_of(samples.key, level, first, entries)


def insert(database: sqlite3.Connection, chunks: Iterable[Chunk]) -> None:
    database.executemany("INSERT INTO chunks VALUES (?, ?, ?, ?, ?, ?)", chunks)


class FileSamples(Samples):
    """Samples in a project file. A file without their pyramid, as after a crash, serves too."""

    def __init__(self, path: Path, key: str, length: int, has_pyramid: bool) -> None:
        super().__init__(length, key)
        self.path, self.has_pyramid = path, has_pyramid
        self._values: Floats | None = None
        with _lock:
            _live.add(self)

    def detach(self) -> None:
        """Take the samples into memory, as the file is about to lose them."""
        self._values, self.has_pyramid = self.read(0, self.length), False

    def _read(self, first: int, stop: int) -> Floats:
        if self._values is not None:
            return self._values[first:stop]
        return self._entries(SAMPLES, first, stop)[:, 0]

    def extremes(self, level: int, first: int, stop: int) -> Floats:
        if not self.has_pyramid:
            return super().extremes(level, first, stop)
        return self._entries(level, first, max(first, min(stop, -(-self.length // level))))

    def _entries(self, level: int, first: int, stop: int) -> Floats:
        entries = np.empty((stop - first, 1 if level == SAMPLES else 2))
        for start, block in self._blocks(level, range(first - first % _CHUNK, stop, _CHUNK)):
            low, high = max(first, start), min(stop, start + _CHUNK)
            entries[low - first : high - first] = block[low - start : high - start]
        return frozen(entries)

    def _blocks(self, level: int, starts: range) -> Iterator[tuple[int, Floats]]:
        row = (self.key, self.length, level)  # a signal that is being recorded grows
        with _lock:
            known = {start: _cache[*row, start] for start in starts if (*row, start) in _cache}
        yield from known.items()
        if len(known) == len(starts):
            return
        with reading(self.path) as database:
            for start in starts:
                if start not in known:
                    block = self._fetch(database, level, start)
                    if len(starts) < _CACHED_CHUNKS // 4:
                        _remember((*row, start), block)
                    yield start, block

    def _fetch(self, database: sqlite3.Connection, level: int, start: int) -> Floats:
        """One aligned block, from chunks of any size: a recorder appends short ones."""
        stop = min(start + _CHUNK, -(-self.length // level))
        rows = database.execute(
            "SELECT * FROM chunks WHERE key = :key AND level = :level"
            " AND first < :stop AND first >= (SELECT max(first) FROM chunks"
            " WHERE key = :key AND level = :level AND first <= :start) ORDER BY first",
            {"key": self.key, "level": level, "start": start, "stop": stop},
        ).fetchall()
        if not rows:
            raise UnreadableProject(
                f"{self.path} no longer holds this signal: it was saved over, by another window "
                "or program. Open it again."
            )
        try:
            return self._block(rows, level, start, stop)
        except ValueError as error:
            raise damaged(self.path, str(error)) from None

    def _block(self, rows: list[Any], level: int, start: int, stop: int) -> Floats:
        data = b"".join(verified(self.path, crc, chunk) for _, _, _, crc, chunk, *_ in rows)
        first = rows[0][2]
        # A file of format 1 lacks the last column. A packed chunk is always a whole block.
        if any(row[5:] == (1,) for row in rows):
            values = unpack(data, stop - start)
        else:
            values = np.frombuffer(data, dtype=_STORED)
        block = values.reshape(-1, 1 if level == SAMPLES else 2)[start - first : stop - first]
        if len(block) != stop - start:
            raise ValueError("samples are missing")
        return block


def _remember(address: tuple[str, int, int, int], block: Floats) -> None:
    with _lock:
        _cache[address] = block
        while len(_cache) > _CACHED_CHUNKS:
            _cache.popitem(last=False)


def detach(path: Path, doomed: Callable[[str], bool]) -> None:
    """Save what undo, or another open project, still needs of a file's signals that will go."""
    with _lock:
        users = [each for each in _live if each.path == path and doomed(each.key)]
    for samples in users:
        samples.detach()
