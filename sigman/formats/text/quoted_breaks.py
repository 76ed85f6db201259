"""Line breaks within quoted cells, which must not end their row."""

import re
from typing import Any

import numpy as np

STAND_IN = "\u2028"  # takes a break's place until the row has been split into cells
_QUOTED_CELL = re.compile(rb'(?<![^,;\t|\r\n])"(?:[^"]|""){0,9999}+"(?![^,;\t|\r\n])')
_BREAK = re.compile(rb"\r*\n|\r")
_ROW_OF_DATA = re.compile(rb"\s*-?\d[\d.:eE+-]*[,;\t|]")
_PIECE = 1 << 24


def with_rows_whole(data: Any) -> Any:
    """`data` itself, unless it has such breaks."""
    if data.find(b'"') < 0 or not _breaks_within_quotes(data):
        return data

    def joined(cell: re.Match[bytes]) -> bytes:
        lines = _BREAK.split(cell[0])
        # Quotes around further rows are strays, such as ditto marks.
        is_stray = len(lines) > 1 and all(map(_ROW_OF_DATA.match, lines[1:]))
        return cell[0] if is_stray else STAND_IN.encode().join(lines)

    return _QUOTED_CELL.sub(joined, data)


def _breaks_within_quotes(data: Any) -> bool:
    quotes = 0
    for first in range(0, len(data), _PIECE):
        codes = np.frombuffer(data[first : first + _PIECE], np.uint8)
        places = np.flatnonzero(codes == ord('"'))
        breaks = np.flatnonzero((codes == ord("\n")) | (codes == ord("\r")))
        if ((quotes + np.searchsorted(places, breaks)) % 2).any():
            return True
        quotes += len(places)
    return False
