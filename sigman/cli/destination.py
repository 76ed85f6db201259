"""Keeping --out from replacing what cannot be made again."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from sigman.engine.project import open_project
from sigman.engine.workbench import quietly, state_of
from sigman.formats import project_file
from sigman.formats.files import check_destination, protecting
from sigman.formats.recognising import parts_read
from sigman.model.errors import SigmanError


def guarding(out: Path, files: Sequence[Path]) -> AbstractContextManager[None]:
    """Check `out` now, and give what protects the inputs while it is written.

    Another project's own work is kept too. A project may be saved over itself.
    """
    inputs = [part for path in files for part in parts_read(path)]
    is_project = out.is_file() and project_file.is_project(out)
    own = (
        is_project and out.suffix.lower() == project_file.SUFFIX and any(map(out.samefile, inputs))
    )
    if is_project and not own and _holds_own_work(out):
        raise SigmanError(
            f"{out} holds a recording or corrections of its own. Choose another --out, or delete "
            f"it."
        )
    protected = [] if own else inputs
    with protecting(protected):
        check_destination(out)
    return protecting(protected)


def _holds_own_work(path: Path) -> bool:
    with quietly():
        document = state_of(open_project(path)).document
    recorded = any(each.origin.startswith("recorded") for each in document.sources.values())
    return bool(recorded or document.corrections or document.exclusions)
