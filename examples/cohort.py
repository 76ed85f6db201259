"""Simulates 20 subjects with different responses to handgrip, and runs the batch on them.

python examples/cohort.py FOLDER
"""

import csv
import sys
from pathlib import Path

import numpy as np

import sigman
from sigman.simulation import Physiology, handgrip

COUNT = 20


def simulate(folder: Path, count: int = COUNT) -> dict[str, list[list[float]]]:
    """Write the recordings and the subjects table. Returns true MAP, HR and SV at Rest, H180."""
    random, truths, rows = np.random.default_rng(1), {}, []
    for number in range(1, count + 1):
        group = "trained" if number % 2 else "untrained"
        person = Physiology(
            heart_rate=random.normal(58 if group == "trained" else 70, 4),
            heart_rate_change=random.normal(0.079, 0.03),
            stroke_volume_change=random.normal(-0.062, 0.03),
            resistance_change=random.normal(0.148, 0.05),
            height_cm=round(random.normal(176, 8)),
        )
        channels = ("ECG", "Z", "dZ/dt", "Pressure", "Marker")
        test = handgrip(person, rest_s=60, seed=number, rate=250, channels=channels)
        name, project = f"S{number:02}", sigman.Project()
        project.add_recording(sigman.Recording(waveforms=test.recording.waveforms))
        project.run("marker_pulses", labels=test.markers.labels)
        project.save(folder / f"{name}.sigman")
        rows.append([name, group, person.height_cm, person.weight_kg, person.electrode_distance_cm])
        times = dict(zip(test.markers.labels, test.markers.times, strict=True))
        rest, end = (
            test.truth[test.truth["R"].between(times[label] - 1, times[label] + 4)].mean()
            for label in ("Rest", "H180")
        )
        truths[name] = [each[["MAP", "HR", "SV"]].tolist() for each in (rest, end)]
    with (folder / "subjects.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["Subject", "Group", "Height", "Weight", "Distance"], *rows])
    return truths


def true_factors(truths: list[list[list[float]]]) -> list[float]:
    at_rest, at_end = np.mean(truths, axis=0)
    p, h, v = np.log(at_end / at_rest)
    return [h / p, v / p, (p - h - v) / p]


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "cohort")
    folder.mkdir(exist_ok=True)
    truths = simulate(folder)
    recordings = sorted(folder.glob("*.sigman"))
    group = sigman.batch(
        "hemodynamics", recordings, subjects=folder / "subjects.csv", out=folder / "group.xlsx"
    )
    print(group.tables["Group impact"].query("label == 'H180'").round(3).to_string(index=False))
    print("True H, V and R:", np.round(true_factors(list(truths.values())), 3))
