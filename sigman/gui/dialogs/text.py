"""A long text to read or copy."""

from PyQt5.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from sigman.gui.dialogs.dialog import Dialog
from sigman.gui.widgets import column


def show_text(parent: QWidget, title: str, text: str) -> Dialog:
    dialog = Dialog(parent, title)
    body = QPlainTextEdit(readOnly=True, plainText=text)
    column(body, QDialogButtonBox(QDialogButtonBox.Close, rejected=dialog.reject), on=dialog)
    dialog.resize(720, 440)
    dialog.open()
    return dialog
