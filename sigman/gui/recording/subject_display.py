"""What the subject sees: the instruction, a countdown, and a bar or a breathing pacer."""

import math
from typing import Any

import numpy as np
from PyQt5.QtCore import QPoint, QPointF, QRectF, Qt
from PyQt5.QtGui import QBrush, QColor, QPainter
from PyQt5.QtWidgets import QApplication, QWidget

from sigman.acquisition.conducting import Conductor
from sigman.acquisition.feedback import tolerance
from sigman.acquisition.protocols import Phase
from sigman.gui.lanes.painting import pen
from sigman.gui.theme import DARK

_CLEAR_OF_CONTROLS = QPoint(12, 48)
_SMOOTHED_S = 0.02
_FULL_SCALE = 1.8  # times the target
# Words and patterns tell the three apart, for those who cannot tell the colours.
_VERDICTS = {
    -1: ("▲ Harder", DARK.colours[0], Qt.BDiagPattern),
    0: ("● Good", DARK.colours[2], Qt.SolidPattern),
    1: ("▼ Softer", DARK.colours[1], Qt.DiagCrossPattern),
}


def clock_text(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(max(int(seconds), 0), 60))


class SubjectDisplay(QWidget):
    """`level` and `verdict` are what it drew last."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.Window, windowTitle="For the subject")
        self.conductor: Conductor | None = None
        self.level, self.verdict = np.nan, ""
        self.setAttribute(Qt.WA_ShowWithoutActivating)  # the keyboard stays the experimenter's
        self.resize(520, 600)

    def present(self) -> None:
        others = [each for each in QApplication.screens() if each is not self.parent().screen()]
        if others:
            self.setGeometry(others[0].geometry())
            self.showFullScreen()
        elif not self.isVisible():
            self.move(self.parent().geometry().topLeft() + _CLEAR_OF_CONTROLS)
            self.show()

    def paintEvent(self, _: Any) -> None:
        conductor, self.verdict = self.conductor, ""
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.Antialiasing)
            painter.fillRect(self.rect(), QColor(DARK.base))
            if conductor is None or (phase := conductor.phase) is None:
                self._write(painter, "Relax.", 0.4, 0.08)
                return
            self._write(
                painter,
                "Paused." if conductor.paused else phase.instruction or phase.name,
                0.01,
                0.045,
            )
            self._write(
                painter, clock_text(math.ceil(phase.seconds - conductor.elapsed)), 0.88, 0.06
            )
            target = conductor.target_of(phase)
            if target and phase.task == "breathe":
                self._draw_pacer(painter, conductor.elapsed * target / 60)
            elif target and phase.task in ("grip", "strain"):
                self._draw_bar(painter, conductor, phase, target)

    def _write(self, painter: QPainter, text: str, top: float, size: float) -> None:
        font = self.font()
        font.setPixelSize(max(round(size * self.height()), 8))
        painter.setFont(font)
        painter.setPen(QColor(DARK.text))
        box = QRectF(10, top * self.height(), self.width() - 20, 0.13 * self.height())
        painter.drawText(box, Qt.AlignCenter | Qt.TextWordWrap, text)

    def _draw_pacer(self, painter: QPainter, breaths: float) -> None:
        self.verdict = "Breathe in" if breaths % 1 < 0.5 else "Breathe out"
        radius = self.height() * (0.18 - 0.11 * math.cos(2 * math.pi * breaths))
        painter.setBrush(QColor(DARK.accent))
        painter.drawEllipse(QPointF(self.width() / 2, 0.46 * self.height()), radius, radius)
        self._write(painter, self.verdict, 0.77, 0.07)

    def _draw_bar(
        self, painter: QPainter, conductor: Conductor, phase: Phase, target: float
    ) -> None:
        raw = conductor.recorder.live.extremes(_SMOOTHED_S).mean(axis=0)
        levels = conductor.feedback.level(phase.task, raw)
        self.level = np.nan if levels is None else float(levels.mean())
        if np.isnan(self.level):
            self._write(painter, "There is no signal to show.", 0.4, 0.04)
            return
        whole, slack = (
            QRectF(
                0.35 * self.width(), 0.16 * self.height(), 0.3 * self.width(), 0.6 * self.height()
            ),
            tolerance(phase, target),
        )

        def y(level: float) -> float:
            return whole.bottom() - whole.height() * min(max(level / (_FULL_SCALE * target), 0), 1)

        off = self.level - target
        self.verdict, colour, pattern = _VERDICTS[int(np.sign(off)) * (abs(off) > slack)]
        painter.setPen(pen(colour, 2))
        painter.setBrush(QBrush(QColor(colour), pattern))
        painter.drawRect(QRectF(QPointF(whole.left(), y(self.level)), whole.bottomRight()))
        painter.setBrush(Qt.NoBrush)
        painter.setPen(pen(DARK.faint))
        painter.drawRect(whole)
        painter.setPen(pen(DARK.text, 4))
        painter.drawRect(
            QRectF(
                QPointF(whole.left() - 30, y(target + slack)),
                QPointF(whole.right() + 30, y(target - slack)),
            )
        )
        self._write(painter, self.verdict, 0.77, 0.07)
