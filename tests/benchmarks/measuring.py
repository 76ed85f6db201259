"""Timing, and long recordings to time on."""

import functools
import os
import subprocess
import sys
import time

import numpy as np

import sigman
from sigman.simulation import perform


def seconds(work, repeats=5):
    """The median time of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def in_turns(own, other, repeats):
    """The median times of two jobs run in turns, so that a slow spell of the machine hits both."""
    return np.median([(seconds(own, 1), seconds(other, 1)) for _ in range(repeats)], axis=0)


def processor_seconds(work):
    """Those of this process and its children, which other programs do not lengthen as much."""
    before = sum(os.times()[:4])
    work()
    return sum(os.times()[:4]) - before


def report(measure, own, other, target, unit="ms"):
    size = {"ms": 1000, "MB": 1e-6}.get(unit, 1)
    measured = f"{own * size:.4g} against {other * size:.4g} {unit}"
    print(f"| {measure} | {own / other:.3g} | {target} | {measured} |", flush=True)


def report_both(measure, own, other, repeats, target):
    """Two jobs in turns, by the clock and in processor time. Returns the first's time."""

    def timed(work):
        start = time.perf_counter()
        used = processor_seconds(work)
        return time.perf_counter() - start, used

    clock, used = np.median([(timed(own), timed(other)) for _ in range(repeats)], axis=0).T
    report(measure, *clock, target)
    if used[0] > 0.05:  # Windows does not count a child's time
        report("The same, in processor time", *used, target)
    return clock[0]


def printed(script, *arguments, python=sys.executable):
    """The numbers on the last line that a script prints in a process of its own."""
    words = [python, "-W", "ignore", "-c", script, *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return [float(word) for word in done.stdout.splitlines()[-1].split()]


@functools.cache
def _stretch():
    simulation = perform([("rest", 30, "rest"), ("grip", 30, "grip")] * 12)
    r = simulation.truth["R"].to_numpy()
    return simulation.recording, r[20] + 0.6, r[-3] + 0.6


def project_lasting(hours, channels=None):
    """Twelve simulated minutes at 1 kHz, cut in diastole and repeated."""
    recording, start, end = _stretch()
    project = sigman.Project()
    for name in channels or recording.waveforms:
        signal = recording.waveforms[name].crop(start, end)
        values = np.resize(signal.values, round(hours * 3_600_000))
        project.add(name, sigman.Waveform(values, 1000, unit=signal.unit, role=signal.role))
    project.set_subject(**recording.subject)
    return project
