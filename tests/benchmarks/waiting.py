"""What a user waits for, on the real recordings in SIGMAN_TEST_DATA."""

import compileall
import itertools
import os
import subprocess
import sys
from pathlib import Path

import neurokit2
import numpy as np

import sigman
from tests.benchmarks.measuring import report, report_both, seconds
from tests.support import command

RECORDINGS = ("217Task2_DZ.acq", "267Task1_RAW.acq")
SUBJECT = {"height_cm": 178, "weight_kg": 75, "electrode_distance_cm": 30}
SCRIPT = """
import sys, bioread, neurokit2, pandas
ecg = next(each for each in bioread.read(sys.argv[1]).channels if "ECG" in each.name)
rate = int(ecg.samples_per_second)
r = neurokit2.ecg_peaks(neurokit2.ecg_clean(ecg.data, rate), rate)[1]["ECG_R_Peaks"]
pandas.DataFrame({"R": r / rate}).to_excel(sys.argv[2])
"""


def measure(folder):
    sources = [Path(os.environ.get("SIGMAN_TEST_DATA", ""), "polygraphy", n) for n in RECORDINGS]
    if not all(source.is_file() for source in sources):
        print("| The waits on real recordings | not measured: set SIGMAN_TEST_DATA | | |")
        return
    whole_process(sources[0], folder)
    for source in sources:
        project_size(source, folder)
        hour = analysis(source)
    workbook(hour, folder)


def whole_process(source, folder):
    for package in ("sigman", "procedures", "macros"):  # as installing them does
        compileall.compile_dir(Path(sigman.__file__).parents[1] / package, quiet=1)
    settings = [f"--set={name}={value}" for name, value in SUBJECT.items()]
    own = ["run", "hemodynamics", source, *settings, "--out", folder / "own.xlsx"]
    script = [sys.executable, "-W", "ignore", "-c", SCRIPT, source, folder / "other.xlsx"]
    report_both(
        "`sigman run hemodynamics` on 3 minutes to a workbook, against a NeuroKit2 script",
        lambda: command(*own).check_returncode(),
        lambda: subprocess.run(script, check=True),
        5,
        "≤ 0.5",
    )


def project_size(source, folder):
    project = sigman.open(source)
    project.set_subject(**SUBJECT)
    project.run("hemodynamics")
    sizes = [path.stat().st_size for path in (project.save(folder / source.stem), source)]
    report(f"An analysed project's size, against {source.name}", *sizes, "≤ 1.8", "MB")


def hour_of(source):
    """The recording, cut in diastole and repeated."""
    short, hour = sigman.open(source), sigman.Project()
    short.run("r_peaks")
    r = short.points["R"].times
    for name, signal in short.waveforms.items():
        values = np.resize(signal.crop(r[1] - 0.2, r[-2] - 0.2).values, round(3600 * signal.rate))
        hour.add(name, sigman.Waveform(values, signal.rate, unit=signal.unit, role=signal.role))
    hour.set_subject(**SUBJECT)
    return hour


def analysis(source):
    hour = hour_of(source)
    ecg = np.array(hour.waveforms[hour.find("ecg")].values)
    full = report_both(
        f"`hemodynamics` on 1 hour of {source.name}, against NeuroKit2's cleaning and R",
        lambda: hour.copy().run("hemodynamics"),
        lambda: neurokit2.ecg_peaks(neurokit2.ecg_clean(ecg, 1000), 1000),
        9,
        "≤ 2",
    )
    hour.run("hemodynamics")
    times = itertools.cycle(hour.points["R"].times[100::400])
    one = seconds(lambda: hour.copy().remove_point("R", next(times)), 11)
    report("One removed R to updated tables, against that analysis", one, full, "≤ 0.1")
    return hour


def workbook(hour, folder):
    beats = hour.beats()
    report_both(
        "The workbook of that hour, against `DataFrame.to_excel` of its beats",
        lambda: hour.export(folder / "own.xlsx"),
        lambda: beats.to_excel(folder / "other.xlsx", index=False),
        5,
        "≤ 0.6",
    )
