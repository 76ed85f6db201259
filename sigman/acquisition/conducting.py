"""Leading a subject through a protocol, on the recorder's sample clock."""

from sigman.acquisition.feedback import Feedback
from sigman.acquisition.protocols import Phase, Protocol
from sigman.acquisition.recorder import Recorder
from sigman.model.arrays import Floats
from sigman.model.phases import as_points
from sigman.model.points import PointSet

_STORED_EVERY_S = 10.0


class Conductor:
    """`elapsed` is the seconds into the present phase, pauses not counted."""

    def __init__(self, recorder: Recorder, protocol: Protocol, feedback: Feedback) -> None:
        self.recorder, self.protocol, self.feedback = recorder, protocol, feedback
        self.index, self.elapsed, self.paused = 0, 0.0, False
        self.targets: dict[str, float] = {}  # by task, in place of the protocol's
        self._waiting: list[tuple[float, str]] = []
        self._stored_at = 0.0
        self._past: list[tuple[float, float, str]] = []  # the phases, as they really ran
        self._began = self._reached = 0.0  # the present one
        self._has_baseline = False

    @property
    def phase(self) -> Phase | None:
        """None when the protocol is over."""
        phases, index = self.protocol.phases, self.index
        return phases[index] if index < len(phases) else None

    def target_of(self, phase: Phase) -> float | None:
        return self.targets.get(phase.task, phase.target)

    def start(self) -> None:
        with self.recorder.lock:
            self._enter(0)
            self.recorder.listeners.append(self._follow)

    def set_target(self, task: str, target: float) -> None:
        with self.recorder.lock:
            self.targets[task] = target
            self._cue()

    def skip(self) -> None:
        """Go on to the next phase. The markers that are left in this one are not set."""
        with self.recorder.lock:
            if self.phase:
                self._enter(self.index + 1)

    def stop(self) -> None:
        with self.recorder.lock:
            if self._follow in self.recorder.listeners:
                self._enter(len(self.protocol.phases))

    def _enter(self, index: int) -> None:
        if index and self.phase:
            self.feedback.close(self.phase)
            self._past.append((self._began, self._reached, self.phase.name))
        self._began = self._reached = self._reached if index else self.recorder.time
        self.index, self.elapsed = index, 0.0
        self._waiting = list(self.phase.markers) if self.phase else []
        self._cue()
        self._store()
        if self.phase is None:
            self.recorder.listeners.remove(self._follow)
            if self.recorder.writer:
                self.recorder.end()

    def _cue(self) -> None:
        target = self.target_of(self.phase) if self.phase else None
        self.recorder.device.cue(
            self.phase.task if self.phase else "rest", **({"target": target} if target else {})
        )

    def _store(self) -> None:
        self._stored_at = self.recorder.time
        present = [(self._began, self._reached, self.phase.name)] if self.phase else []
        if self.recorder.writer and (ran := [p for p in (*self._past, *present) if p[1] > p[0]]):
            self.recorder.writer.set_item("Protocol", as_points(ran))
        if self.recorder.writer and (table := self.feedback.table()) is not None:
            self.recorder.writer.set_item("Biofeedback", table)

    def _mark(self, label: str, time: float) -> None:
        self.recorder.mark(label, time)
        if label == self.protocol.baseline and self.recorder.writer and not self._has_baseline:
            self._has_baseline = True
            self.recorder.writer.set_item("Baseline", PointSet([time], role="segment"))

    def _follow(self, start: float, block: Floats) -> None:
        rate = self.recorder.rate
        while block.shape[1] and (phase := self.phase) and not self.paused:
            count = min(max(round((phase.seconds - self.elapsed) * rate), 1), block.shape[1])
            self.feedback.take(phase, self.target_of(phase), block[:, :count])
            began, self.elapsed = start - self.elapsed, self.elapsed + count / rate
            while self._waiting and self._waiting[0][0] <= self.elapsed + 0.5 / rate:
                at, label = self._waiting.pop(0)
                self._mark(label, began + at)
            start, block = start + count / rate, block[:, count:]
            self._reached = start
            if self.elapsed >= phase.seconds - 0.5 / rate:
                self._enter(self.index + 1)
        if self.recorder.time - self._stored_at > _STORED_EVERY_S:
            self._store()
