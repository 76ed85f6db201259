"""A plug-in's dialog, made from its signature."""

from typing import Any

from PyQt5.QtWidgets import QCheckBox, QFileDialog, QWidget

from sigman.engine.project import Project
from sigman.engine.steps.finding_inputs import candidates
from sigman.engine.steps.planning import default_input
from sigman.formats.cells import heading
from sigman.gui.dialogs.form import Form, choice, line, offer, shown
from sigman.gui.dialogs.preview import Preview, Work
from sigman.gui.focus import Focus, extent_of
from sigman.gui.session import Session
from sigman.gui.theme import theme
from sigman.gui.widgets import button, column, label, row
from sigman.model.document import Ref, Step
from sigman.model.errors import SigmanError
from sigman.plugins.help import default_text
from sigman.plugins.parameters import Kind, Parameter
from sigman.plugins.plugin import BUILT_IN, Plugin

_WHOLE_PREVIEW_S, _PREVIEW_MARGIN_S = 900.0, 30.0
_SPAN = Parameter(name="span", kind=Kind.RANGE, nullable=True, unit="s")
_SUFFIXES = ("_s", "_ms", "_hz", "_cm", "_percent", "_mmhg", "_m")
_WORDS = {
    "ecg": "ECG",
    "dzdt": "dZ/dt",
    "sv": "SV",
    "lvet": "LVET",
    "rr": "RR",
    "sbp": "SBP",
    "dbp": "DBP",
}


def _title(parameter: Parameter) -> str:
    name = parameter.name
    for suffix in _SUFFIXES if parameter.unit else ():
        name = name.removesuffix(suffix)
    text = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    return heading(text if text.startswith("dZ") else text[:1].upper() + text[1:], parameter.unit)


