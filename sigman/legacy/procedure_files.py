"""Recognising and loading a procedure that was written for Sigman 1."""

import re
from pathlib import Path
from typing import Any

from sigman.model.errors import SigmanError
from sigman.plugins.loading import import_file

TYPES = ("points", "modify", "parameter")
_DECLARED = ("procedure_type", "description", "author", "arguments", "default_arguments", "execute")


class InvalidArgumentError(SigmanError, ValueError):
    """An argument that a procedure cannot use."""


class InvalidProcedureError(SigmanError):
    """A procedure that is not there, or lacks what it must declare."""


def is_old_procedure(path: Path) -> bool:
    named = path.stem.partition("_")[0] in TYPES
    return named and not re.search(rb"(?m)^@(\w+\.)?(procedure|macro)\b", path.read_bytes())


def load_procedure(path: Path) -> Any:
    module = import_file(path)
    if lacking := [name for name in _DECLARED if not hasattr(module, name)]:
        raise InvalidProcedureError(f"{path.name} does not declare {', '.join(lacking)}. Add them.")
    if module.procedure_type not in TYPES:
        raise InvalidProcedureError(f"The procedure_type in {path.name} must be one of {TYPES}.")
    return module


def required(procedure: Any, what: str) -> list[str]:
    return [name for name in getattr(procedure, f"required_{what}", None) or () if name]
