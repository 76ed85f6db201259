"""A project's steps, and what was done by hand, as a recipe or a script."""

import dataclasses
import keyword
from pathlib import Path
from typing import Any

import numpy as np

from sigman.engine.exports.recording_mark import is_entered, mark_of
from sigman.formats.files import replacing
from sigman.formats.toml_file import write_toml
from sigman.model.document import BY_HAND, Document, Every, Ref, Step
from sigman.model.errors import SigmanError
from sigman.model.points import PointSet
from sigman.model.state import State
from sigman.model.table import Table
from sigman.model.version import __version__
from sigman.model.waveform import Waveform

_COPY = "a copy of "
_OTHER_RECORDING = "This script holds another recording's values and corrections. Use a recipe."


def _step(step: Step) -> dict[str, Any]:
    inputs = {
        name: bound.name if isinstance(bound, Ref) else [ref.name for ref in bound]
        for name, bound in step.inputs.items()
        if not isinstance(bound, Every)
    }
    return {
        "procedure": step.procedure,
        "span": step.span,
        "suffix": step.suffix or None,
        "with": inputs | {name: v for name, v in step.parameters.items() if v is not None},
        "output": {key or "result": ref.name for key, ref in step.outputs.items()},
    }


def _by_hand(document: Document) -> dict[str, Any]:
    def fields(change: Any) -> dict[str, Any]:
        return {k: v for k, v in dataclasses.asdict(change).items() if k != "id" and v is not None}

    entered = {ref: s for ref, s in document.sources.items() if is_entered(s, document)}
    return {
        "setting": [
            {"name": ref.name, "store": ref.store} | {k: v or "" for k, v in values.items()}
            for ref, values in document.settings.items()
        ],
        "table": [
            {"name": ref.name, "origin": s.origin, "units": dict(s.item.units)}
            | {"columns": {name: cells.tolist() for name, cells in s.item.columns.items()}}
            for ref, s in entered.items()
            if isinstance(s.item, Table)
        ],
        "marker_set": [
            {"name": ref.name} | _contents(s.item)
            for ref, s in entered.items()
            if isinstance(s.item, PointSet)
        ],
        "correction": list(map(fields, document.corrections)),
        "exclusion": list(map(fields, document.exclusions)),
    }


def _contents(points: PointSet) -> dict[str, Any]:
    """Nothing for the usual set of markers, whose points are all corrections."""
    role = {} if points.role == "marker" else {"role": points.role}
    if points.role != "phase":
        return role
    return role | {
        "times": points.times.tolist(),
        "values": points.values.tolist(),
        "labels": points.labels,
        "unit": points.unit,
    }


def _read_sources(document: Document) -> list[dict[str, Any]]:
    """What each source is, in the order of reading, for finding it under another name."""
    return [
        {"name": ref.name, "store": ref.store}
        | {"role": document.settings.get(ref, {}).get("role", getattr(source.item, "role", None))}
        for ref, source in document.sources.items()
        if not is_entered(source, document)
    ]


def write_recipe(state: State, path: Path) -> None:
    document = state.document
    if not document.steps:
        raise SigmanError("There are no steps to save as a recipe. Run an analysis first.")
    by_hand = {name: rows for name, rows in _by_hand(document).items() if rows}
    own = {"recording": mark_of(document), "subject": dict(document.subject)}
    parts = {"source": _read_sources(document), "step": list(map(_step, document.steps))}
    write_toml(
        path, {"description": f"Steps saved by Sigman {__version__}.", **own, **parts, **by_hand}
    )


_HEAD = '''"""Repeats an analysis made with Sigman {version}.

Run it beside the recording, or name its files: python SCRIPT [FILE ...]
"""

import sys
from math import nan

from numpy import allclose

import sigman

'''


