"""Reading text, and saving."""

import itertools

import pandas as pd

import sigman
from tests.benchmarks.measuring import in_turns, project_lasting, report, seconds


def measure(folder):
    project, path = project_lasting(1), folder / "signals.csv"
    signals = {name: project.waveforms[name].values for name in ("ECG", "Z", "dZ/dt", "Pressure")}
    frame = pd.DataFrame({"time (s)": project.waveforms["ECG"].times} | signals)
    frame[:2_200_000].to_csv(path, sep=";", decimal=",", float_format="%.5f", index=False)
    both = in_turns(lambda: sigman.open(path), lambda: pd.read_csv(path, sep=";", decimal=","), 21)
    size = path.stat().st_size / 1e6
    report(
        f"Opening {size:.0f} MB of text, against pandas",
        *both,
        "≤ 1.5",
    )
    project.run("hemodynamics")
    first = seconds(lambda: project.save(folder / "hour.sigman"), 1)
    times = []
    for time in itertools.islice(project.points["R"].times[100::400], 5):
        project.remove_point("R", time)
        times.append(seconds(project.save, 1))
    report(
        "Saving after one edit, against the first save of 1 hour", sorted(times)[2], first, "≤ 0.1"
    )
