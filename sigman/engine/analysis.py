"""The methods by which a project runs procedures and macros."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sigman.engine import organising, running
from sigman.engine.binding import Binder
from sigman.engine.calling import Range, as_argument, guarded, needs_value
from sigman.engine.notes import step_notes
from sigman.engine.planning import Output, Request, step_of
from sigman.engine.reading import Reading
from sigman.engine.shifting import with_corrections_carried
from sigman.engine.stores import locate
from sigman.engine.workspace import Workspace
from sigman.model.document import Ref, Step
from sigman.model.errors import SigmanError
from sigman.model.feedback import collecting_notes
from sigman.model.roles import POINT_ROLES, WAVEFORM_ROLES, checked_role
from sigman.model.subject import lacking_field
from sigman.model.value import KEEP
from sigman.plugins.discovery import catalogue
from sigman.plugins.parameters import Kind, Parameter

What = str | Path | Callable[..., Any]
_SPAN = Parameter(name="span", kind=Kind.RANGE, nullable=True, unit="s")


@dataclass(frozen=True)
class Outcome:
    """What a run made: the (store, name) of each result, and the notes on them."""

    items: tuple[Ref, ...]
    notes: tuple[str, ...]


@dataclass
class Scope:
    """What a running macro passes on to its steps."""

    macros: tuple[str, ...] = ()
    span: Range | None = None
    suffix: str = ""
    steps: list[Step] = field(default_factory=list)


class Analysis(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self._scope = Scope()

    def run(
        self,
        what: What,
        /,
        *,
        output: Output = None,
        span: Range | None = None,
        suffix: str | None = None,
        **arguments: Any,
    ) -> Outcome:
        """Run a procedure, macro or recipe. A step with the same results is replaced.

        Args:
            what: Its name or its function, or a recipe's name or file.
            output: A name for the result, or one for each.
            span: The (start, end) to work on, in seconds.
            suffix: Text to put after the name of every result.
            arguments: Its parameters, and the names of inputs that are not to be found by role.
        """
        return self._start(running.run, self._request(what, arguments, output, span, suffix))

    def provide(
        self,
        what: What,
        /,
        *,
        output: Output = None,
        span: Range | None = None,
        suffix: str | None = None,
        **arguments: Any,
    ) -> Outcome:
        """Like `run`, for macros: see that the results exist, and leave what the user has set up.

        Imported results, another procedure's, and earlier parameters that are not given here all
        stay. A step that cannot run yet is no error: it waits, with a note, until it can.
        """
        return self._start(running.provide, self._request(what, arguments, output, span, suffix))

    def add_step(
        self,
        what: What,
        /,
        *,
        output: Output = None,
        span: Range | None = None,
        suffix: str | None = None,
        **arguments: Any,
    ) -> Outcome:
        """Add one step of a procedure and no other, as recipes and exported scripts do."""
        request = self._request(what, arguments, output, span, suffix)
        if request.plugin.kind != "procedure":
            raise SigmanError(f"{request.plugin.name} is a macro, and no single step. Use run.")
        return self._start(running.run_alone, request)

    def edit_step(
        self, step: Step | int | str, /, *, span: Any = KEEP, **arguments: Any
    ) -> Outcome:
        """Change some of a step's parameters or inputs. None puts one back to its default.

        Args:
            step: One of `steps`, its id, or the name of its procedure or of one of its results.
        """
        old = step_of(self._state.document, step)
        given = self._request(old.procedure, arguments, None, None, old.suffix)
        known = {each.name for each in given.plugin.parameters} - set(arguments)
        inputs = {name: ref for name, ref in old.inputs.items() if name in known}
        request = replace(
            given,
            inputs={**{k: v for k, v in inputs.items() if k in old.chosen}, **given.inputs},
            handed=inputs,
            parameters={
                **{k: v for k, v in old.parameters.items() if k in known},
                **given.parameters,
            },
            output={key: ref.name for key, ref in old.outputs.items()},
            span=old.span if span is KEEP else _SPAN.checked(span),
            macros=old.macros,
        )
        label = f"Change {given.plugin.title}"
        return self._start(lambda state, _: running.run_again(state, request, old), request, label)

    def remove_step(self, step: Step | int | str) -> None:
        """Remove a step, its results, and all that is computed from them."""
        old = step_of(self._state.document, step)
        self._change(
            f"Remove {old.procedure}", organising.deleted(self._state, [*old.outputs.values()])
        )

    @property
    def suffix(self) -> str:
        """Within a macro, the text that is put after the names of its results."""
        return self._scope.suffix

    def find(self, role: str) -> str | None:
        """The name of the waveform or point set that a step would take for `role`, if any."""
        role = str(checked_role(role, WAVEFORM_ROLES | POINT_ROLES))
        kind = Kind.WAVEFORM if role in WAVEFORM_ROLES else Kind.POINTS
        wanted = Parameter(name=role, kind=Kind.BEATS if role == "beat" else kind, roles=(role,))
        found = Binder(self._state, self._scope.suffix).find(wanted, [])
        return found.name if isinstance(found, Ref) and found in self._state.items else None

    def origin(self, name: str, *, store: str | None = None) -> Step | None:
        """The step that made an item; None for a source."""
        return Reading(self._state).graph.makers.get(locate(self._state, name, store))

    def _request(
        self, what: What, arguments: dict[str, Any], output: Output, span: Any, suffix: str | None
    ) -> Request:
        states = filter(None, (self._state, self._action_start))
        plugin, span = catalogue().require(what), _SPAN.checked(span) or self._scope.span
        if span and {"start", "end"} <= {each.name for each in plugin.parameters}:
            # Such a plug-in looks around its manoeuvre too, so its inputs stay whole.
            given = {name: value for name, value in arguments.items() if value is not None}
            arguments, span = arguments | {"start": span[0], "end": span[1]} | given, None
        return replace(
            running.requested(plugin, arguments, *states),
            output=output,
            span=span,
            suffix=self._scope.suffix if suffix is None else str(suffix),
            macros=self._scope.macros,
        )

    def _start(self, how: Callable[..., running.Ran], request: Request, label: str = "") -> Outcome:
        plugin, before = request.plugin, self._state
        with self.action(label or plugin.title):
            if plugin.kind == "procedure" and self._scope.macros:
                notes: list[str] = []  # the macro keeps them
                self._state, steps = how(self._state, request)
            else:
                with collecting_notes() as notes:
                    if plugin.kind == "macro":
                        steps = self._run_macro(request)
                    else:
                        self._state, steps = how(self._state, request)
                noted = organising.with_notes(
                    self._state.document, plugin.name + request.suffix, notes
                )
                if noted != self._state.document:
                    self._state = replace(self._state, document=noted)
            if self._scope.macros:
                self._scope.steps += steps
            else:
                self._state = with_corrections_carried(before, self._state)
            return self._outcome(steps, notes)

    def _outcome(self, steps: Iterable[Step], notes: list[str]) -> Outcome:
        state, ids = self._state, {step.id for step in steps}
        standing = [step for step in state.document.steps if step.id in ids]
        refs = tuple(r for step in standing for r in step.outputs.values() if r in state.items)
        return Outcome(refs, tuple(dict.fromkeys([*notes, *step_notes(state, standing)])))

    def _run_macro(self, request: Request) -> list[Step]:
        plugin, outer = request.plugin, self._scope
        if request.output is not None:
            raise SigmanError(f"The macro {plugin.name} names its own results. Use suffix=.")
        if plugin.name in outer.macros:
            raise SigmanError(f"The macro {plugin.name} runs itself, and would never end.")
        arguments = self._macro_arguments(request)
        scope = self._scope = Scope((*outer.macros, plugin.name), request.span, request.suffix)
        try:
            guarded(plugin, self, **arguments)
        finally:
            self._scope = outer
        self._state = running.brought_up_to_date(self._state, plugin.name, request.suffix)
        return scope.steps

    def _macro_arguments(self, request: Request) -> dict[str, Any]:
        """Optional inputs and subject fields are left out, for the macro's steps to find."""
        plugin, state = request.plugin, self._state
        required = replace(plugin, parameters=tuple(p for p in plugin.parameters if p.required))
        inputs = {**Binder(state, request.suffix).bind(required, request.inputs), **request.inputs}
        step = Step(id=0, procedure=plugin.name, inputs=inputs)
        values = {**request.parameters, **Reading(state).call(step, None).inputs}
        for parameter in required.parameters:
            name = parameter.name
            if name not in values and name not in state.document.subject:
                raise (
                    lacking_field(name)
                    if parameter.from_subject
                    else needs_value(plugin, parameter)
                )
            values.setdefault(name, state.document.subject.get(name))
        for name, value in values.items():
            parameter = plugin.parameter(name)
            # Waveforms and points stay the project's own items, so that they can be passed on.
            if parameter.kind in (Kind.BEATS, Kind.TABLE, Kind.PATH):
                values[name] = as_argument(parameter, value)
        return values
