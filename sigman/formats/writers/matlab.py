"""MATLAB level 5: a variable for each item, and a struct array that describes them."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from sigman.formats.files import replacing
from sigman.formats.readers.matlab import OWN
from sigman.formats.writers.common import markers_of, plain
from sigman.model.errors import SigmanError
from sigman.model.recording import Recording
from sigman.model.roles import EVENT_ROLES

_MOST_SAMPLES = (1 << 31) // 8 - 100


def write(recording: Recording, path: Path) -> list[Path]:
    from scipy.io import savemat

    variables: dict[str, Any] = {OWN: None, "markers": None}
    described = []

    def add(name: str, values: Any, unit: str, rate: float, start: float) -> None:
        variable = re.sub(r"\W+", "_", plain(name)).strip("_")[:28]
        variable = variable if variable[:1].isalpha() else f"x{variable}"
        while variable in variables:
            variable += "_"
        variables[variable] = values
        described.append((name, variable, unit, rate, start))

    for name, signal in recording.waveforms.items():
        if len(signal) > _MOST_SAMPLES:
            raise SigmanError(f"'{name}' is over MATLAB's 2 GB for a variable. Use .edf or .hea.")
        add(name, signal.values, signal.unit, signal.rate, signal.start)
    for name, points in recording.points.items():
        if points.role not in EVENT_ROLES and len(points):
            add(name, np.column_stack([points.times, points.values]), points.unit, 0.0, 0.0)
    variables[OWN] = _structs(described, "name", "variable", "unit", "rate", "start")
    variables["markers"] = _structs(markers_of(recording), "time", "label")
    with replacing(path) as temporary, temporary.open("wb") as file:
        savemat(file, variables, oned_as="column")
    return [path]


def _structs(rows: list[Any], *fields: str) -> np.ndarray:
    return np.array(rows, dtype=[(field, object) for field in fields])
