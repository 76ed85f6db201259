"""The `.sigman` file: an SQLite database with the state as JSON and the arrays beside it."""

from sigman.formats.project_file.database import SUFFIX, is_project
from sigman.formats.project_file.storing import Saved, load, load_copy, save, save_copy

__all__ = [
    "PENDING_STEPS",
    "SUFFIX",
    "Saved",
    "is_project",
    "load",
    "load_copy",
    "save",
    "save_copy",
]

PENDING_STEPS = "pending steps"  # in the view of a file that is being recorded
