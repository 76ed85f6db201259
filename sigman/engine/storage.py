"""A project's file, and whether it holds the present state."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sigman.formats import project_file
from sigman.model.errors import SigmanError
from sigman.model.state import State


@dataclass
class Storage:
    file: project_file.Saved | None = None
    saved_state: State | None = None

    @property
    def path(self) -> Path | None:
        return self.file.path if self.file else None

    def save(self, state: State, view: dict[str, Any], path: Path | None) -> Path:
        if (target := path or self.path) is None:
            raise SigmanError("The project has no file yet. Give a name that ends in .sigman.")
        if target.suffix.lower() != project_file.SUFFIX:
            target = Path(f"{target}{project_file.SUFFIX}")
        self.file, self.saved_state = project_file.save(state, view, target, self.file), state
        return self.file.path
