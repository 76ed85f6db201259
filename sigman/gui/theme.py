"""Light and dark colours. Those of data are from Okabe and Ito's colour-blind-safe set."""

import functools
from dataclasses import asdict, dataclass

from PyQt5.QtCore import QPoint, Qt
from PyQt5.QtGui import QColor, QIcon, QPainter, QPalette, QPen, QPixmap
from PyQt5.QtWidgets import QApplication

from sigman.model.colours import ON_WHITE, usual_place


@dataclass(frozen=True)
class Theme:
    window: str
    base: str
    text: str
    faint: str
    line: str
    marker: str
    accent: str
    warning: str
    error: str
    colours: tuple[str, ...]  # blue, vermilion, green, purple, orange, sky, neutral


LIGHT = Theme(
    "#f2f3f5", "#ffffff", "#1d2228", "#667080", "#d5d9df", "#a5abb4",
    "#0072b2", "#b87400", "#c2410c",
    ON_WHITE,
)  # fmt: skip
DARK = Theme(
    "#24282e", "#181b20", "#e4e7eb", "#98a2b0", "#3a4049", "#636a75",
    "#3d9bd6", "#e69f00", "#ff8a50",
    ("#56b4e9", "#ff8a3d", "#2fc79b", "#e08fc0", "#f0c442", "#a5d8f5", "#c3c9d2"),
)  # fmt: skip
_SHEET = """
QToolBar {{ border: 0; border-bottom: 1px solid {line}; background: {window}; padding: 0 4px; }}
QToolButton {{ border: 0; border-radius: 4px; padding: 4px; }}
QToolButton:hover, QToolButton:checked {{ background: {line}; }}
QToolButton#page, QTabBar::tab {{
    color: {faint}; background: none; border: 0; border-radius: 0; padding: 6px 8px;
    border-bottom: 3px solid transparent;
}}
QToolButton#page {{ padding: 4px 10px 2px; font-weight: 600; }}
QToolButton#page:hover, QTabBar::tab:hover {{ color: {text}; }}
QToolButton#page:checked, QTabBar::tab:selected {{ color: {text}; border-color: {accent}; }}
QTabWidget::pane, QTreeView, QTableView {{ border: 0; }}
QTableView {{ gridline-color: {window}; }}
QTreeView::item {{ padding: 1px 0; }}
QHeaderView {{ background: {base}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {base}; color: {faint}; padding: 2px 5px;
    border: 0; border-bottom: 1px solid {line};
}}
QHeaderView::section:vertical {{ color: {text}; border: 0; }}
QSplitter::handle {{ background: {line}; }}
QPushButton#primary:enabled {{
    background: {accent}; color: #ffffff; border: 0; border-radius: 3px; padding: 5px 16px;
}}
QProgressBar {{ border: 0; border-radius: 3px; background: {line}; max-height: 6px; }}
QProgressBar::chunk {{ border-radius: 3px; background: {accent}; }}
QLabel#warning {{ color: {warning}; }}
QLabel#error {{ color: {error}; }}
QLabel#faint {{ color: {faint}; }}
"""

_current = [LIGHT]


def theme() -> Theme:
    return _current[0]


def colour_of(name: str, role: str | None = None) -> str:
    """An item's usual colour, which stays the same from one recording to the next."""
    place = usual_place(name, role)
    return theme().colours[sum(name.encode()) % 6 if place is None else place]


def faded(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def tinted(colour: str, share: float) -> QColor:
    """The lanes' ground with a little of a colour in it."""
    return _mixed(theme().base, colour, share)


@functools.cache
def _mixed(ground: str, colour: str, share: float) -> QColor:
    pairs = zip(QColor(ground).getRgb(), QColor(colour).getRgb(), strict=True)
    return QColor(*(round(under + share * (over - under)) for under, over in pairs))


def icon(name: str, colour: str = "") -> QIcon:
    return _icon(name, colour or theme().text, theme().line)


@functools.cache
def _icon(name: str, colour: str, disabled: str) -> QIcon:
    import qtawesome

    return qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=disabled)


def apply_theme(dark: bool) -> None:
    apply_colours(dark)
    apply_sheet()


def apply_colours(dark: bool) -> None:
    chosen = _current[0] = DARK if dark else LIGHT
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    for roles, colour in (
        ((QPalette.Base, QPalette.ToolTipBase), chosen.base),
        ((QPalette.AlternateBase,), chosen.window),
        (
            (QPalette.WindowText, QPalette.Text, QPalette.ButtonText, QPalette.ToolTipText),
            chosen.text,
        ),
        ((QPalette.PlaceholderText,), chosen.faint),
        ((QPalette.Highlight, QPalette.Link), chosen.accent),
        ((QPalette.HighlightedText,), "#ffffff"),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in (QPalette.WindowText, QPalette.Text, QPalette.ButtonText):
        palette.setColor(QPalette.Disabled, role, faded(chosen.faint, 170))
    QApplication.setPalette(palette)


def apply_sheet() -> None:
    chosen, dark = theme(), theme() is DARK
    application, sheet = QApplication.instance(), _SHEET.format(**asdict(chosen))
    box = f"border: 1px solid {chosen.faint}; width: 11px; height: 11px"  # Qt's is too faint
    sheet += f"QTreeView::indicator:unchecked, QCheckBox::indicator:unchecked {{ {box} }}" * dark
    if application.styleSheet() != sheet:
        application.setStyleSheet(sheet)


def application_icon() -> QIcon:
    """A heartbeat on a blue tile."""
    picture = QPixmap(128, 128)
    picture.fill(Qt.transparent)
    trace = [(14, 74), (40, 74), (48, 86), (62, 22), (76, 104), (86, 74), (114, 74)]
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.Antialiasing)
        painter.setPen(Qt.NoPen)
        painter.setBrush(QColor(LIGHT.accent))
        painter.drawRoundedRect(0, 0, 128, 128, 24, 24)
        painter.setPen(QPen(Qt.white, 9, Qt.SolidLine, Qt.RoundCap, Qt.RoundJoin))
        painter.drawPolyline(*(QPoint(*each) for each in trace))
    return QIcon(picture)
