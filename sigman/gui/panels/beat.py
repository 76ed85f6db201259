"""One beat, large, over its neighbours and their average. Its points can be dragged."""

from dataclasses import replace
from typing import Any

import numpy as np
from PyQt5.QtCore import QPointF, pyqtSignal
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QMenu, QToolButton

from sigman.gui.focus import Focus
from sigman.gui.lanes import painting
from sigman.gui.lanes.content import content_of
from sigman.gui.lanes.context import judged_signals
from sigman.gui.lanes.lane import Lane
from sigman.gui.lanes.ruler import Ruler
from sigman.gui.layout import LanePlan, Layout
from sigman.gui.numbers import clock
from sigman.gui.panels.average_beat import BEFORE_S, RATE, average_beat, frames
from sigman.gui.panels.panel import Panel
from sigman.gui.reviewing import LONGEST_BEAT_S, current_beat
from sigman.gui.session import Session
from sigman.gui.theme import faded, theme
from sigman.gui.widgets import IconButton, column, menu_text, padded, row, title
from sigman.model.arrays import Floats
from sigman.model.document import Ref
from sigman.model.inner import is_per_beat, rows_of
from sigman.model.state import State

_EACH_SIDE, _AVERAGED_EACH_SIDE = 4, 15
_MARKER_WINDOW_S = (-1.0, 4.0)
_AFTER_LAST_S = 0.08
_MOST_MARKERS, _MOST_LANES = 40, 4


def _last_point(state: State, beats: Floats) -> float:
    """The longest time from one of these beats to a point of its own."""
    sets = [each for each in state.store("points").values() if each.on and is_per_beat(each)]
    rows = [rows_of(each).between(beats[0], np.nextafter(beats[-1], np.inf)) for each in sets]
    delays = np.concatenate([[0.0], *(each.time - each.place for each in rows)])
    return min(float(np.nanmax(delays)), LONGEST_BEAT_S)


class _BeatLane(Lane):
    """A lane with other beats behind its own, moved to its R."""

    behind: tuple[tuple[Floats, Floats, QColor, float, str], ...] = ()

    def _draw_ground(self, painter: QPainter) -> None:
        super()._draw_ground(painter)
        scale, named = self.scale(), 1
        for times, values, colour, width, name in self.behind:
            painting.draw_line(
                painter, scale.area, scale.x(times), scale.y(values), painting.pen(colour, width)
            )
            if name:
                named += 1
                left = scale.area.right() - painter.fontMetrics().horizontalAdvance(name) - 4
                painter.drawText(QPointF(left, named * painter.fontMetrics().height()), name)


class _BeatRuler(Ruler):
    def tick_text(self, time: float, _: int) -> str:
        return f"{1000 * time:.0f} ms".replace("-", "−") if abs(time) > 1e-9 else "R"


