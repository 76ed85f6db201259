"""Writes what the manual takes from the code: python -m tools.reference"""

import inspect
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import typer

import sigman
import sigman.simulation
from sigman.cli.app import app
from sigman.plugins.discovery import catalogue
from sigman.plugins.help import default_text, meaning
from sigman.plugins.menu import grouped
from sigman.plugins.plugin import BUILT_IN, Plugin
from sigman.plugins.templates import TEMPLATES
from sigman.report.references import REFERENCES

DOCS = Path(__file__).resolve().parent.parent / "docs"
# The name under which the page on plug-ins shows each kind of template.
WORKED_EXAMPLES = {"beat_index": "elastance", "detector": "t_wave", "phase_table": "trend"}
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


def _page(title: str, *parts: str) -> str:
    return "\n\n".join([f"# {title}", *filter(None, parts)]) + "\n"


def _table(headings: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    rule = "|---" * (headings.count("|") + 1) + "|"
    return "\n".join([f"| {headings} |", rule, *lines]) if lines else ""


def _plugin_section(plugin: Plugin) -> str:
    results = ", ".join(f"`{name}`" for name in plugin.results or ())
    opening = f"{plugin.kind.capitalize()}, shown as “{plugin.title}”."
    rows = (
        (f"`{p.name}`", p.expects(), default_text(p), _first(meaning(p))) for p in plugin.parameters
    )
    parts = (
        f"## {plugin.name}",
        f"{opening} Gives {results}." if results else opening,
        plugin.description,
        _table("Parameter | Takes | Default | Meaning", rows),
    )
    return "\n\n".join(filter(None, parts))


def _python_table(prefix: str) -> str:
    """The names of one module, without those of the modules inside it."""
    inner = ("sigman.dsp.", "sigman.simulation.") if prefix == "sigman." else ()
    rows = (
        (
            f"`{name}({', '.join(parameters_of(value))})`" if callable(value) else f"`{name}`",
            "The version." if isinstance(value, str) else _first(inspect.getdoc(value)),
        )
        for name, value in python_names()
        if name.startswith(prefix) and not name.startswith(inner)
    )
    return _table("Name | What it is", rows)


def _plugins_by_topic() -> dict[str, list[Plugin]]:
    """As in the menu Analysis, and then the devices."""
    topics = {
        title: own
        for title, plugins in grouped(catalogue())
        if title and (own := [each for each in plugins if each.origin == BUILT_IN])
    }
    return topics | {"Devices": [each for each in built_ins() if each.kind == "device"]}


def reference() -> dict[str, str]:
    """The index and a page a topic, by their paths in the manual."""
    pages = {}

    def linked(title: str, *parts: str) -> str:
        path = f"reference/{re.sub('[^a-z]+', '-', title.lower())}.md"
        pages[path] = _page(f"Reference: {title}", "[All topics](../reference.md)", *parts)
        return f"[{title}]({path})"

    flags = ((f"`{name}`", " ".join(flags_of(c)), _first(c.help)) for name, c in commands())
    interfaces = [
        (linked("Commands", _table("Command | Flags | What it does", flags)), "The command line"),
        (linked("Python", _python_table("sigman.")), "`sigman`: projects, items and declarations"),
        (linked("Signal tools", _python_table("sigman.dsp.")), "`sigman.dsp`, for plug-ins"),
        (linked("Simulation", _python_table("sigman.simulation.")), "The virtual subject"),
    ]
    topics = [
        (linked(title, *map(_plugin_section, plugins)), ", ".join(f"`{p.name}`" for p in plugins))
        for title, plugins in _plugins_by_topic().items()
    ]
    steps = ", ".join(f"`{each.name}`" for each in built_ins() if not each.listed)
    pages["reference.md"] = _page(
        "Reference",
        "These pages are generated from the declarations. Only the names in them, and\n"
        "[Sigman 1's](sigman-1.md), are public.",
        _table("Page | What it lists", interfaces),
        "## Plug-ins",
        "Every analysis also takes `span` and `suffix`, and a procedure takes `output`.",
        _table("Topic | Plug-ins", topics),
        f"These steps are run by the macros above, and so appear in projects and recipes: {steps}.",
    )
    return pages


def with_worked_examples(page: str) -> str:
    """The page on plug-ins, with each template in the block of code that defines it."""
    for kind, name in WORKED_EXAMPLES.items():
        (block,) = (
            code
            for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL)
            if f"def {name}(" in code
        )
        page = page.replace(block, TEMPLATES[kind][1].replace("NAME", name))
    return page


def with_references(page: str) -> str:
    """The page on methods, which ends in the report's list of references."""
    text, heading, rest = page.partition("\n## References\n")
    entries = "".join(f"- {entry}\n" for entry in REFERENCES.values())
    return "".join([text, heading, rest.partition("\n- ")[0], "\n", entries])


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


def generated() -> dict[str, str]:
    """Each page that is made from the code, in whole or in part, by its path in the manual."""
    return reference() | {
        "keys.md": keys(),
        "plugins.md": with_worked_examples((DOCS / "plugins.md").read_text(encoding="utf-8")),
        "methods.md": with_references((DOCS / "methods.md").read_text(encoding="utf-8")),
    }


if __name__ == "__main__":
    made = generated()
    (DOCS / "reference").mkdir(exist_ok=True)
    for earlier in (DOCS / "reference").glob("*.md"):
        earlier.unlink()
    for path, text in made.items():
        (DOCS / path).write_text(text, encoding="utf-8", newline="\n")
