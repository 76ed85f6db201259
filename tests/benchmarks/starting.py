"""The time from starting Python to the first paint."""

import compileall
import time
from pathlib import Path

import numpy as np

import sigman
from tests.benchmarks.measuring import printed, project_lasting, report

END = """
def end():
    try:
        peak = 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    except OSError:
        peak = "nan"
    print(time.time(), peak, flush=True)
    os._exit(0)
"""
BARE = f"""
import os, time
{END}
import pyqtgraph as pg
app, widget = pg.mkQApp(), pg.PlotWidget()
widget.drawForeground = lambda *_: end()
widget.resize(1366, 728)
widget.show()
app.exec_()
"""
OWN = f"""
import os, sys, time
{END}
import sigman.cli, sigman.gui.app, sigman.gui.lanes.lane, sigman.gui.start
sigman.gui.app.display_problem = lambda: None
if len(sys.argv) > 1:
    draw = sigman.gui.lanes.lane.Lane.draw
    sigman.gui.lanes.lane.Lane.draw = lambda *arguments: (draw(*arguments), end())
else:
    sigman.gui.start.StartScreen.paintEvent = lambda *_: end()
sigman.cli.main()
"""


def first_paints(*commands):
    """The median time and peak memory of each, in turns, so that a slow spell hits them all."""

    def timed(command):
        start = time.time()
        end, peak = printed(*command)
        return end - start, peak

    return np.median([[timed(each) for each in commands] for _ in range(9)], axis=0)


def saved(hours, path):
    """One channel at a time, so that a day need not fit in memory."""
    sigman.Project().save(path)
    for name in project_lasting(0.01).waveforms:
        project = sigman.open(path)
        project.add(name, project_lasting(hours, [name]).waveforms[name])
        project.save()
    return path


def measure(folder):
    compileall.compile_dir(Path(sigman.__file__).parent, quiet=1)  # as installing it does
    own, bare = first_paints([OWN], [BARE])
    report("Start to first paint, against a bare pyqtgraph window", own[0], bare[0], "≤ 1.5")
    short, day = first_paints(
        [OWN, saved(1 / 6, folder / "short.sigman")], [OWN, saved(24, folder / "day.sigman")]
    )
    report(
        "Opening a day of 8 channels to first paint, against 10 minutes", day[0], short[0], "≤ 2"
    )
    report("Peak memory of that, against 1 GB", day[1], 1e9, "≤ 1", "MB")
