"""One waveform as a sound file, at full loudness and a rate that every player takes."""

from pathlib import Path

import numpy as np

from sigman.dsp.smoothing import resample
from sigman.formats.files import replacing
from sigman.model.errors import SigmanError
from sigman.model.recording import Recording

_LOWEST_RATE = 8000


def write(recording: Recording, path: Path) -> list[Path]:
    from scipy.io import wavfile

    signals = list(recording.waveforms.values())
    signals = [each for each in signals if each.role == "sound"] or signals
    if len(signals) != 1 or np.isnan(signals[0].values).all():
        raise SigmanError("A WAV file takes one waveform with samples. Give it the role sound.")
    signal = resample(signals[0], max(round(signals[0].rate), _LOWEST_RATE))
    values = np.nan_to_num(signal.values - np.nanmean(signal.values))
    with replacing(path) as temporary:
        wavfile.write(
            temporary,
            int(signal.rate),
            (32000 * values / (np.abs(values).max() or 1)).astype(np.int16),
        )
    return [path]
