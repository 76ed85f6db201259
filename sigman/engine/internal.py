"""What the window and the command line need of a project, beyond its public methods."""

from pathlib import Path

from sigman.engine.binding import Binder
from sigman.engine.graph import Graph
from sigman.engine.planning import Request, earlier_step
from sigman.engine.project import Project
from sigman.engine.review import Doubt
from sigman.formats import project_file
from sigman.model.document import Ref
from sigman.model.errors import AmbiguousInput
from sigman.model.feedback import collecting_notes
from sigman.model.state import State
from sigman.plugins.parameters import Kind, Parameter
from sigman.plugins.plugin import Plugin

_TOUCH_S = 0.002

quietly = collecting_notes  # in its block, new notes go to a list and not to Python's warnings


def state_of(project: Project) -> State:
    """The present state. It never changes, so another thread may read it."""
    return project._state


def adopt(project: Project, copy: Project) -> None:
    """Make `project` what a copy of it has become. Its view stays."""
    vars(project).update(vars(copy.copy()), view=project.view)


def candidates(project: Project, parameter: Parameter) -> list[str]:
    """The names that an input could take, those with its role or standard name first."""
    roles = ("beat",) if parameter.kind is Kind.BEATS else parameter.roles
    items = project._state.store(str(parameter.store))

    def unlikely(name: str) -> bool:
        return name != parameter.standard_name and getattr(items[name], "role", None) not in roles

    return sorted(items, key=unlikely)


def default_input(project: Project, plugin: Plugin, parameter: Parameter) -> str | None:
    """The name that an input takes if none is given; None if there is none, or several."""
    document = project._state.document
    earlier = earlier_step(document, Request(plugin=plugin))
    own = Graph(document).with_descendants(earlier.outputs.values() if earlier else ())
    binder = Binder(project._state, "", frozenset(own), earlier.inputs if earlier else {})
    try:
        found = binder.find(parameter, [])
    except AmbiguousInput:
        return None
    return found.name if isinstance(found, Ref) and found in project._state.items else None


def dependents(project: Project, refs: list[Ref]) -> list[Ref]:
    """What would go with `refs` if they were deleted."""
    gone = Graph(project._state.document).with_descendants(refs) - set(refs)
    return [ref for ref in project._state.items if ref in gone]


def accept(project: Project, doubt: Doubt) -> None:
    with project.action("Accept a stretch" if doubt.end else "Accept a beat"):
        for each in doubt.run:
            accept(project, each)
        for name in () if doubt.run else doubt.names:
            if doubt.end is None:
                project.accept_point(name, doubt.beat)
            elif any(
                a < doubt.end and doubt.beat < b and on == name for a, b, on, _ in project.unusable
            ):
                project.accept_stretch(doubt.beat, doubt.end, signal=name)


def exclude(project: Project, doubt: Doubt) -> None:
    if doubt.run:
        with project.action("Exclude beats"):
            for each in doubt.run:
                exclude(project, each)
    elif doubt.end is not None:
        with project.action("Exclude a stretch"):
            for name in doubt.names:
                project.exclude(doubt.beat, doubt.end, signal=name, reason=doubt.reason)
    elif doubt.signal is None and project.points[doubt.names[0]].role != "beat":
        with project.action("Exclude a beat"):  # a computed value, which lies on no signal
            for name in doubt.names:
                project.remove_point(name, doubt.time)
    else:
        # A beat's own point must lie in the range. Any other must be clear of the beat before.
        start = doubt.time - _TOUCH_S / 2
        if doubt.missing or project.points[doubt.names[0]].role != "beat":
            start = max(start, doubt.beat + _TOUCH_S)
        project.exclude(start, start + _TOUCH_S, signal=doubt.signal, reason=doubt.reason)


def save_copy(project: Project, path: Path) -> None:
    """Keep the unsaved work in a file of its own, for `recover`. The project does not change.

    Signals that are in the project's file are not copied. A second call writes only what changed.
    """
    project_file.save_copy(project._state, project.view, path, project._file)


def recover(path: Path) -> Project:
    """The project that `save_copy` kept, still unsaved. The copy may be deleted afterwards."""
    project = Project()
    project._state, project.view, project._file = project_file.load_copy(path)
    return project
