"""What the user has done: sources, steps and corrections. Every result follows from this."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from sigman.model.figure import Figure
from sigman.model.points import PointSet
from sigman.model.subject import Subject
from sigman.model.table import Table
from sigman.model.waveform import Waveform

Item = Waveform | PointSet | Table | Figure
STORES = {"waveforms": "waveform", "points": "point set", "tables": "table", "figures": "figure"}
BY_HAND = "set by hand"  # the origin of a source that the user has entered


class Ref(NamedTuple):
    """An item's address. Each store has its own names."""

    store: str
    name: str


@dataclass(frozen=True)
class Source:
    """Something imported or recorded. `origin` is the file's name, if it came from one."""

    item: Item
    origin: str = ""
    read_as: str = ""  # its name when it was read
    options: Mapping[str, Any] = field(default_factory=dict)  # those of `sigman.open`


@dataclass(frozen=True)
class Every:
    """An input of all point sets with a role, or of all per-beat quantities, whenever made."""

    role: str | None = None


Binding = Ref | tuple[Ref, ...] | Every


@dataclass(frozen=True, kw_only=True)
class Step:
    """One call of a procedure."""

    id: int
    procedure: str
    inputs: Mapping[str, Binding] = field(default_factory=dict)
    parameters: Mapping[str, Any] = field(default_factory=dict)
    outputs: Mapping[str, Ref] = field(default_factory=dict)  # by the procedure's name for each
    span: tuple[float, float] | None = None
    suffix: str = ""
    chosen: frozenset[str] = frozenset()  # the inputs that were named, not found
    subject_fields: tuple[str, ...] = ()  # the parameters that follow the subject
    macros: tuple[str, ...] = ()  # the macros that ran it, outermost first
    as_found: bool = False  # it judges its inputs as they were found, and so comes first

    def named_inputs(self) -> Iterator[Ref]:
        for binding in self.inputs.values():
            if isinstance(binding, Ref):
                yield binding
            elif not isinstance(binding, Every):
                yield from binding


@dataclass(frozen=True, kw_only=True)
class Correction:
    """A change by hand to one point of the set `points`.

    `time` is where the point was, and `new_time` where the user put it. In a per-beat set,
    `beat` finds the point. `keep` leaves a point in place: it accepts it, or gives it a label.
    `use` overrules the set's unusable stretches from `time` to `new_time`.
    """

    id: int
    points: str
    kind: Literal["add", "move", "remove", "keep", "use"]
    time: float | None = None
    new_time: float | None = None
    beat: float | None = None
    label: str | None = None
    accepted: bool | None = None  # a beat placed by hand, upheld against the other signals


@dataclass(frozen=True, kw_only=True)
class Exclusion:
    """A range in which nothing from `signal`, or from any signal if that is None, counts."""

    id: int
    start: float
    end: float
    signal: str | None = None
    reason: str = ""


def moved_exclusion(exclusion: Exclusion, seconds: float) -> Exclusion:
    return replace(exclusion, start=exclusion.start + seconds, end=exclusion.end + seconds)


@dataclass(frozen=True, kw_only=True)
class Document:
    sources: Mapping[Ref, Source] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()  # each after the steps whose results it takes
    corrections: tuple[Correction, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    settings: Mapping[Ref, Mapping[str, Any]] = field(default_factory=dict)  # role and unit
    subject: Subject = field(default_factory=dict)
    notes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by the macro or file
    next_id: int = 1
