"""What in a saved step belongs to the recording that it was saved from."""

from typing import Any

from sigman.plugins.discovery import catalogue


def name_of(step: dict[str, Any]) -> str:
    return step.get("run") or step.get("provide") or step["procedure"]


def named_among(step: dict[str, Any], names: set[str]) -> list[str]:
    """Those of `names` that a step takes."""
    lists = (each if isinstance(each, list) else [each] for each in step.get("with", {}).values())
    return [each for some in lists for each in some if isinstance(each, str) and each in names]


def results_of(step: dict[str, Any]) -> set[str]:
    output = step.get("output")
    return set(output.values()) if isinstance(output, dict) else set()


def personal_settings(step: dict[str, Any]) -> str:
    """A step's lengths and times, which differ from one subject to the next."""
    plugin = catalogue().require(name_of(step))
    own = {p.name for p in plugin.parameters if p.from_subject or p.unit in ("cm", "m")}
    given = step.get("with", {}) | {"span": step.get("span")}
    names = [name for name in given if name in own | {"start", "end", "span", "offset_s"}]
    return ", ".join(f"{name}={given[name]}" for name in names if given[name] is not None)
