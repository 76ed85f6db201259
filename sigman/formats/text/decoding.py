"""From a text file's bytes to UTF-8, and to its first lines."""

import codecs
import mmap
import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.limits import LONGEST_LINE
from sigman.formats.options import NeedsOption
from sigman.formats.packed import content_of
from sigman.formats.text.quoted_breaks import with_rows_whole
from sigman.model.errors import SigmanError

HEAD_BYTES = 1 << 16
_LARGE_BYTES = 1 << 23
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A few names are too little for statistics, so a code page is chosen by whose alphabet it gives.
_ALPHABETS = (
    ("cp1250", "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű äöüß čćđšž"),
    ("cp1252", "àâçéèêëîïôùûœ áàâãçéêíóôõú áéíñóúü æøåé åäöé àèéìòù"),
    ("cp1251", "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєії"),
)
_SIGNS = "µ°±²³·–—‘’‚“”„…€§×\xa0"
_LINE = re.compile(rb"([^\r\n]*)(?:\r*\n|\r|\Z)")
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:4096:2], head[1:4096:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return encoding
    return None


def _code_page(data: bytes) -> str:
    high = bytes(set(data.translate(None, bytes(range(128)))))
    for encoding, alphabets in _ALPHABETS:
        letters = set(high.decode(encoding, "replace").lower()) - set(_SIGNS)
        if any(letters <= set(alphabet) for alphabet in alphabets.split()):
            return encoding
    from charset_normalizer import from_bytes

    lines = [line for line in data[: 8 * HEAD_BYTES].splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines), cp_isolation=[name for name, _ in _ALPHABETS]).best()
    return best.encoding if best else "cp1250"


def as_utf8(data: bytes, encoding: str | None = None) -> bytes:
    """Text in any usual encoding as UTF-8 without a byte order mark."""
    encoding = _wide_encoding(data) or encoding
    if encoding is None:
        if data.isascii():
            return data
        try:
            codecs.utf_8_decode(data, "strict", False)  # a cut may fall within a character
            encoding = "utf-8"
        except UnicodeDecodeError:
            encoding = _code_page(data)
    return data.decode(encoding, "replace").lstrip("\ufeff").encode("utf-8", "replace")


def decoded_texts(texts: Sequence[bytes], encoding: str | None = None) -> list[str]:
    """Labels from a binary file. Those that are not in UTF-8 share one code page."""
    others = {text for text in texts if text.decode("utf-8", "ignore").encode() != text}
    encoding = encoding or (_code_page(b"\n".join(sorted(others))) if others else "utf-8")
    decoded = (text.decode(encoding if text in others else "utf-8", "replace") for text in texts)
    return [re.sub(r"\r\n?", "\n", text) for text in decoded]


def is_text(head: bytes) -> bool:
    return not _CONTROLS.search(as_utf8(head[:4096]).rstrip(b"\0"))


def split_lines(data: bytes) -> list[str]:
    return re.split(r"\r*\n|\r", data.decode("utf-8", "replace"))


class Text:
    """A text file in memory. Its first lines are split; the rest may be gigabytes."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data.rstrip(b"\0\x1a")
        self.path: Path | None = None  # a file that holds just these bytes: ASCII, without NUL

    @classmethod
    def mapped(cls, path: Path, encoding: str | None = None) -> "Text":
        """Like `read`, but a large file of plain ASCII is left on the disk."""
        if encoding is None and path.stat().st_size > _LARGE_BYTES:
            with path.open("rb") as file:
                data: Any = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            narrow = not _wide_encoding(data[:4096]) and data[-1] not in b"\0\x1a"
            if narrow and np.frombuffer(data, np.int8).min() > 0:  # no NUL, and none above 127
                text = cls(path.name, b"")
                text.data, text.path = data, path
                return text
        return cls.read(path, encoding)

    @classmethod
    def read(cls, path: Path, encoding: str | None = None) -> "Text":
        data = as_utf8(content_of(path), encoding)
        if encoding and "\ufffd".encode() in data[:-4]:
            raise NeedsOption(f"{path.name} is not in {encoding}, but in another.", "encoding")
        return cls(path.name, data)

    def as_table(self) -> "Text":
        """With each row on one line, though a quoted cell in it may hold several."""
        data = with_rows_whole(self.data)
        return self if data is self.data else Text(self.name, data)

    @cached_property
    def _head(self) -> tuple[list[str], list[int]]:
        lines: list[str] = []
        offsets = [0]
        for match in _LINE.finditer(self.data):
            if len(match[1]) > LONGEST_LINE:
                raise SigmanError(
                    f"{self.name} has a line of over a million characters. If its samples run "
                    "along a row, save them as a column."
                )
            enough = match.start() > HEAD_BYTES and len(lines) > 20
            if enough or match.start() == len(self.data):
                break
            lines.append(match[1].decode("utf-8", "replace"))
            offsets.append(match.end())
        return lines, offsets

    @property
    def lines(self) -> list[str]:
        """The first lines."""
        return self._head[0]

    def offset(self, line: int) -> int:
        """Where one of the first lines starts."""
        return self._head[1][line]
