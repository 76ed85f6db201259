"""Keeping --out from replacing what cannot be made again."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sigman.engine.project import open_project
from sigman.engine.workbench import quietly, state_of
from sigman.formats import project_file
from sigman.formats.files import check_destination, protecting
from sigman.formats.recognising import parts_read
from sigman.model.errors import SigmanError


@contextmanager
def guarding(out: Path, files: Sequence[Path]) -> Iterator[None]:
    """Protect the inputs, and another project's own work. A project may be saved over itself."""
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
    with protecting(() if own else inputs):
        check_destination(out)
        yield


def _holds_own_work(path: Path) -> bool:
    with quietly():
        document = state_of(open_project(path)).document
    recorded = any(each.origin.startswith("recorded") for each in document.sources.values())
    return bool(recorded or document.corrections or document.exclusions)
