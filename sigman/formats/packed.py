"""A file's content, whether or not gzip has packed it."""

import gzip
import zlib
from pathlib import Path

from sigman.formats.collector import warn_cut
from sigman.formats.limits import check_unpacked
from sigman.model.errors import SigmanError

_PIECE = 1 << 20


def is_packed(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(3) == b"\x1f\x8b\x08"


def unpacked_name(name: str) -> str:
    return name[:-3] if name.lower().endswith(".gz") else name


def content_of(path: Path, most: int | None = None) -> bytes:
    """All of it, or its first bytes."""
    if not is_packed(path):
        with path.open("rb") as file:
            return file.read(most)
    pieces, size = [], 0
    try:
        with gzip.open(path) as packed:
            while (most is None or size < most) and (piece := packed.read1(_PIECE)):
                pieces.append(piece)
                check_unpacked(path, size := size + len(piece))
    except EOFError:
        warn_cut(path.name)
        whole = b"".join(pieces)
        return whole[: max(whole.rfind(b"\n"), whole.rfind(b"\r")) + 1][:most]
    except (gzip.BadGzipFile, zlib.error):
        raise SigmanError(f"{path.name} is damaged and does not unpack. Copy it again.") from None
    return b"".join(pieces)[:most]
