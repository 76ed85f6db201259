"""The list of unusable stretches and of doubtful and missing beats, worst first."""

from collections.abc import Callable

from sigman.engine import workbench
from sigman.engine.project import Project
from sigman.engine.summaries import review
from sigman.gui.focus import Focus, Picked
from sigman.gui.panels.panel import Listing, Panel
from sigman.gui.session import Session
from sigman.gui.widgets import button, column, label, row

_WIDEST_S = 6.0
_WIDEST_NAMES_PX = 90  # a channel's long name must leave room for the reason


def show_doubt(focus: Focus, doubt: review.Doubt) -> None:
    if doubt.end is not None:
        margin = _WIDEST_S / 2
        focus.go_to(doubt.time)
        focus.show(doubt.beat - margin, doubt.end + margin)
        return
    picked = None if doubt.missing else Picked(doubt.names[0], doubt.time)
    focus.go_to(doubt.time, widest=_WIDEST_S, picked=picked)


def _when(doubt: review.Doubt) -> str:
    return f"{doubt.beat:.2f}" if doubt.end is None else f"{doubt.beat:.1f} to {doubt.end:.1f}"


class ReviewPanel(Panel):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.list, self._count = Listing("Time (s)", "Points", "Reason"), label(wrap=True)
        buttons = row(
            button("Accept (A)", self.accept, "The beat or the stretch is right as it is"),
            button("Exclude (X)", self.exclude, "Take no value from this signal here"),
            None,
        )
        column(self._count, self.list, buttons, on=self, margin=3)
        self.list.selectionModel().currentRowChanged.connect(self._show)
        self.list.clicked.connect(self._show)

    def refresh(self) -> None:
        doubts = self.session.doubts
        self.list.fill((d, (_when(d), ", ".join(d.names), d.reason)) for d in doubts)
        self.list.setColumnWidth(1, min(self.list.columnWidth(1), _WIDEST_NAMES_PX))
        self._count.setText(
            f"{len(doubts)} to review, the worst first." if doubts else "Nothing to review."
        )

    def accept(self) -> None:
        self._settle(workbench.accept, "Accepted")

    def exclude(self) -> None:
        self._settle(workbench.exclude, "Excluded")

    def _settle(self, how: Callable[[Project, review.Doubt], None], done: str) -> None:
        """Only a beat that the user is looking at is settled. Otherwise it is shown first."""
        self.refresh()
        doubts = self.session.doubts
        seen = next((at for at, d in enumerate(doubts) if d.time == self.focus.current), None)
        if seen is not None and self.session.edit(lambda project: how(project, doubts[seen])):
            what = f"{', '.join(doubts[seen].names)} at {_when(doubts[seen])} s"
            self.session.said.emit(f"{done} {what}. Ctrl+Z takes that back.")
            self.refresh()
        self.list.choose(max(self.list.currentIndex().row(), 0) if seen is None else seen)
        self._show()

    def _show(self) -> None:
        if self.list.chosen:
            show_doubt(self.focus, self.list.chosen)
