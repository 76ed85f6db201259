"""Binary files, put together byte by byte from their formats' descriptions."""

import io
import struct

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


def xdf(*streams):
    """Each stream is the XML of its header, its times, and a row of floats or a text for each."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def sample(time, row):
        if isinstance(row, str):
            return struct.pack("<BdBB", 8, time, 1, len(row.encode())) + row.encode()
        return struct.pack("<Bd", 8, time) + np.asarray(row, "<f4").tobytes()

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (header, times, rows) in enumerate(streams, 1):
        own, samples = struct.pack("<I", number), list(map(sample, times, rows))
        content += chunk(2, own + header.encode())
        for first in range(0, len(samples), 20):
            some = samples[first : first + 20]
            content += chunk(3, own + bytes([1, len(some)]) + b"".join(some))
    return content


def xdf_header(name, rate, kind="float32", described=""):
    return (
        f"<info><name>{name}</name><type>Other</type><channel_count>1</channel_count>"
        f"<nominal_srate>{rate}</nominal_srate><channel_format>{kind}</channel_format>"
        f"<desc><channels><channel>{described}</channel></channels></desc></info>"
    )


def smr(*channels):
    """Each channel is a kind, a title, its ticks of 10 µs a sample, and blocks of (tick, array)."""

    def text(value, size):
        return (bytes([len(value)]) + value.encode("cp1250")).ljust(size, b"\0")

    head = struct.pack(
        "<h10s8s3hi5hid", 6, b"(C) CED 87", b"", 10, 1, 0, 0, len(channels), *[0] * 5, 1e-6
    )
    described, body, first = b"", b"", 512 + 140 * len(channels)
    for kind, title, step, blocks in channels:
        own = struct.pack("<h3i6h72s", 0, -1, first + len(body), 0, len(blocks), 8, *[0] * 4, b"")
        own += struct.pack("<2ih10sfBb", 0, step, 0, text(title, 10), 0, kind, 0)
        described += (own + struct.pack("<2f6s", 6553.6, 0.5, text("bpm", 6))).ljust(140, b"\0")
        for tick, rows in blocks:
            following, last = first + len(body) + 20 + rows.nbytes, tick + step * (len(rows) - 1)
            body += struct.pack("<4i2h", 0, following, tick, last, 0, len(rows)) + rows.tobytes()
    return head.ljust(512, b"\0") + described + body
