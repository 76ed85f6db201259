"""A view of only the signals that a beat is judged by."""

from sigman.engine.compute.graph import Graph
from sigman.gui.focus import Focus
from sigman.gui.lanes.view import SignalView
from sigman.gui.layout import LanePlan
from sigman.gui.session import Session
from sigman.model.document import Ref
from sigman.model.inner import is_per_beat
from sigman.model.state import State

_ORDER = ("ecg", "dzdt", "pressure", "ppg")


def judged_signals(state: State) -> list[str]:
    """Those that bear beats' points, in the heart's order; or else the first of each such role."""
    signals = state.store("waveforms")
    hosts = {each.on for each in state.store("points").values() if is_per_beat(each)}
    found = []
    for role in _ORDER:
        own = [name for name, each in signals.items() if each.role == role]
        found += [name for name in own if name in hosts] or own[-1:]
    return found


class ContextView(SignalView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.trends: list[str] = []

    def arrange(self, state: State) -> None:
        signals, graph = judged_signals(state), Graph(state.document)
        if self.trends:  # only those that the trends come from; the ECG stands behind nearly all
            trends = [ref for name in self.trends if (ref := Ref("points", name)) in state.items]
            sources = {ref.name for trend in trends for ref in graph.ancestors(trend)}
            own = [name for name in signals if name in sources]
            signals = own[1:] or own
        refs = [Ref("waveforms", name) for name in signals]
        refs += [Ref("points", name) for name in self.trends or ["HR"] * (not refs)]
        kept = {lane.items[0]: lane for lane in self.plan.lanes}
        self.plan.lanes = [kept.get(ref) or LanePlan([ref]) for ref in refs]
