"""Writing a recording's channels and markers for other programs."""

from pathlib import Path

from sigman.formats.files import check_destination
from sigman.formats.writers import edf, matlab, physionet, text, wav
from sigman.model.errors import SigmanError
from sigman.model.recording import Recording

SUFFIXES = (".edf", ".hea", ".mat", ".csv", ".dat", ".wav")


def write_recording(recording: Recording, path: Path, *, decimal: str = ".") -> list[Path]:
    """Write in the format that the ending of `path` names. Returns the files."""
    check_destination(path)
    if not recording.waveforms and not any(map(len, recording.points.values())):
        raise SigmanError("There are no waveforms or points to write.")
    match path.suffix.lower():
        case ".edf":
            return edf.write(recording, path)
        case ".hea":
            return physionet.write(recording, path)
        case ".mat":
            return matlab.write(recording, path)
        case ".csv":
            return text.write_csv(recording, path, decimal)
        case ".wav":
            return wav.write(recording, path)
        case ".dat":
            return text.write_dat(recording, path)
    raise SigmanError(f"{path.name} names no format. End it in {', '.join(SUFFIXES)} or .sigman.")
