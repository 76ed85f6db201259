"""How long the user waits while a link is down, or a large project is saved."""

import threading
import time

import numpy as np

import sigman
from sigman.acquisition.recorder import Recorder
from tests.acquisition.stand_in import StandIn, sample
from tests.benchmarks.measuring import report, seconds

CHANNELS = tuple(sigman.Channel(name=f"ch{n}", input=f"Dev1/ai{n}") for n in range(10))


def measure(folder):
    waits, kept = [], []
    for number, (fault, lasting) in enumerate([("silence", 6), ("cut", 1), ("cut", 6)]):
        daq = StandIn()
        options = {"server": daq.address}
        recorder = Recorder(
            sigman.Setup(device="ni_daq", rate=1e4, channels=CHANNELS, options=options)
        )
        recorder.record(folder / f"{number}.sigman")
        fail = getattr(daq.cable, fault)
        for action, pause in (
            (daq.cable.mend, 1),
            (fail, lasting),
            (daq.cable.mend, 3),
            (fail, 0.2),
        ):
            action()
            time.sleep(pause)
        waits.append(seconds(recorder.stop, 1))
        daq.close()
        values = sigman.open(folder / f"{number}.sigman").waveforms["ch0"].values
        assert len(values) > (lasting + 3) * 1e4
        kept.append(((values == sample(0, np.arange(len(values)))).sum(), len(values)))
    report("Stop on a lost gRPC link, at its slowest, against 2 s", max(waits), 2, "≤ 1")
    report("Samples at their own time after three lost links", *np.sum(kept, axis=0), "", "samples")
    _saving(folder)


def _saving(folder):
    project, random = sigman.Project(), np.random.default_rng(0)
    project.add("old", sigman.Waveform(random.random(3_600_000), 1000))
    project = sigman.open(project.save(folder / "hour.sigman"))
    for number in range(8):
        project.add(f"new {number}", sigman.Waveform(random.random(3_600_000), 1000))
    saver, waits, start = threading.Thread(target=project.save), [], time.perf_counter()
    saver.start()
    while saver.is_alive():
        # Too long to be cached, so that each read goes to the file.
        waits.append(seconds(lambda: project.waveforms["old"].crop(0, 2200).values, 1))
        time.sleep(0.1)
    took = time.perf_counter() - start
    report(
        "The slowest read while 8 hours of samples are saved, against the save",
        max(waits),
        took,
        "",
    )
