"""Running a checkout's tests under Wine."""

import os
from collections.abc import Sequence
from pathlib import Path

from tools.windows import runtime, wine
from tools.windows.programs import require


def run_tests(checkout: Path, arguments: Sequence[str], work: Path, seconds: float) -> int:
    require("micromamba", *wine.PROGRAMS)
    python = _python_for(checkout, work)
    environment = {"PYTHONPATH": wine.windows_path(checkout), "PYTHONUNBUFFERED": "1"}
    if data := os.environ.get("SIGMAN_TEST_DATA"):
        environment["SIGMAN_TEST_DATA"] = wine.windows_path(Path(data))
    command: list[str | Path] = [python / "python.exe", "-m", "pytest", "-n", "0", *arguments]
    with wine.started(work / "test-prefix", "Łukasz") as windows:
        return windows.run(command, seconds=seconds, cwd=checkout, environment=environment)


def _python_for(checkout: Path, work: Path) -> Path:
    """Kept from one run to the next, until the requirements change."""
    python, requirements = work / "test-python", runtime.requirements_of(checkout, "dev")
    installed = python / "requirements.txt"
    if not installed.exists() or installed.read_text("utf-8").splitlines() != requirements:
        runtime.create_python(python)
        runtime.add_packages(python, requirements, work)
        installed.write_text("\n".join(requirements), "utf-8")
    return python
