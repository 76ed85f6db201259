"""From a document to all of its results, computing only what has changed."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from sigman.engine import overlay
from sigman.engine.calling import Call
from sigman.engine.computing import compute, recompute_nearby
from sigman.engine.graph import Graph
from sigman.model.document import Document, Every, Item, Ref, Step
from sigman.model.errors import PluginError, SigmanError
from sigman.model.points import PointSet
from sigman.model.state import Result, State
from sigman.model.subject import lacking_field
from sigman.model.waveform import Waveform
from sigman.plugins.discovery import Catalogue, catalogue
from sigman.plugins.plugin import Plugin


def evaluate(old: State, document: Document, given: Mapping[int, Result] | None = None) -> State:
    """The state that `document` leads to. `given` holds results that were just computed."""
    return _Evaluation(old, document).run(given or {})


def is_quantity(points: PointSet) -> bool:
    """Whether a set holds a value per beat that is worth averaging."""
    has_values = not len(points) or not np.isnan(points.values).all()
    return points._per_beat and points.role is None and has_values


class Reading:
    """Reads from a state, which may be partly built, what each step and item depends on."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.graph = Graph(state.document)
        self.steps = {step.id: step for step in state.document.steps}

    def call(self, step: Step, plugin: Plugin | None) -> Call:
        """The step's call, or a `SigmanError` that says what it is waiting for."""
        inputs = {name: self._input(step, binding) for name, binding in step.inputs.items()}
        subject, parameters = self.state.document.subject, dict(step.parameters)
        for name in step.subject_fields:
            if name in subject:
                parameters[name] = subject[name]
            elif plugin and plugin.parameter(name).required:
                raise lacking_field(name)
        # A detector runs on all samples, and its excluded points are taken away afterwards.
        measures = any(isinstance(each, PointSet | dict) for each in inputs.values()) or (
            plugin is not None and "tables" in (plugin.results or {}).values()
        )
        blanks = {
            name: tuple((each.start, each.end) for each in self.graph.exclusions_of(ref))
            for name, ref in step.inputs.items()
            if measures and isinstance(ref, Ref) and ref.store == "waveforms"
        }
        return Call(inputs, parameters, step.span, blanks)

    def _input(self, step: Step, binding: Any) -> Any:
        if isinstance(binding, Every):
            return self._every(step, binding.role)
        if not isinstance(binding, Ref):
            return {ref.name: self._input(step, ref) for ref in binding}
        if binding not in self.state.items:
            maker = self.graph.makers.get(binding)
            problem = self.state.results[maker.id].problem if maker else ""
            raise SigmanError(
                problem or f"'{binding.name}' is no longer there. Run its step again."
            )
        return self.state.items[binding]

    def _every(self, step: Step, role: str | None) -> dict[str, PointSet]:
        order = list(self.steps)
        later = order[order.index(step.id) :] if step.id in self.steps else []
        unseen = {ref for each in later for ref in self.steps[each].outputs.values()}
        return {
            ref.name: item
            for ref, item in self.state.items.items()
            if isinstance(item, PointSet)
            and ref not in unseen
            and (item.role == role if role else is_quantity(item))
        }

    def raw(self, ref: Ref) -> Item | None:
        """An item as it was imported or computed."""
        if source := self.state.document.sources.get(ref):
            return source.item
        step = self.graph.makers.get(ref)
        key = next((key for key, each in step.outputs.items() if each == ref), "") if step else ""
        return self.state.results[step.id].outputs.get(key) if step else None

    def layers(self, ref: Ref) -> tuple[Any, ...]:
        """The raw item and all that is laid over it: settings, corrections, exclusions, signal."""
        document, raw = self.state.document, self.raw(ref)
        settings = document.settings.get(ref, {})
        if not isinstance(raw, PointSet):
            return raw, settings, (), (), None
        corrections = tuple(each for each in document.corrections if each.points == ref.name)
        signal = self.state.items.get(Ref("waveforms", raw.on or "")) if corrections else None
        return raw, settings, corrections, self.graph.exclusions_of(ref), signal


class _Evaluation:
    def __init__(self, old: State, document: Document) -> None:
        self.results: dict[int, Result] = {}
        self.items: dict[Ref, Item] = {}
        self.unapplied: dict[int, str] = {}
        state = State(
            document=document, results=self.results, items=self.items, unapplied=self.unapplied
        )
        self.old, self.new = Reading(old), Reading(state)

    @cached_property
    def plugins(self) -> Catalogue:
        return catalogue()

    def run(self, given: Mapping[int, Result]) -> State:
        document = self.new.state.document
        for ref in sorted(document.sources, key=lambda each: each.store != "waveforms"):
            self._present(ref)
        for step in document.steps:
            result = self.results[step.id] = given.get(step.id) or self._result(step)
            for key, ref in step.outputs.items():
                if key in result.outputs:
                    self._present(ref)
        for correction in document.corrections:
            if Ref("points", correction.points) not in self.items:
                self.unapplied[correction.id] = f"'{correction.points}' is missing"
        return self.new.state

    def _result(self, step: Step) -> Result:
        plugin = self.plugins.get(step.procedure)
        plugin = plugin if plugin and plugin.kind == "procedure" else None
        result = self.old.state.results.get(step.id)
        try:
            call, earlier = self.new.call(step, plugin), self._earlier_call(step, plugin)
            unchanged = earlier is not None and call.same(earlier)
            if result and unchanged and not result.outdated:
                return result
            if plugin is None or plugin.interactive:
                return _outdated(step, plugin, result)
            nearby = recompute_nearby(plugin, call, earlier, result) if result and earlier else None
            return nearby or compute(plugin, call)
        except PluginError:
            raise
        except SigmanError as error:
            if result and result.outputs and (plugin is None or plugin.interactive):
                return _outdated(step, plugin, result)  # they could not be made again
            return Result(problem=str(error))

    def _earlier_call(self, step: Step, plugin: Plugin | None) -> Call | None:
        before = self.old.steps.get(step.id)
        try:
            same = before is not None and before.procedure == step.procedure
            return self.old.call(before, plugin) if before and same else None
        except SigmanError:
            return None

    def _present(self, ref: Ref) -> None:
        """Put an item in its store. One that has not changed keeps its identity."""
        old = self.old.state
        before, layers = old.items.get(ref), self.new.layers(ref)
        raw, settings, corrections, exclusions, signal = layers
        if before is not None and layers == self.old.layers(ref):
            self.items[ref] = before
            self.unapplied |= {
                c.id: old.unapplied[c.id] for c in corrections if c.id in old.unapplied
            }
            return
        item = raw._replace(name=ref.name)
        if isinstance(item, Waveform):
            item = item._replace(**settings)
        elif isinstance(item, PointSet):
            item = item._with_role(settings.get("role", item.role))
            item, unapplied = overlay.corrected(item, corrections, signal)
            item = overlay.excluded(item, exclusions)._replace(unit=settings.get("unit", item.unit))
            self.unapplied |= unapplied
            if isinstance(before, PointSet) and item._equals(before):
                item = before
        self.items[ref] = item


def _outdated(step: Step, plugin: Plugin | None, result: Result | None) -> Result:
    why = (
        f"{step.procedure} asks for input, so it is not run unasked. Run it again."
        if plugin
        else f"The plug-in {step.procedure} is not installed. Put it in the plug-in folder."
    )
    return replace(result, outdated=why) if result and result.outputs else Result(problem=why)
