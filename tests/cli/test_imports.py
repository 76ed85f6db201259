"""What a command leaves unimported, since importing is most of the wait for a short recording."""

import subprocess
import sys

SCRIPT = """
import sys, sigman.cli
code = sigman.cli.main(sys.argv[1:])
print(code, *sorted({"scipy", "pandas", "matplotlib", "PyQt5"} & sys.modules.keys()))
"""


def test_the_usual_analysis_to_a_workbook_needs_no_large_library(raw, tmp_path):
    words = ["run", "hemodynamics", raw.save(tmp_path / "a"), "--out", tmp_path / "a.xlsx"]
    done = subprocess.run([sys.executable, "-c", SCRIPT, *words], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"0"


def test_an_empty_window_is_built_before_any_plug_in_loads():
    script = """
import sys, sigman.gui.app, sigman.gui.window, sigman.plugins.loading as loading
app = sigman.gui.app.application()
window = sigman.gui.window.MainWindow()
loaded = lambda: any(name.startswith(loading.PACKAGE_PREFIX) for name in sys.modules)
before = loaded()
window.finish_starting()
print(before, loaded())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"False True"
