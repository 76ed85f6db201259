"""Makes ordinary plug-ins of the procedures and macros that were written for Sigman 1."""

import re
import sys
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from sigman.engine.compute.graph import Graph
from sigman.engine.project import Project
from sigman.engine.workbench import state_of
from sigman.formats.collector import free_name
from sigman.legacy import converting
from sigman.legacy.classes import Composite_data, EmptyPointsError
from sigman.legacy.procedure_files import is_old_procedure, load_procedure, required
from sigman.model.beats import Beats
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.inner import changed, rows_of
from sigman.model.points import PointSet
from sigman.model.table import Table
from sigman.model.wording import counted, were
from sigman.plugins.loading import import_file
from sigman.plugins.parameters import Kind, Parameter
from sigman.plugins.plugin import Plugin

_STANDARD = {
    "r": "R",
    "sbp": "SBP",
    "dbp": "DBP",
    "dn": "Notch",
    "z0": "Z0",
    "b_icg": "B",
    "x_icg": "X",
}
_STANDARD |= dict.fromkeys(("dzdtmax", "dzmax", "dz/dtmax"), "C")
_STORES = {"points": "points", "modify": "waveforms", "parameter": "tables"}
_MOST_WAVES = 64


def load(path: Path) -> list[Plugin] | None:
    folder = next((each for each in path.parents[:3] if (each / "start.py").is_file()), None)
    if folder and folder.parent.name == "macros":
        return _macro(path) if path == folder / "start.py" else []
    return [_procedure(path)] if is_old_procedure(path) else None


def _procedure(path: Path) -> Plugin:
    module = load_procedure(path)
    kind, output = module.procedure_type, str(getattr(module, "output_type", "") or path.stem)
    waves = ["signal"] if kind == "modify" else required(module, "waves")
    points = {free_name(name, waves): name for name in required(module, "points")}
    parameters = [
        Parameter(
            name=name,
            kind=Kind.WAVEFORM,
            required=True,
            roles=tuple(filter(None, [converting.ROLES.get(name.lower())])),
        )
        for name in waves
    ]
    parameters += [
        Parameter(
            name=name, kind=Kind.POINTS, required=True, standard_name=_STANDARD.get(old.lower(), "")
        )
        for name, old in points.items()
    ]
    settings = {
        free_name(old, [*waves, *points, "span", "suffix", "output"]): old
        for old in module.arguments
    }
    for name, old in settings.items():
        default = module.default_arguments.get(old, "")
        typed = Kind.NUMBER if isinstance(default, int | float) else Kind.TEXT
        parameters.append(
            Parameter(name=name, kind=typed, default=default, help=str(module.arguments[old]))
        )
    if kind == "points" and output.lower() != "r":
        about = "The beats that the points belong to, if there is one in each."
        parameters.append(Parameter(name="its beats", kind=Kind.BEATS, nullable=True, help=about))

    def function(**given: Any) -> Any:
        arguments = {
            old: _as_given(given[name], module.default_arguments.get(old))
            for name, old in settings.items()
        }
        signals = {name: given[name] for name in waves}
        sets = _of_common_beats({old: given[name] for name, old in points.items()})
        return _executed(module, signals, sets, arguments, given.get("its beats"))

    key = "" if kind == "modify" else output.replace("{", "(").replace("}", ")")
    return Plugin(
        name=path.stem,
        kind="procedure",
        function=function,
        title=path.stem.replace("_", " ").capitalize(),
        description=f"{module.description}\n\nWritten for Sigman 1 by {module.author}.".strip(),
        parameters=tuple(parameters),
        results={key: _STORES[kind]},
    )


def _as_given(value: Any, default: Any) -> Any:
    return int(value) if isinstance(default, int) and value == int(value) else value


def _of_common_beats(sets: dict[str, PointSet]) -> dict[str, PointSet]:
    """Old code pairs points by position, so it gets only the beats that have them all."""
    owned = [each.beats for each in sets.values() if each.beats is not None and each.role != "beat"]
    anchors = {name: each.times for name, each in sets.items() if each.role == "beat"}
    if not owned or len(owned) + len(anchors) < 2:
        return sets
    common = reduce(np.intersect1d, [*owned, *anchors.values()])
    for name, times in anchors.items():
        if len(common) and (
            hidden := int(np.ptp(np.searchsorted(times, common))) + 1 - len(common)
        ):
            warn(
                f"{counted(hidden, 'beat')} lacked an input and {were(hidden)} taken out of "
                f"{name} too, so an interval "
                "that this procedure takes across the hole is too long."
            )
    return {
        name: each
        if each.beats is None and name not in anchors
        else changed(each, rows=rows_of(each).take(np.isin(rows_of(each).place, common)))
        for name, each in sets.items()
    }


