"""The whole analysis, and one correction."""

import itertools
import tracemalloc

import neurokit2
import numpy as np

from tests.benchmarks.measuring import in_turns, project_lasting, report, seconds

CHANNELS = ("ECG", "Z", "dZ/dt", "Pressure", "Marker")


def measure(_):
    hour = project_lasting(1, CHANNELS)
    ecg = np.array(hour.waveforms["ECG"].values)
    full, peer = in_turns(
        lambda: hour.copy().run("hemodynamics"),
        lambda: neurokit2.ecg_peaks(neurokit2.ecg_clean(ecg, 1000), 1000),
        9,
    )
    report("`hemodynamics` on 1 hour, against NeuroKit2's cleaning and R", full, peer, "≤ 2")
    hour.run("hemodynamics")
    times = itertools.cycle(hour.points["R"].times[100::400])
    one = seconds(lambda: hour.copy().remove_point("R", next(times)), 11)
    report("One removed R to updated tables, against that analysis", one, full, "≤ 0.1")
    long = project_lasting(10, CHANNELS)
    short = project_lasting(1, CHANNELS)
    rounds = [
        (
            seconds(lambda: long.copy().run("hemodynamics"), 1),
            seconds(lambda: short.copy().run("hemodynamics"), 5),
        )
        for _ in range(5)
    ]
    report("Analysing 10 hours, against 1", *np.median(rounds, axis=0), "≤ 11")
    samples = 8 * sum(map(len, long.waveforms.values()))
    tracemalloc.start()
    long.run("hemodynamics")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    report("Peak memory of that, against its samples", samples + peak, samples, "≤ 3", "MB")
