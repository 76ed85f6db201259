"""Writing a recording as text."""

import compileall
from pathlib import Path

import pandas as pd

import sigman
from tests.benchmarks.measuring import project_lasting, report_both
from tests.support import command


def measure(folder):
    compileall.compile_dir(Path(sigman.__file__).parent, quiet=1)  # as installing it does
    # Few channels with short numbers are the hard case: pandas is quick, and starting counts more.
    project = sigman.Project()
    for name, signal in project_lasting(0.1, ["ECG", "Z", "dZ/dt", "Pressure"]).waveforms.items():
        project.add(name, signal.with_values(signal.values.round(4)))
    source = project.save(folder / "six.sigman")
    signals = {name: signal.values for name, signal in project.waveforms.items()}
    frame = pd.DataFrame({"time (s)": project.waveforms["ECG"].times} | signals)
    jobs = (
        lambda: command("convert", source, "--out", folder / "own.csv").check_returncode(),
        lambda: frame.to_csv(folder / "other.csv", index=False),
    )
    title = "`sigman convert` of 6 minutes to CSV, whole process, against `DataFrame.to_csv`"
    report_both(title, *jobs, 5, "≤ 1")
