"""One beat over its neighbours and their average, with its points draggable."""

from dataclasses import replace
from typing import Any

import numpy as np
from PyQt5.QtCore import QPointF
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QMenu, QPushButton

from sigman.dsp.ensembles import smoothed_frames
from sigman.gui.focus import Focus
from sigman.gui.lanes import painting
from sigman.gui.lanes.content import content_of
from sigman.gui.lanes.lane import Lane
from sigman.gui.lanes.ruler import Ruler
from sigman.gui.lanes.view import SignalView
from sigman.gui.layout import LanePlan
from sigman.gui.panels.panel import Panel
from sigman.gui.theme import faded, theme
from sigman.gui.widgets import button, column, label, menu_text, row
from sigman.model.arrays import Floats
from sigman.model.document import Ref

_ROLES = ("ecg", "dzdt", "pressure")
_BEFORE_S, _RATE = 0.15, 400.0
_EACH_SIDE = 4
_MARKER_WINDOW_S = (-1.0, 4.0)
_MOST_MARKERS = 40


class _BeatLane(Lane):
    """A lane with other beats behind its own, moved to its R."""

    behind: list[tuple[Floats, Floats, QColor, float, str]]

    def draw(self, painter: QPainter) -> None:
        scale, named = self.scale(), 0
        painter.setClipRect(scale.area)
        for times, values, colour, width, name in self.behind:
            painting.draw_line(
                painter, scale.area, scale.x(times), scale.y(values), painting.pen(colour, width)
            )
            if name:
                named += 1
                left = scale.area.right() - painter.fontMetrics().horizontalAdvance(name) - 4
                painter.drawText(QPointF(left, named * painter.fontMetrics().height()), name)
        super().draw(painter)


class _BeatRuler(Ruler):
    origin = 0.0

    def refresh(self) -> None:
        self.axes["bottom"].setRange(self.focus.start - self.origin, self.focus.end - self.origin)
        self.redraw()


class BeatPanel(Panel):
    def __init__(self, view: SignalView) -> None:
        super().__init__(view.session, view.focus)
        self._view, self._own = view, Focus()
        self._compared: set[float] = set()
        self._title = label()
        self.lanes = {role: _BeatLane(self.session, self._own, LanePlan([])) for role in _ROLES}
        self._ruler = _BeatRuler(self.session, self._own)
        self.markers = QMenu(self)
        compare = QPushButton("Markers")
        compare.setToolTip("Overlay the average beat at chosen markers")
        compare.setMenu(self.markers)
        steps = [button(text, lambda by=by: self._step(by)) for text, by in (("◀", -1), ("▶", 1))]  # type: ignore[misc]
        for each in steps:
            each.setFixedWidth(32)
        column(
            row(*steps, self._title, None, compare),
            *self.lanes.values(),
            self._ruler,
            on=self,
            margin=2,
        )
        for lane in self.lanes.values():
            lane.behind = []
        self.markers.aboutToShow.connect(self.list_markers)
        for signal in (self.focus.marked, self.focus.moved):
            signal.connect(self.outdate)
        self._own.moved.connect(self._redraw)
        self._own.hovered.connect(self._redraw)
        self._own.marked.connect(self._picked)

    def _beats(self) -> tuple[Floats, int]:
        sets = [each for each in self.session.state.store("points").values() if each.role == "beat"]
        times = sets[0].times if sets else np.empty(0)
        return times, max(int(np.searchsorted(times, self.focus.here + 0.1)) - 1, 0)

    def refresh(self) -> None:
        times, at = self._beats()
        self._title.setText(
            f"Beat {at + 1} at {times[at]:.3f} s" if len(times) else "No beats yet."
        )
        self._ruler.setVisible(len(times) > 0)
        near = times[max(at - _EACH_SIDE, 0) : at + _EACH_SIDE + 1]
        length = float(np.clip(np.median(np.diff(near)), 0.75, 1.2)) if len(near) > 1 else 1.0
        for role, lane in self.lanes.items():
            names = self._signals(role) if len(times) else []
            lane.setVisible(bool(names))
            lane.restyle()
            if names:
                lane.plan.items = [Ref("waveforms", name) for name in names]
                layout = replace(self._view.plan, hidden=[])
                lane.set_content(
                    replace(content_of(lane.plan, layout, self.session.state), markers={})
                )
                lane.behind = self._behind(
                    self.session.item("waveforms", names[0]), times, near, times[at], length
                )
        if len(times):
            self._own.picked, self._own.snapping = self.focus.picked, self.focus.snapping
            self._own.extent = times[at] - _BEFORE_S, times[at] + length
            self._ruler.origin = times[at]
            self._ruler.restyle()
            self._own.show(*self._own.extent)

    def _signals(self, role: str) -> list[str]:
        signals = self.session.state.store("waveforms")
        names = [name for name, each in signals.items() if each.role == role]
        parts = [name for name in signals if role == "pressure" and name.startswith("Pwk")]
        return [*names[-1:], *parts] if names else []

    def _behind(
        self, signal: Any, beats: Floats, near: Floats, beat: float, length: float
    ) -> list[Any]:
        def rows(times: Floats) -> Floats:
            found = smoothed_frames(
                signal, times - _BEFORE_S, length + _BEFORE_S, blur_s=0, rate=_RATE
            )
            return found[~np.isnan(found).any(axis=1)]

        colours, own = theme(), rows(near)
        times = beat - _BEFORE_S + np.arange(own.shape[1]) / _RATE
        lines = [(times, each, faded(colours.faint, 55), 1.0, "") for each in own]
        lines += [(times, own.mean(axis=0), faded(colours.text, 110), 2.5, "")] if len(own) else []
        chosen = [(time, text) for time, text in self._markers() if time in self._compared]
        for number, (time, text) in enumerate(chosen):
            first, stop = np.searchsorted(beats, np.add(time, _MARKER_WINDOW_S))
            if len(some := rows(beats[first:stop])):
                lines.append(
                    (times, some.mean(axis=0), QColor(colours.colours[(number + 3) % 7]), 2.0, text)
                )
        return lines

    def _markers(self) -> list[tuple[float, str]]:
        sets = [
            each for each in self.session.state.store("points").values() if each.role == "marker"
        ]
        return sorted(
            pair for each in sets for pair in zip(each.times.tolist(), each.labels, strict=True)
        )

    def list_markers(self) -> None:
        self.markers.clear()
        nearest = sorted(self._markers(), key=lambda pair: abs(pair[0] - self.focus.here))
        for time, text in sorted(nearest[:_MOST_MARKERS]):
            action = self.markers.addAction(menu_text(f"{text} ({time:.1f} s)"))
            action.setCheckable(True)
            action.setChecked(time in self._compared)
            action.triggered.connect(lambda _, time=time: self._compare(time))
        if not nearest:
            self.markers.addAction("There are no markers").setEnabled(False)

    def _compare(self, time: float) -> None:
        self._compared ^= {time}
        self.refresh()

    def _step(self, by: int) -> None:
        times, at = self._beats()
        if 0 <= at + by < len(times):
            self.focus.go_to(float(times[at + by]))

    def _redraw(self) -> None:
        for strip in (*self.lanes.values(), self._ruler):
            strip.refresh()

    def _picked(self) -> None:
        if self._own.picked:
            self.focus.go_to(self._ruler.origin, picked=self._own.picked)
