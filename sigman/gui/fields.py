"""Labelled fields, for dialogs and for the side panel alike."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QFormLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QWidget,
)

from sigman.gui.theme import icon
from sigman.gui.widgets import label, menu_text, row, tip
from sigman.model.errors import SigmanError

_MOST_OFFERED = 200


class Fields(QFormLayout):
    edited = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(fieldGrowthPolicy=QFormLayout.AllNonFixedFieldsGrow)
        self.fields: dict[str, Any] = {}
        self._rows: dict[str, tuple[QLabel, QWidget]] = {}

    def add(
        self, name: str, title: str, field: QWidget, help_text: str = "", *beside: QWidget
    ) -> Any:
        self.fields[name], caption, whole = field, label(title), field
        field.setAccessibleName(title)
        for widget in (field, caption):
            widget.setToolTip(tip(help_text))
        if beside:
            (whole := QWidget()).setLayout(both := row(field, *beside))
            both.setContentsMargins(0, 0, 0, 0)
            both.setStretch(0, 1)
        self._rows[name] = caption, whole
        self.addRow(caption, whole)
        for signal in ("textChanged", "currentIndexChanged", "toggled"):
            if hasattr(field, signal):
                getattr(field, signal).connect(self.edited)
        return field

    def show_only(self, names: Iterable[str]) -> None:
        """The others leave the layout, since Qt would keep the spacing of hidden rows."""
        wanted = list(filter(set(names).__contains__, self._rows))
        if wanted == [name for name, (_, w) in self._rows.items() if self.indexOf(w) >= 0]:
            return
        for name, widgets in self._rows.items():
            if self.indexOf(widgets[1]) >= 0:
                self.takeRow(widgets[1])
            for each in widgets:
                each.setHidden(name not in wanted)
        for name in wanted:
            self.addRow(*self._rows[name])

    def narrow(self, pixels: int) -> None:
        """Wrap the captions that are wider."""
        for caption, _ in self._rows.values():
            caption.setWordWrap(True)
            caption.setFixedWidth(pixels)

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
