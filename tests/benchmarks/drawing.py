"""A frame of 8 channels with all point sets and 3,000 markers, at 1600 × 900."""

import itertools

import numpy as np

import sigman
from sigman.gui.app import application
from tests.benchmarks.measuring import project_lasting, report, seconds

WIDTHS_S = (1, 3, 10, 30, 100, 300, 1000, 3000)
ROUNDS = 9


def frame_time(widget, show, width):
    app, steps = application(), itertools.count()  # application() restyles: keep it out of a frame

    def frame():
        start = 5 + 0.003 * width * next(steps)
        show(start, start + width)
        app.processEvents()

    widget.resize(1600, 900)
    widget.show()
    seconds(frame, 3)
    time = seconds(frame, 21 if width < 3400 else 7)
    widget.hide()
    return time


def frames_in_turns(own, other):
    """The median frame times of two views, each given as the arguments of `frame_time`."""
    return np.median([(frame_time(*own), frame_time(*other)) for _ in range(ROUNDS)], axis=0)


def own_view(hours):
    from sigman.gui.focus import Focus
    from sigman.gui.lanes.view import SignalView
    from sigman.gui.session import Session

    project = project_lasting(hours)
    project.set_role("Marker", None)
    times = np.linspace(1, 3600 * hours - 9, 3000)
    project.add(
        "Events", sigman.PointSet(times, labels=[f"M{n}" for n in range(3000)], role="marker")
    )
    project.run("hemodynamics")
    view = SignalView(Session(project), Focus())
    view.rebuild()
    view.plan.hidden = []
    view.plan.lanes = [lane for lane in view.plan.lanes if lane.items[0].store == "waveforms"]
    view.show()  # a hidden view puts off making its lanes
    view.rebuild()
    view.hide()
    assert len(view.lanes) == 8
    return view


def stock_view(signals):
    import pyqtgraph as pg

    widget = pg.GraphicsLayoutWidget()
    plots = [widget.addPlot(row=row, col=0) for row in range(8)]
    for plot, signal in zip(plots, signals, strict=True):
        if plot is not plots[0]:
            plot.setXLink(plots[0])
        if plot is not plots[-1]:
            plot.hideAxis("bottom")
        if signal is not None:
            plot.plot(signal.times, signal.values)
            plot.setDownsampling(auto=True, mode="peak")
            plot.setClipToView(True)
    return widget, lambda start, end: plots[0].setXRange(start, end, padding=0)


def measure(_):
    application()
    hour, empty = own_view(1), stock_view([None] * 8)
    pairs = {
        width: frames_in_turns((hour, hour.focus.show, width), (*empty, width))
        for width in WIDTHS_S
    }
    worst = max(pairs, key=lambda width: pairs[width][0] / pairs[width][1])
    report(
        f"A frame at the worst zoom ({worst} s), against pyqtgraph's empty axes",
        *pairs[worst],
        "≤ 2",
    )
    stock = stock_view([lane.content.traces[0].item for lane in hour.lanes])
    times = frames_in_turns((hour, hour.focus.show, 3500), (*stock, 3500))
    report("The whole hour, against pyqtgraph's downsampling", *times, "≤ 0.33")
    long = own_view(10)
    for title, short_s, long_s in (("10 s", 10, 10), ("all", 3500, 35000)):
        times = frames_in_turns((long, long.focus.show, long_s), (hour, hour.focus.show, short_s))
        report(f"A frame with {title} of 10 hours, against 1 hour", *times, "≤ 1.2")
