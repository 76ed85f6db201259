"""Writes the handgrip rig's files for 15 virtual subjects, and runs the study with one command.

python examples/handgrip_study.py FOLDER
"""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from sigman.simulation import Physiology, Simulation, handgrip

COUNT, RATE = 15, 250
PRESSURE_DELAY_S, MONITOR_CLOCK_S, DIAMETER_CM = 4, 600.0, 2.2
GAINS = {"dzdt": (0.1126, 0.0148), "z0": (21.16, 21.55), "pressure": (100.0, 0.0)}


def write_rig_file(test: Simulation, path: Path) -> None:
    """SignalExpress text in volts, with a second segment and a pressure that comes late."""
    signals = {name: signal.values for name, signal in test.recording.waveforms.items()}
    late = np.pad(signals["Pressure"], (PRESSURE_DELAY_S * RATE, 0), "edge")[: len(signals["ECG"])]

    def volts(values: np.ndarray, kind: str) -> np.ndarray:
        return (values - GAINS[kind][1]) / GAINS[kind][0]

    columns = {"Finapres EKG": signals["ECG"], "Finapres AP": volts(late, "pressure")}
    for segment, size in ((1, 1.0), (2, 0.4)):
        columns[f"DZdt {segment}"] = volts(size * signals["dZ/dt"], "dzdt")
        columns[f"Z0 {segment}"] = volts(signals["Z"] / size, "z0")
        columns[f"dZ {segment}"] = size * signals["ΔZ"]
    columns |= {"sila": signals["Force"] / 100, "znacznik": signals["Marker"]}
    head = ["channel names:", "\t".join(f"Log - Voltage - {name}" for name in columns)]
    head += ["start times:", "\t".join(["2020-03-02 10:00:00,000000"] * len(columns))]
    head += ["dt:", f"{1 / RATE:f}".replace(".", ","), "data:"]
    row = "\t".join(["%.4f"] * len(columns))
    rows = "\n".join(row % each for each in zip(*map(list, columns.values()), strict=True))
    path.write_text("\n".join([*head, rows.replace(".", ","), ""]), "cp1250", newline="\r\n")


def write_monitor_table(test: Simulation, path: Path) -> None:
    """A BeatScope table on its own clock, whose stroke volume misses half of each change."""
    truth = test.truth
    volumes = (truth["SV"] + truth["SV"].iloc[:30].mean()) / 2
    table = pd.DataFrame({"Time (s)": truth["R"] + MONITOR_CLOCK_S, "Stroke Volume (ml)": volumes})
    rows = table.round(3).to_csv(sep=";", index=False, lineterminator="\n")
    path.write_text(f"BeatScope Easy\n\n{rows}", encoding="utf-8")


def simulate(folder: Path, count: int = COUNT) -> pd.DataFrame:
    """Write a folder for each subject, and the subjects table. Returns the true averages."""
    random, truths, rows = np.random.default_rng(2), [], []
    for number in range(1, count + 1):
        person = Physiology(
            heart_rate=random.normal(64, 6),
            stroke_volume=random.normal(82, 8),
            heart_rate_change=random.normal(0.079, 0.03),
            stroke_volume_change=random.normal(-0.062, 0.03),
            resistance_change=random.normal(0.148, 0.04),
        )
        test, name = handgrip(person, rest_s=60, seed=number, rate=RATE), f"S{number:02}"
        (folder / name).mkdir(exist_ok=True)
        write_rig_file(test, folder / name / "rig.txt")
        if number % 3:  # the monitor's table was not always saved
            write_monitor_table(test, folder / name / "monitor.txt")
        vtis = []
        for label, time in zip(test.markers.labels, test.markers.times, strict=True):
            means = test.truth[test.truth["R"].between(time - 1, time + 4)][
                ["MAP", "HR", "SV"]
            ].mean()
            truths.append({"subject": name, "label": label, **means})
            vtis.append(f"{label}: {means['SV'] / (np.pi * DIAMETER_CM**2 / 4):.2f}")
        fields = [person.age, person.sex, person.height_cm, person.electrode_distance_cm]
        rows.append([name, *fields, DIAMETER_CM, "; ".join(vtis)])
    with (folder / "subjects.csv").open("w", encoding="utf-8", newline="") as file:
        headings = ["subject", "age", "sex", "height", "distance", "diameter_cm", "vti_cm"]
        csv.writer(file).writerows([headings, *rows])
    return pd.DataFrame(truths)


def command(folder: Path) -> list[str]:
    gains = [
        f"--set={kind}_{n}={v}"
        for kind, pair in GAINS.items()
        for n, v in zip("ab", pair, strict=True)
    ]
    subjects = sorted(path.name for path in folder.glob("S[0-9][0-9]"))
    return [
        "batch",
        "classic_handgrip",
        *subjects,
        "--subjects=subjects.csv",
        *gains,
        "--out=study.xlsx",
    ]


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "handgrip_study")
    folder.mkdir(exist_ok=True)
    simulate(folder)
    print("sigman", *command(folder))
    sys.exit(
        subprocess.run(
            [sys.executable, "-m", "sigman", *command(folder)], cwd=folder, check=False
        ).returncode
    )
