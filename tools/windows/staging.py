"""The program's folder, as the installer will lay it out."""

import io
import shutil
import zipfile
from pathlib import Path

from tools.windows import runtime
from tools.windows.programs import remove

HERE = Path(__file__).parent
_EXTRAS = "formats,remote"
_LAUNCHERS = {
    "sigman.exe": ("t64.exe", "python.exe"),
    "sigman-window.exe": ("w64.exe", "pythonw.exe"),
}
_MAIN = 'from sigman.cli import main\n\nif __name__ == "__main__":\n    raise SystemExit(main())\n'


def stage(folder: Path, work: Path) -> None:
    """With all that Python and the packages bring, which `trimming.trim` then thins out."""
    remove(folder)
    python = folder / "python"
    runtime.create_python(python)
    runtime.add_packages(python, [f"{runtime.sigman_wheel(work)}[{_EXTRAS}]"], work)
    for name in ("sigman.ico", "user_path.py"):
        shutil.copy(HERE / name, folder)
    (folder / "bin").mkdir()
    for name, (stub, interpreter) in _LAUNCHERS.items():
        (folder / "bin" / name).write_bytes(_launcher(python, stub, interpreter))


def _launcher(python: Path, stub: str, interpreter: str) -> bytes:
    """As pip makes one: a small program, the line that names Python, and a zipped script."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", _MAIN)
    # -I, so that the variables and packages of another Python on that computer do not reach it.
    line = f"#!<launcher_dir>\\..\\python\\{interpreter} -I\r\n"
    program = python / runtime.SITE_PACKAGES / "pip" / "_vendor" / "distlib" / stub
    return program.read_bytes() + line.encode("ascii") + script.getvalue()
