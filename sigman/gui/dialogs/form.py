"""A dialog of labelled fields that stays open, with the reason, until its values are accepted."""

from collections.abc import Callable
from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QDialogButtonBox, QWidget

from sigman.gui.banner import explained
from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.dialogs.text import show_text
from sigman.gui.fields import Fields
from sigman.gui.widgets import button, column, label, row
from sigman.model.errors import SigmanError
from sigman.plugins.wording import plain


class Form(Dialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        about: str = "",
        verb: str = "OK",
        rows: Fields | None = None,
    ) -> None:
        super().__init__(parent, title)
        self.rows = Fields() if rows is None else rows
        self.fields, self.add, self.values = self.rows.fields, self.rows.add, self.rows.values
        self.apply: Callable[[dict[str, Any]], Any] = lambda values: None
        self.problem, self._details = label(wrap=True, tone="error"), ""
        self.details = button("Details…", lambda: show_text(self, "Details", self._details))
        buttons = QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel)
        self.ok = buttons.button(QDialogButtonBox.Ok)
        self.ok.setText(verb)
        buttons.accepted.connect(self.submit)
        buttons.rejected.connect(self.reject)
        self.about = label(about, wrap=True)
        self.footer = row(self.details, None, buttons)
        self.body = column(self.rows)
        column(self.about, self.body, self.problem, self.footer, on=self).setStretch(1, 1)
        self.about.setVisible(bool(about))
        self.show_problem(None)
        self.setMinimumWidth(420)

    def showEvent(self, event: Any) -> None:
        """Typing goes to the first field, unless another was given the focus."""
        fields = [each for each in self.fields.values() if each.isVisibleTo(self)]
        if fields and not event.spontaneous() and self.focusWidget() not in fields:
            fields[0].setFocus(Qt.TabFocusReason)  # which selects its text
        super().showEvent(event)

    def ask(self, apply: Callable[[dict[str, Any]], Any]) -> "Form":
        self.apply = apply
        self.open()
        return self

    def submit(self) -> None:
        try:
            self.apply(self.values())
        except SigmanError as error:
            self.show_problem(error)
        else:
            self.accept()

    def show_problem(self, error: BaseException | None) -> None:
        text, self._details = explained(error) if error else ("", "")
        self.problem.setText(plain(text))
        self.problem.setVisible(bool(text))
        self.details.setVisible(bool(self._details))
