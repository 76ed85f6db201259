"""R, C and B on 12 minutes at 1 kHz. SIGMAN_BIOPSYKIT names a Python that has BioPsyKit."""

import os

import numpy as np
import sleepecg

from tests.benchmarks.measuring import in_turns, printed, project_lasting, report, seconds

BIOPSYKIT = """
import sys, time, numpy as np, pandas as pd
from biopsykit.signals.ecg.preprocessing import EcgPreprocessingNeurokit
from biopsykit.signals.ecg.segmentation import HeartbeatSegmentationNeurokit
from biopsykit.signals.icg.event_extraction import BPointExtractionDrost2022 as B
from biopsykit.signals.icg.event_extraction import CPointExtractionScipyFindPeaks as C
ecg, icg = np.load(sys.argv[1])
index = pd.date_range("2020", periods=len(ecg), freq="ms")
ecg, icg = pd.DataFrame({"ecg": ecg}, index), pd.DataFrame({"icg_der": icg}, index)
times, rate = [], {"sampling_rate_hz": 1000}
for _ in range(3):
    start = time.perf_counter()
    clean = EcgPreprocessingNeurokit().clean(ecg=ecg, **rate).ecg_clean_
    beats = HeartbeatSegmentationNeurokit().extract(ecg=clean, **rate).heartbeat_list_
    c = C().extract(icg=icg, heartbeats=beats, **rate).points_
    B().extract(icg=icg, heartbeats=beats, c_points=c, **rate)
    times.append(time.perf_counter() - start)
print(np.median(times))
"""


def measure(folder):
    project = project_lasting(0.2)
    ecg, dzdt = (np.array(project.waveforms[name].values) for name in ("ECG", "dZ/dt"))

    def own(*names):
        copy = project.copy()
        for name in names:
            copy.run(name)

    times = in_turns(lambda: own("r_peaks"), lambda: sleepecg.detect_heartbeats(ecg, 1000), 41)
    report("`r_peaks`, against SleepECG", *times, "≤ 1")
    if python := os.environ.get("SIGMAN_BIOPSYKIT"):
        np.save(folder / "signals.npy", [ecg, dzdt])
        peer = printed(BIOPSYKIT, folder / "signals.npy", python=python)[0]
        report(
            "R, C and B, against BioPsyKit",
            seconds(lambda: own("r_peaks", "c_points", "b_points")),
            peer,
            "≤ 0.1",
        )
    else:
        print("| R, C and B, against BioPsyKit | not measured: set SIGMAN_BIOPSYKIT | ≤ 0.1 | |")
