"""Writes docs/reference.md and docs/keys.md from the declarations: python -m tools.reference"""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

import sigman
import sigman.simulation
from sigman.cli.app import app
from sigman.plugins.discovery import catalogue
from sigman.plugins.help import default_text, meaning
from sigman.plugins.plugin import BUILT_IN, Plugin

DOCS = Path(__file__).resolve().parent.parent / "docs"
_MOUSE = {
    "Wheel": "Zoom in time. With Shift it pans; with Ctrl, or over an axis, it scales the values.",
    "Drag": "Pan. It also moves a point, an axis's values, or the edge of a phase or window.",
    "Shift+drag, or drag on the ruler": "Select a range.",
    "Double click": "Add a point. On an axis it fits the scale, and on a marker it renames.",
    "Right click": "The menu of a lane or an item.",
    "Left, Right": "Pan, or nudge the picked point by 1 ms. With Shift, by 10.",
    "PgUp, PgDn, Home, End": "Move by a screen, or to an end.",
    "Esc": "Drop the selection and the picked point, or else close the analysis.",
    "Up, Down": "On the page Review: go through the queue.",
}


def built_ins() -> list[Plugin]:
    return sorted(
        (p for p in catalogue().plugins.values() if p.origin == BUILT_IN), key=lambda p: p.name
    )


def python_names() -> Iterator[tuple[str, Any]]:
    """Each public name, and the public members of the classes among them."""
    for module in (sigman, sigman.dsp, sigman.simulation):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", (value := getattr(module, name))
            if inspect.isclass(value) and not issubclass(value, BaseException):
                for member, each in inspect.getmembers(value):
                    if member[0] != "_" and (callable(each) or isinstance(each, property)):
                        yield f"{module.__name__}.{name}.{member}", each


def parameters_of(value: Any) -> list[str]:
    if not callable(value) or (inspect.isclass(value) and issubclass(value, BaseException)):
        return []
    return [name for name in inspect.signature(value).parameters if name != "self"]


def commands(group: Any = None, prefix: str = "sigman") -> Iterator[tuple[str, Any]]:
    for name, command in (group or typer.main.get_command(app)).commands.items():  # type: ignore[union-attr]
        yield from (
            commands(command, f"{prefix} {name}")
            if hasattr(command, "commands")
            else [(f"{prefix} {name}", command)]
        )


def flags_of(command: Any) -> list[str]:
    return [flag for each in command.params for flag in each.opts if flag.startswith("--")]


def _first(text: str | None) -> str:
    return " ".join((text or "").split("\n\n")[0].split()).replace("|", "\\|")


def reference() -> str:
    lines = [
        "# Reference",
        "",
        "Only the names on this page, and [Sigman 1's](sigman-1.md), are public.",
    ]
    lines += [
        "It is generated from the declarations.",
        "",
        "## Commands",
        "",
        "| Command | Flags | What it does |",
        "|---|---|---|",
    ]
    lines += [
        f"| `{name}` | {' '.join(flags_of(c))} | {_first(c.help)} |" for name, c in commands()
    ]
    lines += [
        "",
        "## Plug-ins",
        "",
        "Every analysis also takes `span` and `suffix`, and a procedure takes `output`.",
    ]
    for plugin in (each for each in built_ins() if each.listed):
        results = (
            f" Gives {', '.join(f'`{name}`' for name in plugin.results)}." if plugin.results else ""
        )
        lines += [
            "",
            f"### {plugin.name}",
            "",
            f"{plugin.kind.capitalize()}.{results}",
            "",
            plugin.description,
        ]
        lines += ["", "| Parameter | Takes | Default | Meaning |", "|---|---|---|---|"] * bool(
            plugin.parameters
        )
        lines += [
            f"| `{p.name}` | {p.expects()} | {default_text(p)} | {_first(meaning(p))} |"
            for p in plugin.parameters
        ]
    steps = ", ".join(f"`{each.name}`" for each in built_ins() if not each.listed)
    lines += [
        "",
        f"These steps are run by the macros above, and so appear in projects and recipes: {steps}.",
    ]
    lines += ["", "## Python", "", "| Name | What it is |", "|---|---|"]
    for name, value in python_names():
        call = f"({', '.join(parameters_of(value))})" if callable(value) else ""
        lines.append(
            f"| `{name}{call}` | "
            f"{'The version.' if isinstance(value, str) else _first(inspect.getdoc(value))} |"
        )
    return "\n".join([*lines, ""])


def keys() -> str:
    from sigman.gui.commands import analysis, editing, files, helping, navigation, study

    groups = (
        files.FileCommands,
        editing.EditCommands,
        navigation.ViewCommands,
        analysis.AnalysisCommands,
        study.StudyCommands,
        helping.HelpCommands,
    )
    lines = ["# Mouse and keys", "", "| Action | What it does |", "|---|---|"]
    lines += [f"| {action} | {text} |" for action, text in _MOUSE.items()]
    for method in (each for group in groups for each in vars(group).values()):
        if hasattr(method, "entry") and method.entry.keys:
            lines.append(f"| `{method.entry.keys[0]}` | {method.__doc__} |")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    (DOCS / "reference.md").write_text(reference(), encoding="utf-8")
    (DOCS / "keys.md").write_text(keys(), encoding="utf-8")
