"""A protocol: the phases of a test, read from a TOML file."""

from dataclasses import dataclass
from pathlib import Path

from sigman.acquisition.setups import named_file
from sigman.formats.toml_file import checked_keys, read_toml
from sigman.model.errors import SigmanError, alternatives

TASKS = ("rest", "squeeze", "grip", "strain", "breathe", "stand", "inflate", "hold")
_KEYS = {"name": str, "seconds": float, "task": str, "instruction": str, "markers": dict}
_KEYS |= {"target": float, "tolerance": float, "zero": bool}


@dataclass(frozen=True, kw_only=True)
class Phase:
    """`target` is in per cent of MVC for `grip`, in mmHg for `strain`, and in breaths a minute."""

    name: str
    seconds: float
    task: str = "rest"
    instruction: str = ""
    markers: tuple[tuple[float, str], ...] = ()  # seconds into the phase, and the label
    target: float | None = None
    tolerance: float | None = None
    zero: bool = False  # whether it measures the force of the relaxed hand


@dataclass(frozen=True)
class Protocol:
    name: str
    description: str
    phases: tuple[Phase, ...]
    baseline: str = ""  # the label of the marker that changes are measured from


def load_protocol(name: str | Path) -> Protocol:
    path = named_file("protocols", name)
    data, phases = read_toml(path, "protocol", {"phase": list, "baseline": str}), []
    for number, entry in enumerate(data.get("phase", []), 1):
        where = f"phase {number} of {path.name}"
        fields = checked_keys(entry, _KEYS, where, "name", "seconds")
        fields["task"], markers = fields.get("task", "rest").lower(), fields.pop("markers", {})
        if fields["task"] not in TASKS:
            raise SigmanError(
                f"In {where}, '{fields['task']}' is no task. {alternatives(fields['task'], TASKS)}"
            )
        if any(isinstance(at, dict) for at in markers.values()):
            raise SigmanError(f'In {where}, a marker\'s label with a dot needs quotes: "H0.5" = 1.')
        inside = all(
            isinstance(at, int | float) and 0 <= at <= fields["seconds"] for at in markers.values()
        )
        if not inside or not all(
            0 < fields.get(key, 1) < 1e6 for key in ("seconds", "target", "tolerance")
        ):
            raise SigmanError(
                f"In {where}, numbers must be above 0, and markers at seconds within the phase."
            )
        phases.append(
            Phase(**fields, markers=tuple(sorted((at, text) for text, at in markers.items())))
        )
    if not phases:
        raise SigmanError(f"{path.name} needs [[phase]] sections. Add one.")
    labels = [label for phase in phases for _, label in phase.markers]
    if (baseline := data.get("baseline", next(iter(labels), ""))) not in (*labels, ""):
        advice = alternatives(baseline, labels)
        raise SigmanError(f"In {path.name}, the baseline '{baseline}' is no marker. {advice}")
    return Protocol(path.stem, data.get("description", ""), tuple(phases), baseline)