class PluginDialog(Form):
    """Runs a plug-in or, given one of its steps, changes that step."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        focus: Focus,
        plugin: Plugin,
        step: Step | None = None,
    ) -> None:
        about = "\n\n".join(" ".join(part.split()) for part in plugin.description.split("\n\n"))
        super().__init__(parent, plugin.title, about, "Apply")
        self._session, self._focus, self._plugin, self._step = session, focus, plugin, step
        self._help = label(wrap=True, faint=True)
        for parameter in plugin.parameters:
            self._add_parameter(parameter)
        self._add_range(step.span if step else focus.selection_in_view)
        if step is None:
            self.add(
                "*suffix", "Suffix", line("", "none"), "Text to put after the name of every result."
            )
        self.body.removeItem(self.rows)
        left = column(self.rows, self._help, None)
        self.preview: Preview | None = None
        # A macro from elsewhere may write files or open windows, so it runs only when told to.
        writes = plugin.interactive or any(each.kind is Kind.PATH for each in plugin.parameters)
        if not writes and (plugin.kind == "procedure" or plugin.origin == BUILT_IN):
            self.preview = Preview(session, focus, lambda: self.work(preview=True))
            self.preview.finished.connect(self.show_problem)
            self.edited.connect(self.preview.renew)
            self.finished.connect(self.preview.stop)
            self.preview.renew()
            self.resize(940, 480)
        sides = row(left, *filter(None, [self.preview]))
        sides.setStretch(0, 2)
        sides.setStretch(1, 3)
        self.body.addLayout(sides)
        self._helps = {self.fields[p.name]: p.help for p in plugin.parameters}
        for field in self._helps:
            field.installEventFilter(self)

    def _add_range(self, span: tuple[float, float] | None) -> None:
        field = line(span and [round(t, 3) for t in span], "the whole recording")
        self.add("*span", "Range (s)", field, "Start and end.")
        text = "Results for this range alone replace any of the same name. A suffix keeps both."
        self.range_warning = label(text, wrap=True)
        self.range_warning.setStyleSheet(f"color: {theme().warning}")
        self.rows.addRow(self.range_warning)
        warns = self._step is None and "waveforms" not in (self._plugin.results or {}).values()
        self.range_warning.setVisible(warns and bool(span))
        field.textChanged.connect(lambda text: self.range_warning.setVisible(warns and bool(text)))

    def eventFilter(self, field: Any, event: Any) -> bool:
        if event.type() == event.FocusIn:
            self._help.setText(self._helps[field])
        return False

    def _add_parameter(self, parameter: Parameter) -> None:
        name, step, project = parameter.name, self._step, self._session.project
        value = step.parameters.get(name, parameter.default) if step else parameter.default
        beside = []
        if parameter.kind is Kind.POINT_SETS:
            bound = step.inputs.get(name) if step else None
            field = line(
                [ref.name for ref in bound if isinstance(ref, Ref)]
                if isinstance(bound, tuple)
                else "",
                "all that fit",
            )
            offer(field, candidates(self._session.state, parameter), several=True)
        elif parameter.store:
            field = self._input(parameter)
        elif parameter.kind is Kind.FLAG and not parameter.nullable:
            field = QCheckBox(checked=bool(value))
        elif parameter.kind is Kind.CHOICE:
            options = {None: "automatic"} if parameter.nullable else {}
            field = choice(options | {each: shown(each) for each in parameter.choices}, value)
        elif parameter.from_subject:
            known = project.subject.get(name)
            field = line(value, f"the subject's: {shown(known) or 'not known'}")
        else:
            field = line(value, "required" if parameter.required else default_text(parameter))
            if parameter.kind in (Kind.TEXT, Kind.TEXTS):
                offer(field, self._known_names(), several=parameter.kind is Kind.TEXTS)
            if parameter.kind is Kind.PATH:
                beside = [button("Choose…", lambda: self._browse(field))]
        bounds = (
            f"Takes {parameter.expects()}."
            if parameter.min is not None or parameter.max is not None
            else ""
        )
        self.add(name, _title(parameter), field, f"{parameter.help} {bounds}".strip(), *beside)

    def _input(self, parameter: Parameter) -> QWidget:
        step = self._step
        found = default_input(self._session.state, self._plugin, parameter)
        names = candidates(self._session.state, parameter)
        if step and isinstance(bound := step.inputs.get(parameter.name), Ref):
            return choice([bound.name, *names], bound.name)
        if (
            parameter.required
            and not (found or parameter.roles or parameter.standard_name)
            and names
        ):
            return choice(names)
        automatic = (
            f"{found} (automatic)"
            if found
            else "automatic"
            if parameter.required
            else "automatic or none"
        )
        return choice({None: automatic} | {name: name for name in names})

    def _known_names(self) -> list[str]:
        state = self._session.state
        points = state.store("points")
        labels = [text for each in points.values() if each.role == "marker" for text in each.labels]
        columns = [
            name
            for table in state.store("tables").values()
            for name in table.columns
            if not name.endswith((" sd", " n"))
        ]
        return list(dict.fromkeys([*points, *labels, *columns]))

    def _browse(self, field: Any) -> None:
        options = QFileDialog.DontConfirmOverwrite
        field.setText(
            QFileDialog.getSaveFileName(self, "Choose a file", options=options)[0] or field.text()
        )

    def work(self, *, preview: bool = False) -> Work:
        """The run that the fields ask for. Raises if one of them is wrong."""
        values, plugin, step = self.values(), self._plugin, self._step
        span, suffix = _SPAN.checked(values.pop("*span")), values.pop("*suffix", "")
        arguments = {}
        for name, value in values.items():
            parameter = plugin.parameter(name)
            given = value not in ("", None)
            if parameter.required and not (given or parameter.store or parameter.from_subject):
                raise SigmanError(f"{_title(parameter)} is empty. Fill it in.")
            arguments[name] = (
                (value if parameter.store else parameter.checked(value)) if given else None
            )
            if step and parameter.store and value == getattr(step.inputs.get(name), "name", ""):
                del arguments[name]
        first, last = extent_of(self._session.state)
        if preview and not span and last - first > _WHOLE_PREVIEW_S:
            start = self._focus.start - _PREVIEW_MARGIN_S
            span = start, min(self._focus.end + _PREVIEW_MARGIN_S, start + _WHOLE_PREVIEW_S)

        what = plugin.file if plugin.file and plugin.file.suffix.lower() == ".toml" else plugin.name

        def run(project: Project) -> Any:
            if step:
                return project.edit_step(step.id, span=span, **arguments)
            return project.run(what, span=span, suffix=suffix, **arguments)

        return run
