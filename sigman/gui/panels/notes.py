"""What the user should know about the results, each with its remedy."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QFrame, QScrollArea, QSizePolicy, QWidget

from sigman.gui.banner import offers_for
from sigman.gui.focus import Focus
from sigman.gui.panels.panel import Panel
from sigman.gui.session import Session
from sigman.gui.widgets import boxed, button, column, label, menu_text
from sigman.plugins.wording import plain

_MOST = 100


class NotesPanel(Panel):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self._scroller = QScrollArea(widgetResizable=True, frameShape=QFrame.NoFrame)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self._shown: list[str] | None = None
        column(self._scroller, on=self, margin=0)

    def refresh(self) -> None:
        if (notes := self.session.project.notes) == self._shown:
            return
        self._shown = notes
        parts: list[QWidget] = []
        for note in notes[:_MOST]:
            parts.append(text := label(plain(note), wrap=True))
            text.setTextInteractionFlags(Qt.TextSelectableByMouse)
            parts += [button(menu_text(n), act, n) for n, act in offers_for(note, self.session)]
            parts.append(QFrame(frameShape=QFrame.HLine, frameShadow=QFrame.Sunken))
        if not notes or len(notes) > _MOST:
            more = f"The report has {len(notes) - _MOST} more." if notes else "There are no notes."
            parts.append(label(more, wrap=True, faint=True))
        for each in parts:  # a long word or button must not widen the list
            policy = each.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Ignored)
            each.setSizePolicy(policy)
        if old := self._scroller.takeWidget():
            old.setParent(self)  # one of its buttons may be the caller
            old.deleteLater()
        self._scroller.setWidget(boxed(*parts, None, margin=8))