class BeatPanel(Panel):
    taught = pyqtSignal(str, object)  # a point set, and how it was placed on the average beat

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self._own, self._averaged = Focus(), Session()
        self._compared: set[float] = set()
        self._around, self._layout = np.empty(0), Layout()
        self.title = title(size=1)
        self.lanes = [_BeatLane(session, self._own, LanePlan([])) for _ in range(_MOST_LANES)]
        self._ruler = _BeatRuler(session, self._own)
        self.markers = QMenu(self, aboutToShow=self.list_markers)
        compare = IconButton(
            "flag-outline",
            ("Lay the average beats at some markers behind it"),
            lambda: None,
            "Compare",
        )
        compare.setMenu(self.markers)
        compare.setPopupMode(QToolButton.InstantPopup)
        self.average = IconButton(
            "chart-bell-curve",
            ("Show the average of the beats around. Drag B or X on it to teach Sigman."),
            self.refresh,
            "Average beat",
        )
        self.average.setCheckable(True)
        back = IconButton("chevron-left", "The beat before (,)", lambda: self._step(-1))
        on = IconButton("chevron-right", "The next beat (.)", lambda: self._step(1))
        self.tools = padded(row(back, on, self.title, None, self.average, compare), 4, 2)
        column(*self.lanes, self._ruler, on=self, margin=0).setSpacing(1)
        for signal in (focus.marked, focus.moved):
            signal.connect(self.outdate)
        self._own.moved.connect(self._redraw)
        self._own.hovered.connect(self._redraw)
        self._own.marked.connect(self._picked)
        self._averaged.changed.connect(self._placed)

    def lane_of(self, name: str) -> Lane | None:
        return next(
            (each for each in self.lanes if name in [d.name for d in each.content.dots]), None
        )

    def refresh(self) -> None:
        state, (times, at) = self.session.state, current_beat(self.session.state, self.focus)
        names = judged_signals(state)[:_MOST_LANES] if len(times) else []
        self._ruler.setVisible(bool(names))
        for lane in self.lanes[len(names) :]:
            lane.hide()
        if not len(times):
            self.title.setText("No beats yet. Press Analyse.")
            return
        beat, near = float(times[at]), times[max(at - _EACH_SIDE, 0) : at + _EACH_SIDE + 1]
        length = float(np.clip(np.median(np.diff(near)), 0.6, 1.2)) if len(near) > 1 else 1.0
        length = max(length, _last_point(state, near) + _AFTER_LAST_S)
        self.title.setText(f"Beat {at + 1} of {len(times)}, at {clock(beat, 2)}")
        shown = self.session
        if self.average.isChecked():
            self._around = times[max(at - _AVERAGED_EACH_SIDE, 0) : at + _AVERAGED_EACH_SIDE + 1]
            shown, self._averaged.project = (
                self._averaged,
                average_beat(state, names, self._around, beat, length),
            )
            self.title.setText(f"Average of {len(self._around)} beats around {clock(beat)}")
        for lane, name in zip(self.lanes, names, strict=False):
            signal = state.store("waveforms")[name]
            parts = [
                n
                for n in state.store("waveforms")
                if signal.role == "pressure" and n.startswith("Pwk")
            ]
            lane.plan.items = [Ref("waveforms", each) for each in (name, *parts)]
            self._layout.styles[f"waveforms/{name}"] = {"line": "thick"}
            lane.session, lane.zero = shown, beat
            lane.behind = self._behind(signal, times, near, beat, length)
            lane.show()
            lane.restyle()
            lane.set_content(replace(content_of(lane.plan, self._layout, shown.state), markers={}))
        self._own.picked, self._own.snapping = self.focus.picked, self.focus.snapping
        self._own.adding, self._own.extent = self.focus.adding, (beat - BEFORE_S, beat + length)
        self._ruler.zero = beat
        self._ruler.restyle()
        self._own.blockSignals(True)  # or a picked point of the next beat would be dropped
        self._own.show(*self._own.extent)
        self._own.blockSignals(False)
        self._redraw()

    def _behind(self, signal: Any, beats: Floats, near: Floats, beat: float, length: float) -> Any:
        colours, own = theme(), frames(signal, near, length)
        times = beat - BEFORE_S + np.arange(own.shape[1]) / RATE
        lines = [(times, each, faded(colours.faint, 50), 1.0, "") for each in own]
        if len(own) and not self.average.isChecked():
            lines.append((times, own.mean(axis=0), faded(colours.text, 90), 1.5, ""))
        chosen = [(time, text) for time, text in self._markers() if time in self._compared]
        for number, (time, text) in enumerate(chosen):
            first, stop = np.searchsorted(beats, np.add(time, _MARKER_WINDOW_S))
            if len(some := frames(signal, beats[first:stop], length)):
                colour = QColor(colours.colours[(number + 3) % 7])
                lines.append((times, some.mean(axis=0), colour, 2.0, text))
        return tuple(lines)

    def _markers(self) -> list[tuple[float, str]]:
        sets = [p for p in self.session.state.store("points").values() if p.role == "marker"]
        return sorted(
            pair for each in sets for pair in zip(each.times.tolist(), each.labels, strict=True)
        )

    def list_markers(self) -> None:
        self.markers.clear()
        nearest = sorted(self._markers(), key=lambda pair: abs(pair[0] - self.focus.here))
        for time, text in sorted(nearest[:_MOST_MARKERS]):
            action = self.markers.addAction(menu_text(f"{text} ({clock(time)})"))
            action.setCheckable(True)
            action.setChecked(time in self._compared)
            action.triggered.connect(lambda _, time=time: self._compare(time))
        if not nearest:
            self.markers.addAction("There are no markers").setEnabled(False)

    def _compare(self, time: float) -> None:
        self._compared ^= {time}
        self.refresh()

    def _step(self, by: int) -> None:
        times, at = current_beat(self.session.state, self.focus)
        if 0 <= at + by < len(times):
            self.focus.go_to(float(times[at + by]))

    def _redraw(self) -> None:
        for strip in (*self.lanes, self._ruler):
            if strip.isVisibleTo(self):
                strip.refresh()

    def _picked(self) -> None:
        if self._own.picked and not self.average.isChecked():
            self.focus.go_to(self._ruler.zero, picked=self._own.picked)

    def _placed(self) -> None:
        """On the average beat."""
        project = self._averaged.project
        for lane in (each for each in self.lanes if each.isVisibleTo(self)):
            lane.set_content(content_of(lane.plan, self._layout, self._averaged.state))
        for change in (each for each in project.corrections[-1:] if each.new_time is not None):
            after_ms = round(1000 * (change.new_time - self._ruler.zero), 1)  # type: ignore[operator]
            span = {"start": float(self._around[0]), "end": float(self._around[-1])}
            self.taught.emit(change.points, {"after_r_ms": after_ms, **span})
