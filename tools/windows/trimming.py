"""Taking away what no user's Sigman or plug-in runs: tests, headers, Tk and most of Qt."""

from collections.abc import Iterable
from pathlib import Path

from tools.windows.programs import remove
from tools.windows.runtime import SITE_PACKAGES

_QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "PrintSupport", "OpenGL", "Test")
_QT_PLUGINS = ("platforms", "styles", "imageformats", "iconengines", "printsupport")
_PYTHON_LIBRARIES = ("ffi-*", "libbz2", "libcrypto-*", "libssl-*", "libexpat", "liblzma", "sqlite3")
_UNUSED_OF_PYTHON = (
    *("Library", "Scripts", "Tools", "conda-meta", "etc", "include", "libs", "share", "*.pdb"),
    *("Lib/test", "Lib/idlelib", "Lib/tkinter", "Lib/turtle*", "Lib/ensurepip"),
    *("DLLs/_test*", "DLLs/_ctypes_test.pyd", "DLLs/_tkinter.pyd", "DLLs/xxlimited*"),
)
_UNUSED_OF_PACKAGES = (
    *("numpy/**/tests", "scipy/**/tests", "pandas/tests", "matplotlib/tests", "h5py/tests"),
    *("mpl_toolkits/*/tests", "neo/test", "quantities/tests", "pyqtgraph/examples"),
    *("PyQt5/bindings", "PyQt5/*.pyi", "PyQt5/Qt5/plugins/platforms/qwebgl.dll"),
    "*.dist-info/direct_url.json",  # it names the folder of the build
)


def trim(python: Path) -> None:
    # Beside the modules that load them, they are found without conda's activation.
    for name in _PYTHON_LIBRARIES:
        for library in list(python.glob(f"Library/bin/{name}.dll")):
            library.rename(python / "DLLs" / library.name)
    packages = python / SITE_PACKAGES
    remove(*[path for each in _UNUSED_OF_PYTHON for path in python.glob(each)])
    remove(*[path for each in _UNUSED_OF_PACKAGES for path in packages.glob(each)])
    remove(*python.rglob("__pycache__"))

    qt = packages / "PyQt5" / "Qt5"
    _keep_only(qt.iterdir(), ("bin", "plugins"))
    _keep_only((qt / "plugins").iterdir(), _QT_PLUGINS)
    # Qt's old copy of the C++ runtime goes too. Newer packages crash with it.
    _keep_only((qt / "bin").iterdir(), [f"Qt5{each}.dll" for each in _QT_MODULES])
    _keep_only(qt.parent.glob("Q*.pyd"), [f"Qt{each}.pyd" for each in ("", *_QT_MODULES)])


def _keep_only(paths: Iterable[Path], names: Iterable[str]) -> None:
    kept = set(names)
    remove(*[path for path in paths if path.name not in kept])
