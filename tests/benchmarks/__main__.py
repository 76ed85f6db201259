"""Prints speed and memory as ratios measured in one run: python -m tests.benchmarks [PART ...]."""

import importlib
import os
import sys
import tempfile
import warnings
from pathlib import Path

PARTS = (
    "drawing",
    "detection",
    "analysis",
    "waiting",
    "figures",
    "files",
    "converting",
    "starting",
    "batch",
    "recording",
    "faults",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("QT_FONT_DPI", "96")
    warnings.simplefilter("ignore")
    print("| Measure | Ratio | Target | Measured |\n|---|---|---|---|")
    for part in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            os.environ["SIGMAN_HOME"] = folder
            importlib.import_module(f"tests.benchmarks.{part}").measure(Path(folder))
