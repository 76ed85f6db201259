"""The subjects that a folder of a whole study holds."""

from contextlib import suppress
from pathlib import Path

from sigman.formats.project_file import SUFFIX
from sigman.model.errors import SigmanError


def subjects_in(folder: Path) -> list[Path]:
    """Each recording, project and folder of recordings. A project stands for its namesake."""
    try:
        inside = [each for each in folder.iterdir() if each.name[0] not in ".~"]
    except OSError as error:
        raise SigmanError(f"{folder} cannot be read: {error.strerror}.") from None
    projects = [each for each in inside if each.suffix.lower() == SUFFIX]
    folders = [each for each in inside if each.is_dir() and _recordings_in(each)]
    taken = {each.stem for each in projects}
    found = [each for each in (*_recordings_in(folder), *folders) if each.stem not in taken]
    if not (found or projects):
        raise SigmanError(f"The folder {folder} holds no recording.")
    return sorted(found + projects)


def _recordings_in(folder: Path) -> list[Path]:
    """Without the files that are read along with another, such as its notes."""
    from sigman.formats.recognising import files_of

    with suppress(SigmanError, OSError):
        files = files_of(folder)
        companions = {other for file in files for other in files_of(file)[1:]}
        return [each for each in files if each not in companions]
    return []
