"""Which reader a file needs: its content decides, and its extension only where that cannot."""

import inspect
import logging
import re
import struct
import traceback
import zipfile
from collections.abc import Callable
from pathlib import Path

from sigman.formats import library_messages
from sigman.formats.limits import check_counts, check_file_size
from sigman.formats.options import Options
from sigman.formats.packed import content_of, is_packed
from sigman.formats.readers import (
    bids,
    biopac,
    brainvision,
    edf,
    finapres,
    labchart,
    labview,
    matlab,
    notes,
    opensignals,
    physionet,
    polar,
    spike2,
    table,
    tdms,
    wav,
    xdf,
)
from sigman.formats.text.decoding import HEAD_BYTES, as_utf8, is_text, split_lines
from sigman.formats.unreadable import refuse_known_kind
from sigman.model.errors import Cancelled, PluginError, SigmanError
from sigman.model.feedback import warn
from sigman.model.recording import Recording
from sigman.model.wording import counted
from sigman.plugins import discovery
from sigman.plugins.plugin import Plugin

Reader = Callable[[Path, Options], Recording]
EXTENSIONS = {
    "BIOPAC": (".acq",),
    "EDF and BDF": (".edf", ".bdf"),
    "WFDB": (".hea",),
    "MATLAB and LabChart": (".mat",),
    "LabVIEW": (".tdms", ".lvm"),
    "Finapres": (".a00",),
    "Spike2": (".smr",),
    "XDF": (".xdf",),
    "BrainVision": (".vhdr",),
    "Polar": (".hrm",),
    "Tables": (".csv", ".tsv", ".txt", ".dat", ".xlsx"),
    "Packed tables and BIDS": (".csv.gz", ".tsv.gz", ".txt.gz", ".dat.gz"),
    "Sound": (".wav",),
}
# Readers that higher layers add: a test of the first bytes, and the reader.
OTHERS: list[tuple[Callable[[bytes], bool], Reader]] = []

_MOST_REMARKS = 3
_TEXTS: tuple[tuple[Callable[[list[str]], bool], Reader], ...] = (
    (brainvision.is_header, brainvision.read),
    (opensignals.is_export, opensignals.read),
    (polar.is_hrm, polar.read),
    (labview.is_lvm, labview.read_lvm),
    (labview.is_signal_express, labview.read_signal_express),
    (labchart.is_text_export, labchart.read_text),
    (biopac.is_text_export, biopac.read_text),
    (finapres.is_beatscope, finapres.read_beatscope),
    (finapres.is_export, finapres.read_export),
    (notes.is_notes, notes.read_notes),
)


def parts_read(path: Path) -> list[Path]:
    """Every file that opening `path` reads."""
    return [p for file in files_of(path) for p in (file, *_parts_of(file)) if p.exists()]


def _parts_of(path: Path) -> list[Path]:
    return [*physionet.parts_of(path), *brainvision.parts_of(path), *bids.sidecars_of(path)]


def files_of(path: Path) -> list[Path]:
    """The files that a path stands for: a folder's recordings, or the header that it belongs to."""
    if path.is_dir():
        known = tuple(extension for some in EXTENSIONS.values() for extension in some)
        files = [each for each in sorted(path.iterdir()) if each.name.lower().endswith(known)]
        files = [each for each in files if each.is_file() and each.name[0] not in ".~"]
        if not files:
            raise SigmanError(f"The folder {path} holds no recording. Name the files instead.")
        parts = {part for file in files for part in _parts_of(file)}
        return [file for file in files if file not in parts]
    if header := physionet.header_for(path) or brainvision.header_for(path):
        return [header]
    if not path.exists():
        raise SigmanError(f"There is no file {path}. Check its name and folder.")
    return [path, *notes.beside(path)]


