from pathlib import Path

import sigman


@sigman.reader(".bytes")
def bytes_file(path: Path) -> sigman.Recording:
    """Read one byte a sample, at 250 Hz. Put your own format in its place."""
    signal = sigman.Waveform(list(path.read_bytes()), rate=250, unit="counts")
    return sigman.Recording(waveforms={path.stem: signal})
