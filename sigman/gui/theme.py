"""Light and dark colours. Those of data are from Okabe and Ito's colour-blind-safe set."""

from dataclasses import dataclass

from PyQt5.QtCore import QPoint, Qt
from PyQt5.QtGui import QColor, QIcon, QPainter, QPalette, QPen, QPixmap
from PyQt5.QtWidgets import QApplication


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
    ("#0072b2", "#d55e00", "#00875f", "#b8569a", "#c98500", "#3a9ad1", "#4a5260"),
)  # fmt: skip
DARK = Theme(
    "#24282e", "#181b20", "#e4e7eb", "#98a2b0", "#3a4049", "#636a75",
    "#3d9bd6", "#e69f00", "#ff8a50",
    ("#56b4e9", "#ff8a3d", "#2fc79b", "#e08fc0", "#f0c442", "#a5d8f5", "#c3c9d2"),
)  # fmt: skip
_SLOT_OF = {"ecg": 2, "dzdt": 0, "pressure": 1, "impedance": 5, "delta_z": 5, "force": 3}
_SLOT_OF |= {"HR": 2, "RR": 2, "MAP": 1, "R": 1, "B": 1, "C": 2, "X": 3, "Q": 0, "marker": 6}
_SLOT_OF |= {"Foot": 2, "SBP": 0, "DBP": 5, "Notch": 3, "SV": 0}

_current = [LIGHT]


def theme() -> Theme:
    return _current[0]


def colour_of(name: str, role: str | None = None) -> str:
    """An item's usual colour, which stays the same from one recording to the next."""
    slot = _SLOT_OF.get(name.partition("_")[0], _SLOT_OF.get(role or "", sum(name.encode()) % 6))
    return theme().colours[slot]


def faded(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def icon(name: str) -> QIcon:
    import qtawesome

    return qtawesome.icon(f"mdi6.{name}", color=theme().text, color_disabled=theme().line)


def apply_theme(dark: bool) -> None:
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
