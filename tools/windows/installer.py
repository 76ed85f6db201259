"""Packing the program's folder into an installer, with NSIS."""

import runpy
from pathlib import Path

from tools.windows.licences import write_licences
from tools.windows.programs import ROOT, require, run
from tools.windows.staging import HERE, stage
from tools.windows.trimming import trim


def build_installer(out: Path, work: Path, *, fast: bool) -> Path:
    require("micromamba", "makensis")
    folder, removal = work / "Sigman", work / "removal.nsh"
    stage(folder, work)
    write_licences(folder / "python", folder / "licences")
    trim(folder / "python")
    removal.write_text(removal_script(folder), "utf-8")
    version = runpy.run_path(str(ROOT / "sigman" / "model" / "version.py"))["__version__"]
    installer = out / f"Sigman-{version}-setup.exe"
    out.mkdir(parents=True, exist_ok=True)
    defined = {
        "VERSION": version,
        "FOLDER": folder,
        "REMOVAL": removal,
        "INSTALLER": installer,
        "COMPRESSOR": "zlib" if fast else "/SOLID lzma",
        "SIZE_KB": sum(path.stat().st_size for path in folder.rglob("*")) // 1024,
    }
    flags = [f"-D{name}={value}" for name, value in defined.items()]
    run("makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *flags, HERE / "installer.nsi")
    return installer


def removal_script(folder: Path) -> str:
    """Each installed file by name, so that whatever else lies in the chosen folder stays."""

    def quoted(path: Path) -> str:
        inside = "\\".join(path.relative_to(folder).parts).replace("$", "$$")
        return f'"$INSTDIR\\{inside}"'

    paths = sorted(folder.rglob("*"), reverse=True)  # a folder after what it holds
    caches = sorted({path.with_name("__pycache__") for path in paths if path.suffix == ".py"})
    lines = [f"RMDir /r {quoted(path)}" for path in caches if path.parent != folder]
    lines += [f"{'RMDir' if path.is_dir() else 'Delete'} {quoted(path)}" for path in paths]
    return "\n".join(lines) + "\n"
