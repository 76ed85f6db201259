"""Two workers against one, without their start-up and the group's workbook."""

import time

from examples.cohort import simulate
from sigman.study import batch
from tests.benchmarks.measuring import report, seconds


def measure(folder):
    simulate(folder)
    files, times = sorted(folder.glob("*.sigman")), {1: [], 2: []}
    for round_, count in enumerate((1, 2) * 3):

        def planned(name, paths, round_=round_):
            out = folder / f"{name}{round_}.xlsx"
            return batch.plan("hemodynamics", paths, out, folder / "subjects.csv", {}, {})

        with batch._processes(count) as pool:
            list(pool.map(time.sleep, [1] * count))
            batch.run_jobs(planned("warm", files[:6]), None, pool)
            jobs = planned("timed", files)
            times[count].append(seconds(lambda jobs=jobs: batch.run_jobs(jobs, None, pool), 1))
    report(
        "A batch of 20 with one worker, against two",
        sorted(times[1])[1],
        sorted(times[2])[1],
        "≥ 1.6",
    )
