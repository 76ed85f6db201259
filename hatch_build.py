"""Puts the built-in plug-ins, their settings and the manual inside the package of a wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BuiltInPlugins(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install reads them from the checkout; a copy would hide later edits.
        if version == "editable":
            return
        root = Path(self.root)
        for folder in ("procedures", "macros", "devices", "recipes", "setups", "protocols", "docs"):
            for file in (root / folder).rglob("*.*"):
                if file.suffix not in (".py", ".toml", ".md", ".png"):
                    continue
                inside = file.relative_to(root).as_posix()
                build_data["force_include"][str(file)] = f"sigman/_builtin/{inside}"