def _opening(document: Document) -> list[str]:
    """The lines that bring back the sources from their files."""
    sources = {ref: s for ref, s in document.sources.items() if not is_entered(s, document)}
    copies = {
        ref: s.origin.removeprefix(_COPY)
        for ref, s in sources.items()
        if s.origin.startswith(_COPY)
    }
    read = {ref: source for ref, source in sources.items() if ref not in copies}
    files = list(dict.fromkeys(source.origin for source in read.values()))
    options = {name: value for source in read.values() for name, value in source.options.items()}
    lines = [f"project = sigman.open(*sys.argv[1:] or {files!r}{_arguments(options)})"]
    for ref, source in read.items():
        if source.read_as != ref.name:
            lines.append(_call("rename", source.read_as, ref.name, store=ref.store))
    for ref, original in copies.items():
        if Ref(ref.store, original) not in read:
            raise SigmanError(
                f"'{ref.name}' is a snapshot, which no script can repeat. Delete it first."
            )
        lines.append(_call("duplicate", original, ref.name, store=ref.store))
    return lines


def _same_recording(document: Document) -> list[str]:
    """Lines that keep one subject's values and corrections from another's recording."""
    for ref, source in document.sources.items():
        if isinstance(signal := source.item, Waveform) and len(signal):
            block = max(signal.blocks(), key=len)
            times = np.linspace(block.start, block.end, 7)[1:-1].round(3).tolist()
            found = f"project.waveforms[{ref.name!r}].at({times!r})"
            return [
                f"if not allclose({found}, {signal.at(times).tolist()!r}, equal_nan=True):",
                f"    sys.exit({_OTHER_RECORDING!r})",
            ]
    return []


def write_script(state: State, path: Path) -> None:
    document, by_hand = state.document, _by_hand(state.document)
    lines = _opening(document)
    if document.subject or any(rows for name, rows in by_hand.items() if name != "setting"):
        lines += _same_recording(document)
    lines += [_call("set_subject", **document.subject)] * bool(document.subject)
    for table in by_hand["table"]:
        made = f"sigman.Table({table['columns']!r}, units={table['units']!r})"
        lines.append(f"project.add({table['name']!r}, {made}, origin={table['origin']!r})")
    for points in by_hand["marker_set"]:
        contents = {"times": [], "role": "marker"} | {
            k: v for k, v in points.items() if k != "name"
        }
        made = f"sigman.PointSet({_arguments(contents)[2:]})"
        lines.append(f"project.add({points['name']!r}, {made}, origin={BY_HAND!r})")

    def settings(refs: Any) -> list[str]:
        return [
            _call(f"set_{what}", ref.name, value, store=ref.store)
            for ref in refs
            for what, value in document.settings.get(ref, {}).items()
        ]

    lines += [*settings(document.sources), "", "with project.action('Repeat the analysis'):"]
    inner = [_call("add_correction", **each) for each in by_hand["correction"]]
    for step in document.steps:
        data, output = _step(step), {key: ref.name for key, ref in step.outputs.items()}
        extras = {key: data[key] for key in ("span", "suffix") if data[key]}
        inner += [_call("add_step", step.procedure, **data["with"], **extras, output=output)]
        inner += settings(ref for ref in step.outputs.values() if ref in state.items)
    inner += [_call("exclude", **each) for each in by_hand["exclusion"]]
    lines += [f"    {line}" for line in inner or ["pass"]]
    lines += ["", "if __name__ == '__main__':", "    " + _call("export", f"{path.stem}.xlsx"), ""]
    with replacing(path) as temporary:
        temporary.write_text(_HEAD.format(version=__version__) + "\n".join(lines), encoding="utf-8")


def _call(method: str, /, *positional: Any, **named: Any) -> str:
    """Every value goes through repr, so that no text of the user's becomes code."""
    arguments = "".join(f", {value!r}" for value in positional) + _arguments(named)
    return f"project.{method}({arguments[2:]})"


def _arguments(named: Any) -> str:
    def one(name: str, value: Any) -> str:
        plain = name.isidentifier() and not keyword.iskeyword(name)
        return f", {name}={value!r}" if plain else f", **{{{name!r}: {value!r}}}"

    return "".join(one(name, value) for name, value in named.items())
