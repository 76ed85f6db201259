"""Putting signals into a file that is in use, and taking them out, a few megabytes at a time.

One long transaction would lock out the lanes, and a new signal that is a view of a stored one.
Chunks count only once the table `signals` names their key, so a save is still all or nothing.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from sigman.formats.project_file import chunks
from sigman.formats.project_file.database import reading, writing
from sigman.model.samples import Samples

Check = Callable[[sqlite3.Connection], None]
_BATCH_BYTES = 4 << 20


def stage(path: Path, signals: Mapping[str, Samples], check: Check) -> None:
    """Write the chunks of signals that the file does not name yet."""
    clear(path, signals)  # a save that was cut short may have left some
    for batch in _batches(chunk for each in signals.values() for chunk in chunks.all_chunks(each)):
        with writing(path) as database:
            check(database)
            chunks.insert(database, batch)


def _batches(all_chunks: Iterable[chunks.Chunk]) -> Iterator[list[chunks.Chunk]]:
    batch, size = [], 0
    for chunk in all_chunks:
        batch.append(chunk)
        if (size := size + len(chunk[4])) >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def unused_keys(database: sqlite3.Connection) -> set[str]:
    """The keys that have chunks, but are no signal's."""
    keys, key = set(), ""
    # From key to key, since DISTINCT would visit every chunk.
    while key := database.execute("SELECT min(key) FROM chunks WHERE key > ?", (key,)).fetchone()[
        0
    ]:
        keys.add(key)
    return keys - {key for (key,) in database.execute("SELECT key FROM signals")}


def clear(path: Path, keys: Iterable[str]) -> None:
    """Delete the chunks of those of `keys` that are no signal's."""
    if not (left := set(keys)):
        return
    with reading(path) as database:
        left &= unused_keys(database)
    while left:
        with writing(path) as database:
            left &= unused_keys(database)
            _delete_a_batch(database, left)


def _delete_a_batch(database: sqlite3.Connection, keys: set[str]) -> None:
    """Takes the keys that are done out of `keys`."""
    size = 0
    for key in list(keys):
        # From the start on, so that another window never reads across a hole.
        query = "SELECT rowid, length(data) FROM chunks WHERE key = ? ORDER BY level, first"
        doomed = []
        for row, length in database.execute(query, (key,)):
            doomed.append((row,))
            if (size := size + length) >= _BATCH_BYTES:
                break
        database.executemany("DELETE FROM chunks WHERE rowid = ?", doomed)
        if size >= _BATCH_BYTES:
            return
        keys.remove(key)
