"""Sigman 1's functions for running procedures."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from sigman.legacy.classes import Parameter, Points, Wave
from sigman.legacy.procedure_files import (
    InvalidArgumentError,
    InvalidProcedureError,
    is_old_procedure,
    load_procedure,
    required,
)
from sigman.legacy.served import SERVED
from sigman.plugins import folders

__all__ = ["InvalidArgumentError", "InvalidProcedureError"]


def dictify_procedures(type_filter: str = "") -> dict[str, str]:
    """Each name with its path. A user's file takes the place of the built-in that serves a name."""
    found = {name: f"procedures/{name}.py" for name in SERVED}
    for root in (folders.user_folder(), *folders.extra_folders()):
        found |= {
            path.stem: str(path) for path, _ in folders.python_files(root) if is_old_procedure(path)
        }
    return {name: path for name, path in found.items() if name.startswith(type_filter)}


def list_procedures(type_filter: str = "") -> list[str]:
    return list(dictify_procedures(type_filter).values())


def import_procedure(name_or_path: Any) -> Any:
    given = Path(name_or_path)
    name = given.name.removesuffix(".py")
    path = (
        given
        if given.suffix == ".py" and given.is_file()
        else Path(dictify_procedures().get(name, ""))
    )
    if path.is_file() and (path == given or path.is_absolute()):
        return load_procedure(path.resolve())
    if name not in SERVED:
        raise InvalidProcedureError(
            f"There is no procedure '{name}'. Put its file in the plug-in folder."
        )
    return SERVED[name].copy()


def import_procedures(type_filter: str = "") -> list[Any]:
    return list(map(import_procedure, dictify_procedures(type_filter)))


def _check(procedure: Any, kind: str, **given: Any) -> None:
    if procedure.procedure_type != kind:
        raise InvalidProcedureError(
            f"This takes a {kind} procedure, not a {procedure.procedure_type} one."
        )
    for what, items in given.items():
        if lacking := [name for name in required(procedure, what) if name not in (items or ())]:
            raise InvalidArgumentError(
                f"The procedure needs the {what} {', '.join(lacking)}. Give them."
            )


def modify_wave(
    wave: Wave,
    points: Mapping[str, Points] | None,
    begin_time: float,
    end_time: float,
    procedure: Any,
    arguments: Mapping[str, Any],
    wave_type: str | None = None,
) -> Wave:
    _check(procedure, "modify", points=points)
    samples = procedure.execute(wave.copy(), points, begin_time, end_time, arguments)
    return Wave(samples, wave.sample_rate, wave_type or wave.type)


def find_points(
    waves: Mapping[str, Wave] | None,
    points: Mapping[str, Points] | None,
    begin_time: float,
    end_time: float,
    procedure: Any,
    arguments: Mapping[str, Any],
) -> Points:
    _check(procedure, "points", waves=waves, points=points)
    xs, ys = procedure.execute(waves, points, begin_time, end_time, arguments)
    return Points(xs, ys, getattr(procedure, "output_type", None))


def calculate_parameter(
    waves: Mapping[str, Wave] | None,
    points: Mapping[str, Points] | None,
    time_tuples: Iterable[tuple[float, float]],
    procedure: Any,
    arguments: Mapping[str, Any],
) -> Parameter:
    _check(procedure, "parameter", waves=waves, points=points)
    parameter = Parameter(getattr(procedure, "output_type", None))
    for begin, end in time_tuples:
        parameter.add_value(begin, end, procedure.execute(waves, points, begin, end, arguments))
    return parameter
