"""What a plug-in may say about its parameters and its reach."""

from dataclasses import dataclass

from sigman.model.errors import SigmanError


@dataclass(frozen=True, kw_only=True)
class Input:
    """Says, inside `Annotated`, how to find an input that the user did not name.

    Args:
        role: The role that it has, or several in order of preference.
        name: Its standard name, such as `R` or `LVET`.
        unit: The unit that it is converted to. One that cannot be converted stops the step.
    """

    role: str | tuple[str, ...] = ()
    name: str = ""
    unit: str = ""
    help: str = ""


@dataclass(frozen=True, kw_only=True)
class Param:
    """Gives, inside `Annotated`, a parameter's unit, its bounds (inclusive) and its help."""

    unit: str = ""
    min: float | None = None
    max: float | None = None
    help: str = ""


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
