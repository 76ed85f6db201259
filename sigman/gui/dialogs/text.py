"""A long text to read or copy."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from sigman.gui.widgets import column


def show_text(parent: QWidget, title: str, text: str) -> QDialog:
    dialog = QDialog(parent.window(), windowTitle=title)
    dialog.setAttribute(Qt.WA_DeleteOnClose)
    body = QPlainTextEdit(readOnly=True, plainText=text)
    column(body, QDialogButtonBox(QDialogButtonBox.Close, rejected=dialog.reject), on=dialog)
    dialog.resize(720, 440)
    dialog.open()
    return dialog
