"""Kinds of file that Sigman knows and cannot read, each with the way out."""

import importlib
from pathlib import Path
from typing import Any

from sigman.formats.packed import is_packed, unpacked_name
from sigman.model.errors import SigmanError

_AS_TEXT = "export it as text"
_UNPACK = "Unpack it, and open what is in it"
_AS_CSV = "Save the signals as CSV"
# Endings, first bytes, what the file is, and what to do.
_KINDS: tuple[tuple[str, tuple[bytes, ...], str, str], ...] = (
    (".adicht .adidat", (), "LabChart's own file", "In LabChart, export it as MATLAB or text"),
    (".smrx", (b"S64",), "a 64-bit Spike2 file", "In Spike2, export it as a 32-bit .smr file"),
    (".nsc", (), "Finapres NOVA's own file", "In NOVAScope, export it as CSV"),
    (".fpf", (), "a Finometer's own file", f"In BeatScope, {_AS_TEXT}"),
    (".mw .mwi .mwx", (), "MindWare's own file", f"In BioLab, {_AS_TEXT}"),
    (".5fs .ams .amsdata", (), "a VU-AMS file", "In VU-DAMS, export the signals as text"),
    (".wdq .wdh", (), "a WinDaq file", f"In WinDaq, {_AS_TEXT}"),
    (".vital", (), "a VitalDB file", "In Vital Recorder, export it as EDF or CSV"),
    (".fit", (), "a sports watch's FIT file", "Export its RR intervals as text, one a line"),
    (".gtl", (), "a BIOPAC template, without samples", "Open the .acq file of the recording"),
    (".tdms_index", (b"TDSh",), "the index of a TDMS file", "Open the .tdms file"),
    (".eeg .vmrk", (), "a part of a BrainVision recording", "Put its .vhdr file beside it"),
    (".gdf", (b"GDF ",), "a GDF file", "Convert it to EDF"),
    (".fif", (), "an MNE file", "In MNE, export it as EDF"),
    (".abf", (b"ABF ", b"ABF2"), "an Axon file", f"In Clampfit, {_AS_TEXT}"),
    (".dcm .scp", (), "a clinical ECG file", "Export it as EDF or text"),
    (".h5 .hdf5 .nwb", (b"\x89HDF",), "an HDF5 file", "Export it as EDF, MATLAB or text"),
    (".ods .xlsb .numbers", (), "a spreadsheet of another kind", "Save it as .xlsx or CSV"),
    (".xls", (b"\xd0\xcf\x11\xe0",), "an old or locked Excel file", "Save it as .xlsx or CSV"),
    (".sav", (b"$FL2", b"$FL3"), "an SPSS file", _AS_CSV),
    (".rds .rda .rdata", (), "an R file", _AS_CSV),
    (".npy .npz", (b"\x93NUMPY",), "a NumPy file", _AS_CSV),
    (".parquet .feather", (b"PAR1", b"ARROW1"), "an Arrow table", _AS_CSV),
    (".mp3 .m4a .flac .ogg", (b"ID3", b"fLaC", b"OggS"), "packed sound", "Convert it to WAV"),
    (
        ".pdf .docx .png .jpg .jpeg",
        (b"%PDF", b"\x89PNG", b"\xff\xd8\xff"),
        "a document or a picture",
        "Export the recording itself as EDF or text",
    ),
    (".zip .7z .rar .tar .bz2 .xz", (b"PK\3\4", b"7z\xbc\xaf", b"Rar!"), "an archive", _UNPACK),
    ("", (b"version https://git-lfs",), "only a Git LFS pointer", "Fetch it with git lfs pull"),
)


def refuse_known_kind(path: Path, head: bytes, *, by_ending: bool) -> None:
    """Name the kind of a file that no reader took. A text's ending is no proof of its kind."""
    ending = Path(unpacked_name(path.name)).suffix.lower() if by_ending else ""
    kinds = [kind for kind in _KINDS if ending in kind[0].split()]
    for _, _, what, remedy in kinds or [kind for kind in _KINDS if head.startswith(kind[1])]:
        raise SigmanError(f"{path.name} is {what}, which Sigman does not read. {remedy}.")
    if by_ending and is_packed(path):
        raise SigmanError(f"{path.name} is packed with gzip and holds no text table. {_UNPACK}.")


def library_for(path: Path, what: str, module: str) -> Any:
    """A library that only some labs need, and that is therefore installed only on request."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise SigmanError(
            f"{path.name} is {what}, and reading it needs the package {package}. "
            f"Install it with: python -m pip install {package}"
        ) from None
