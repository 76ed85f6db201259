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