def _executed(
    module: Any,
    signals: dict[str, Any],
    sets: dict[str, PointSet],
    arguments: Any,
    beats: Beats | None,
) -> Any:
    try:
        waves = {name: converting.as_wave(signal, name) for name, signal in signals.items()}
        data = Composite_data(
            waves, {name: converting.as_points(p, name) for name, p in sets.items()}
        )
    except EmptyPointsError:
        raise SigmanError(
            "One of its point sets is empty. Choose another, or another range."
        ) from None
    start, end = data.calculate_time_range(waves) if waves else data.calculate_complete_time_span()
    end = end if waves or end is None else np.nextafter(end, np.inf)
    if module.procedure_type == "modify":
        samples = module.execute(waves["signal"], data.points, start, end, arguments)
        return signals["signal"].with_values(samples)
    found = module.execute(waves, data.points, start, end, arguments)
    if module.procedure_type == "parameter":
        return Table(
            {"start": [start], "end": [end], "value": [found]}, units={"start": "s", "end": "s"}
        )
    if str(getattr(module, "output_type", "")).lower() == "r":
        return PointSet(*found, role="beat")
    return _on_beats(PointSet(*found), beats)


def _on_beats(points: PointSet, beats: Beats | None) -> PointSet:
    if beats is None or not len(points):
        return points
    rows = np.searchsorted(beats.times, points.times + 1e-9) - 1
    if rows.min() < 0 or not np.diff(rows).all():
        return points
    return PointSet(points.times, points.values, beats=beats.times[rows])


def _macro(path: Path) -> list[Plugin]:
    """A macro that hands all items to one step, which is never run again unasked."""
    name, slots = path.parent.name, [f"wave {number}" for number in range(1, _MOST_WAVES + 1)]

    def run_step(points: dict[str, PointSet] | None = None, **signals: Any) -> dict[str, Any]:
        _check_for_a_window(path.parent)
        waves = {s.name: converting.as_wave(s, s.name) for s in signals.values() if s is not None}
        sets = {n: converting.as_points(each, n) for n, each in (points or {}).items() if len(each)}
        taken = {*waves, *(points or {})}
        new_points, new_waves = import_file(path).execute(Composite_data(waves, sets)) or ((), ())
        results: dict[str, Any] = {}
        for xs, ys, title in new_points or ():
            results[free_name(str(title), {*taken, *results})] = PointSet(xs, ys)
        for wave in new_waves or ():
            results[free_name(str(wave.type), {*taken, *results})] = converting.as_waveform(wave)
        if not results:
            raise SigmanError(f"{name} gave no results, so nothing was changed.")
        return results

    inputs = [Parameter(name=slot, kind=Kind.WAVEFORM, nullable=True) for slot in slots]
    inputs.append(Parameter(name="points", kind=Kind.POINT_SETS))
    step = Plugin(
        name=f"{name} (step)",
        kind="procedure",
        function=run_step,
        title=name,
        parameters=tuple(inputs),
        listed=False,
        interactive=True,
    )

    def run(project: Project) -> None:
        state = state_of(project)
        made = [
            ref
            for each in project.steps
            if each.procedure == step.name
            for ref in each.outputs.values()
        ]
        own = Graph(state.document).with_descendants(made)
        waves, points = (
            [r.name for r in state.items if r.store == s and r not in own]
            for s in ("waveforms", "points")
        )
        if len(waves) > _MOST_WAVES:
            raise SigmanError(
                f"A Sigman 1 macro takes at most {_MOST_WAVES} waveforms. Delete some."
            )
        arguments: dict[str, Any] = dict(zip(slots, waves, strict=False))
        project.run(step.name, points=points, **arguments)

    about = "A macro written for Sigman 1. It gets every waveform and point set."
    return [
        step,
        Plugin(
            name=name, kind="macro", function=run, title=name, description=about, interactive=True
        ),
    ]


def _check_for_a_window(folder: Path) -> None:
    """Qt ends the process if a dialog is opened without an application."""
    code = b"".join(file.read_bytes() for file in folder.rglob("*.py"))
    widgets = sys.modules.get("PyQt5.QtWidgets")
    has_window = widgets is not None and widgets.QApplication.instance() is not None
    if not has_window and b"PyQt5" in code and re.search(rb"\.(exec_?|show|get[A-Z]\w+)\(", code):
        raise SigmanError(f"{folder.name} opens a dialog. Run it from the window.")
