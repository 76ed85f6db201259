"""A dialog of labelled fields that stays open, with the reason, until its values are accepted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QWidget,
)

from sigman.gui.banner import explained
from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.dialogs.text import show_text
from sigman.gui.theme import icon, theme
from sigman.gui.widgets import button, column, label, menu_text, row, tip
from sigman.model.errors import SigmanError

_MOST_OFFERED = 200


class Form(Dialog):
    edited = pyqtSignal()

    def __init__(self, parent: QWidget, title: str, about: str = "", verb: str = "OK") -> None:
        super().__init__(parent, title)
        self.fields: dict[str, QWidget] = {}
        self.apply: Callable[[dict[str, Any]], Any] = lambda values: None
        self.rows, self.problem, self._details = QFormLayout(), label(wrap=True), ""
        self.problem.setStyleSheet(f"color: {theme().error}")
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

    def add(
        self, name: str, title: str, field: QWidget, help_text: str = "", *beside: QWidget
    ) -> Any:
        self.fields[name] = field
        caption = label(title)
        for widget in (field, caption):
            widget.setToolTip(tip(help_text))
        both = row(field, *beside) if beside else None
        if both is not None:
            both.setStretch(0, 1)
        self.rows.addRow(caption, field if both is None else both)
        for signal in ("textChanged", "currentIndexChanged", "toggled"):
            if hasattr(field, signal):
                getattr(field, signal).connect(self.edited)
        return field

    def showEvent(self, event: Any) -> None:
        """Typing goes to the first field, unless another was given the focus."""
        fields = [each for each in self.fields.values() if each.isVisibleTo(self)]
        if fields and not event.spontaneous() and self.focusWidget() not in fields:
            fields[0].setFocus(Qt.TabFocusReason)  # which selects its text
        super().showEvent(event)

    def values(self) -> dict[str, Any]:
        return {name: value_of(field) for name, field in self.fields.items()}

    def set_values(self, values: Mapping[str, Any]) -> None:
        for name in values.keys() & self.fields.keys():
            field = self.fields[name]
            if isinstance(field, QComboBox):
                field.setCurrentIndex(max(field.findData(values[name]), 0))
            else:
                field.setProperty(
                    "checked" if isinstance(field, QCheckBox) else "text", values[name]
                )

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
        self.problem.setText(text)
        self.problem.setVisible(bool(text))
        self.details.setVisible(bool(self._details))


def line(text: Any = "", placeholder: str = "") -> QLineEdit:
    return QLineEdit(shown(text), placeholderText=placeholder)


def offer(field: QLineEdit, names: Sequence[str], *, several: bool) -> None:
    """Let a text be picked from a list as well as typed."""
    if not names:
        return
    field.setCompleter(QCompleter(names, field, caseSensitivity=Qt.CaseInsensitive))
    menu = QMenu(field, styleSheet="QMenu { menu-scrollable: 1; }")
    for name in names[:_MOST_OFFERED]:
        menu.addAction(menu_text(name)).setData(name)

    def take(action: Any) -> None:
        before = field.text().strip("; ") if several else ""
        field.setText(f"{before}; {action.data()}" if before else action.data())

    menu.triggered.connect(take)
    arrow = field.addAction(icon("menu-down"), QLineEdit.TrailingPosition)
    arrow.triggered.connect(lambda: menu.popup(field.mapToGlobal(field.rect().bottomLeft())))


def shown(value: Any) -> str:
    if isinstance(value, tuple | list):
        return "; ".join(map(shown, value))
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def choice(options: Mapping[Any, str] | Iterable[Any], current: Any = None) -> QComboBox:
    """A list of values, or of values with the text for each."""
    box = QComboBox(
        sizeAdjustPolicy=QComboBox.AdjustToMinimumContentsLengthWithIcon, minimumContentsLength=14
    )
    texts = options if isinstance(options, Mapping) else {each: shown(each) for each in options}
    for value, text in texts.items():
        box.addItem(text, value)
    box.setCurrentIndex(list(texts).index(current) if current in texts else 0)
    return box


def value_of(field: QWidget) -> Any:
    if isinstance(field, QComboBox):
        return field.currentData()
    if isinstance(field, QCheckBox):
        return field.isChecked()
    return (field.toPlainText() if isinstance(field, QPlainTextEdit) else field.text()).strip()


def typed_number(text: str, what: str) -> float:
    """A number with either decimal mark, or a time as m:ss or h:mm:ss."""
    plain = text.strip().replace(",", ".").replace("−", "-")
    try:
        first, *rest = (float(part) for part in plain.split(":"))
    except ValueError:
        first, rest = float("nan"), []
    number = first
    for part in rest:  # the sign in front is that of the whole time
        number = 60 * number + (-part if plain.startswith("-") else part)
    if not abs(number) < 1e15:
        raise SigmanError(f"The {what} must be a number, not '{text}'.")
    return float(number)
