"""What a plug-in may say about its parameters and its reach."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sigman.model.errors import SigmanError


@dataclass(frozen=True, kw_only=True)
class Input:
    """Says, inside `Annotated`, how to find an input that the user did not name.

    Args:
        role: The role that it has, or several in order of preference.
        name: Its standard name, such as `R` or `LVET`.
        unit: The unit that it is converted to. One that cannot be converted stops the step.
        label: What the window calls it.
        only_if: As for `Param`.
    """

    role: str | tuple[str, ...] = ()
    name: str = ""
    unit: str = ""
    help: str = ""
    label: str = ""
    only_if: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, kw_only=True)
class Param:
    """Gives, inside `Annotated`, a parameter's unit, its bounds (inclusive) and its words.

    Args:
        label: What the window calls it, without the unit.
        choices: For each value of a `Literal`, its label, or its label and a line of help.
        only_if: The values that other parameters must have for this one to matter, such as
            `{"method": ("chord",)}`. None stands for an empty field.
        like: A built-in's parameter, such as `b_points.method`, whose words it takes where it has
            none of its own.
    """

    unit: str = ""
    min: float | None = None
    max: float | None = None
    help: str = ""
    label: str = ""
    choices: Mapping[Any, str | tuple[str, str]] = field(default_factory=dict, hash=False)
    only_if: Mapping[str, Any] = field(default_factory=dict, hash=False)
    like: str = ""


@dataclass(frozen=True, kw_only=True)
class Reach:
    """How far from a beat a procedure looks, in points and in samples, to find its result.

    After a correction, only that neighbourhood is computed again. The procedure then gets whole
    waveforms and a few beats, and must give for them exactly what it gives in a full run.
    """

    beats: int = 0
    seconds: float = 0.0

    def __post_init__(self) -> None:
        if self.beats < 0 or self.seconds < 0:
            raise SigmanError("A reach cannot be negative.")
