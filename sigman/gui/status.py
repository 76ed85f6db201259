"""The status bar: what is being done, and where the mouse is."""

from PyQt5.QtWidgets import QProgressBar, QStatusBar

from sigman.gui.focus import Focus
from sigman.gui.numbers import clock
from sigman.gui.studying import StudySession
from sigman.gui.widgets import button, label
from sigman.plugins.wording import plain


class StatusBar(QStatusBar):
    def __init__(self, studies: StudySession, focus: Focus) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workers, self._focus = (studies.session, studies), focus
        self.position, self._doing = label(), label()
        self._progress = QProgressBar(maximumWidth=160, textVisible=False)
        self.cancel = button("Cancel", self._cancel)
        for widget in (self._doing, self._progress, self.cancel, self.position):
            self.addPermanentWidget(widget)
        self.setMinimumHeight(self.cancel.sizeHint().height() + 4)
        for each in self._workers:
            each.busy_changed.connect(self._busy_changed)
            each.progressed.connect(self._progressed)
        studies.session.said.connect(self._say)
        studies.session.replaced.connect(self.clearMessage)
        focus.hovered.connect(self._show_position)
        focus.marked.connect(self._show_position)
        self._busy_changed()

    def _say(self, text: str) -> None:
        self.showMessage(text, 10_000)

    def _cancel(self) -> None:
        for each in self._workers:
            each.cancel()

    def _busy_changed(self) -> None:
        for widget in (self._doing, self._progress, self.cancel):
            widget.setVisible(any(each.task for each in self._workers))

    def _progressed(self, text: str, fraction: float | None) -> None:
        self._doing.setText(plain(text)[:60])
        self._progress.setRange(0, 0 if fraction is None else 100)
        self._progress.setValue(round(100 * (fraction or 0)))

    def _show_position(self) -> None:
        selection, cursor = self._focus.selection, self._focus.cursor
        parts = [] if cursor is None else [clock(cursor, 3)]
        if selection:
            parts.append(
                f"selected {selection[1] - selection[0]:.3f} s from {clock(selection[0], 3)}"
            )
        self.position.setText("   ".join(parts))
