"""Running trial.py under Wine, as a user with Polish letters in the name."""

from pathlib import Path

from tools.windows import runtime, wine
from tools.windows.programs import ROOT, BuildError, remove, require
from tools.windows.staging import stage
from tools.windows.trimming import trim

_USER = "Łukasz Żak"


def prepare_check(work: Path) -> None:
    """The downloads and Wine's set-up, which can go on beside other work."""
    require("micromamba", *wine.PROGRAMS)
    program = work / _USER / "Sigman"
    stage(program, work)
    trim(program / "python")
    with wine.started(work / "check-prefix", _USER):
        pass


def run_check(work: Path, seconds: float) -> int:
    program = work / _USER / "Sigman"
    if not program.is_dir():
        raise BuildError(f"There is no program in {work}. Run `prepare` first.")
    return _run_trial(program / "python", program, work / "check-prefix", seconds)


def try_installer(installer: Path, work: Path, seconds: float) -> int:
    require("micromamba", *wine.PROGRAMS)
    if not installer.is_file():
        raise BuildError(f"There is no installer {installer}. Run `build` first.")
    runtime.create_python(work / "trial-python")
    remove(work / "trial-prefix")
    return _run_trial(work / "trial-python", installer, work / "trial-prefix", seconds)


def _run_trial(python: Path, subject: Path, prefix: Path, seconds: float) -> int:
    trial = ["-X", "utf8", "-m", "tools.windows.trial", wine.windows_path(subject)]
    with wine.started(prefix, _USER) as windows:
        return windows.run([python / "python.exe", *trial], seconds=seconds, cwd=ROOT)