def read_file(path: Path, options: Options) -> Recording:
    try:
        check_file_size(path)
        with library_messages.listening() as remarks:
            recording = _from_plugin(path, options) or _reader_for(path)(path, options)
    except (SigmanError, Cancelled):
        raise
    except PermissionError:
        raise SigmanError(
            f"{path} may not be read. Close it in other programs, or copy it to your own folder."
        ) from None
    except MemoryError:
        raise SigmanError(f"{path.name} does not fit in memory. Export it in parts.") from None
    except Exception as error:  # the libraries raise every kind, for sound files too
        logging.getLogger("sigman").info("Reading %s failed", path, exc_info=error)
        raise SigmanError(
            f"{path.name} could not be read: it is cut short, or not laid out as Sigman expects of "
            "its format. Copy it again. If its own program opens it, export it as EDF or text."
        ) from error
    _pass_on(path.name, remarks)
    check_counts(path.name, len(recording.waveforms))
    if not (recording.waveforms or recording.points or recording.tables):
        raise SigmanError(f"{path.name} holds no samples and no points. Export it again.")
    return recording


def _pass_on(name: str, remarks: list[str]) -> None:
    """What a library warned of, and no reader has put in plainer words."""
    distinct = list(dict.fromkeys(" ".join(remark.split())[:200] for remark in remarks))
    for remark in distinct[:_MOST_REMARKS]:
        warn(f"Check {name}. The library that read it says: {remark}")
    if len(distinct) > _MOST_REMARKS:
        warn(
            f"The library that read {name} has "
            f"{counted(len(distinct) - _MOST_REMARKS, 'more warning')}."
        )


def _from_plugin(path: Path, options: Options) -> Recording | None:
    for plugin in reversed(discovery.catalogue().listed("reader")):
        if path.suffix.lower() in plugin.extensions and (found := _call(plugin, path, options)):
            return found
    return None


def _call(plugin: Plugin, path: Path, options: Options) -> Recording | None:
    takes_rate = "rate" in inspect.signature(plugin.function).parameters
    try:
        found = plugin.function(path, **({"rate": options.rate} if takes_rate else {}))
    except (SigmanError, Cancelled):
        raise
    except Exception as error:
        raise PluginError(
            f"The reader {plugin.name} failed on {path.name}: {error}. "
            f"Correct or remove {plugin.file or 'it'}.",
            traceback.format_exc(),
        ) from error
    if found is not None and not isinstance(found, Recording):
        raise SigmanError(f"The reader {plugin.name} must return a sigman.Recording or None.")
    return found


def _reader_for(path: Path) -> Reader:
    head = content_of(path, HEAD_BYTES)
    if not head.strip():
        raise SigmanError(f"{path.name} is empty. Copy or export it again.")
    if not is_packed(path) and (reader := _by_signature(path, head)):
        return reader
    is_table = is_text(head) and not edf.is_edf(head)
    refuse_known_kind(path, head, by_ending=not is_table or path.suffix.lower() == ".vmrk")
    if is_table:
        lines = split_lines(as_utf8(head))[:400]
        plain = bids.read if bids.is_physio(path) else table.read_text
        return next((reader for fits, reader in _TEXTS if fits(lines)), plain)
    if matlab.is_level_4(head):
        return matlab.read
    if len(head) > 6 and any(30 <= struct.unpack_from(f"{o}i", head, 2)[0] < 200 for o in "<>"):
        return biopac.read_acq
    remedy = "Export it as EDF, MATLAB or text, or add a reader as a plug-in."
    if path.suffix.lower() == ".dat":
        remedy = "If it belongs to a WFDB or BrainVision recording, put its header beside it."
    raise SigmanError(f"{path.name} is in no format that Sigman reads. {remedy}")


def _by_signature(path: Path, head: bytes) -> Reader | None:
    if path.suffix.lower() == ".hea":
        return physionet.read
    if edf.is_edf(head):
        return edf.read
    if head.startswith(b"TDSm"):
        return tdms.read
    if head.startswith((b"MATLAB 5.0", b"MATLAB 7.3")) or head[124:128] == b"\0\1IM":
        return matlab.read
    if head[:4] in (b"RIFF", b"RIFX", b"RF64") and head[8:12] == b"WAVE":
        return wav.read
    if head.startswith(b"PK\3\4"):
        with zipfile.ZipFile(path) as archive:
            if any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in archive.namelist()):
                return table.read_worksheet
    if spike2.is_smr(head):
        return spike2.read
    if head.startswith(b"XDF:"):
        return xdf.read
    return next((reader for fits, reader in OTHERS if fits(head)), None)
