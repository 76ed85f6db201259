"""Binary files, put together byte by byte from their formats' descriptions."""

import io

import numpy as np


def edf(signals, annotations=(b"+0\x14\x14\0",), *, start="10.00.00", duration="1", kind="EDF+C"):
    """Each signal is a label, a physical range as two texts, and its counts in one record."""
    size = (max(map(len, annotations)) + 1) // 2
    fields = [
        (label, "", "mmHg", *span, -1000, 1000, "", len(counts), "")
        for label, span, counts in signals
    ]
    fields.append(("EDF Annotations", "", "", -1, 1, -32768, 32767, "", size, ""))
    head = ("0", "X X X X", "Startdate X", "01.01.85", start, 256 * (len(fields) + 1), kind)
    head += (len(annotations), duration, len(fields))
    text = "".join(map(str.ljust, map(str, head), (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)))
    for at, width in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
        text += "".join(str(each[at]).ljust(width) for each in fields)
    samples = b"".join(np.asarray(counts, "<i2").tobytes() for _, _, counts in signals)
    return text.encode() + b"".join(samples + each.ljust(2 * size, b"\0") for each in annotations)


def tdms(*segments, **properties):
    """A channel BP at 100 Hz, from one array a segment."""
    from nptdms import ChannelObject, TdmsWriter

    told = {"wf_increment": 0.01, "unit_string": "mmHg", **properties}
    with TdmsWriter(buffer := io.BytesIO()) as writer:
        for values in segments:
            writer.write_segment([ChannelObject("g", "BP", np.asarray(values), told)])
    return buffer.getvalue()
