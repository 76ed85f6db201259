"""The annotations of EDF+ and BDF+.

edfio passes over one with a line break, fails on any encoding but UTF-8, and keeps the data
records' onsets to itself.
"""

import re
from typing import Any

import numpy as np

from sigman.formats.text.decoding import decoded_texts
from sigman.model.arrays import Floats
from sigman.model.feedback import warn
from sigman.model.wording import counted, were

_NUMBER = rb"\d+(?:[.,]\d*)?"
_LIST = re.compile(rb"([+-]%b)(?:\x15(%b)?)?\x14(.*)\x14" % (_NUMBER, _NUMBER), re.DOTALL)


def annotations_of(
    edf: Any, name: str, encoding: str | None
) -> tuple[Floats, list[tuple[float, float, str]]]:
    """Each data record's onset, NaN if untold, and each annotation's onset, duration and text."""
    count = edf.num_data_records
    signals = [each for each in edf._signals if each.label[1:] == "DF Annotations"]
    onsets, unread = np.full(count, np.nan), 0
    spans: list[tuple[float, float]] = []
    texts: list[bytes] = []
    for signal in signals if count else ():
        content = np.asarray(signal.digital).tobytes()
        size = len(content) // count
        for record in range(count):
            lists = re.findall(rb"[^\0]+", content[record * size : (record + 1) * size])
            for at, match in enumerate(map(_LIST.fullmatch, lists)):
                if match is None:
                    unread += 1
                    continue
                onset, duration = (float((match[n] or b"0").replace(b",", b".")) for n in (1, 2))
                own = match[3].split(b"\x14")
                if at == 0 and signal is signals[0] and not own[0]:  # it only keeps the time
                    onsets[record], own = onset, own[1:]
                spans += [(onset, duration)] * len(own)
                texts += own
    if unread:
        warn(
            f"{counted(unread, 'annotation')} of {name} did not follow EDF+, and {were(unread)} "
            "left out."
        )
    labels = decoded_texts(texts, encoding)
    return onsets, [(*span, label) for span, label in zip(spans, labels, strict=True)]
