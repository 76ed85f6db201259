"""The subject form."""

from typing import Any

from PyQt5.QtWidgets import QWidget

from sigman.formats.cells import heading
from sigman.gui.dialogs.form import Form
from sigman.gui.fields import choice, line
from sigman.gui.session import Session
from sigman.model.subject import FIELDS, Subject, checked_field


def add_subject_fields(form: Form, subject: Subject, names: Any = FIELDS) -> None:
    for name in names:
        field, value = FIELDS[name], subject.get(name, "")
        widget = choice(["", *field.choices], value) if field.choices else line(value)
        form.add(name, heading(field.label, field.unit), widget, field.help)


def subject_values(values: dict[str, Any]) -> dict[str, Any]:
    return {
        n: checked_field(n, value) if value else None for n, value in values.items() if n in FIELDS
    }


def edit_subject(parent: QWidget, session: Session, first: str = "") -> Form:
    about = "Kubicek's stroke volume needs the electrodes' distance, and Sramek's the height."
    form = Form(parent, "Subject", about)
    add_subject_fields(form, session.project.subject)
    if first:
        form.fields[first].setFocus()

    def apply(values: dict[str, Any]) -> None:
        fields = subject_values(values)
        session.run("Updating the results", lambda project: project.set_subject(**fields))

    return form.ask(apply)
