"""WAV sound files."""

import io
from pathlib import Path

import numpy as np

from sigman.formats import library_messages
from sigman.formats.collector import Collector, warn_cut
from sigman.formats.options import Options
from sigman.model.recording import Recording


def read(path: Path, options: Options) -> Recording:
    from scipy.io import wavfile

    content = path.read_bytes()
    if content[:4] == b"RIFF" and int.from_bytes(content[4:8], "little") + 8 > len(content) + 1:
        warn_cut(path.name)
        first, layout = content.index(b"data") + 8, content.index(b"fmt ")
        frame = int.from_bytes(content[layout + 20 : layout + 22], "little")
        content = content[: len(content) - (len(content) - first) % frame]
    rate, data = wavfile.read(io.BytesIO(content))
    library_messages.dismiss("non-data|Reached EOF")  # tags, and the cut
    found = Collector(path.name)
    unit = "counts" if np.issubdtype(data.dtype, np.integer) else ""
    for at, values in enumerate(data.reshape(len(data), -1).T):
        found.waveform(str(at), values, rate, unit)
    return found.recording()
