"""The Methods in prose, written from the steps that really ran."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from sigman.model.document import Ref, Step
from sigman.model.glossary import label_of
from sigman.model.state import State
from sigman.model.table import Table
from sigman.model.version import __version__
from sigman.plugins.discovery import catalogue
from sigman.plugins.plugin import BUILT_IN
from sigman.report.references import REFERENCES
from sigman.report.sentences import SENTENCES

OF_SUBJECTS = "Subjects' methods"  # the table in which a study keeps its subjects' sentences


class Sentence(NamedTuple):
    text: str
    source: str = ""  # a plug-in's own reference


def sentences_of(state: State) -> list[Sentence]:
    """In the order of the steps. Those that have no results say nothing."""
    found = []
    if (given := state.store("tables").get(OF_SUBJECTS)) is not None:
        found += [Sentence(*row) for row in zip(given["sentence"], given["source"], strict=True)]
    ran = [step for step in state.document.steps if state.results[step.id].outputs]
    found += [_sentence(state, step) for step in ran]
    if state.document.corrections or state.document.exclusions:
        found.append(Sentence("The detected beats and markers were edited by hand."))
    return [each for each in dict.fromkeys(found) if each.text]


def pooled(subjects: Sequence[Sequence[Sentence]]) -> Table:
    """The sentences of a study's subjects. One that holds only for some says for how many."""
    counts = Counter(each for own in subjects for each in own)
    texts = [
        each.text
        if count == len(subjects)
        else f"{each.text.removesuffix('.')} (in {count} of {len(subjects)} subjects)."
        for each, count in counts.items()
    ]
    return Table({"sentence": texts, "source": [each.source for each in counts]})


def paragraph(state: State) -> tuple[str, list[str]]:
    """The text, and the references that it cites."""
    sentences = sentences_of(state)
    versions = {each.version for each in state.results.values() if each.outputs} or {__version__}
    opening = f"The signals were analysed with Sigman {' and '.join(sorted(versions))}."
    text = " ".join([opening, *(each.text for each in sentences)])
    cited = [entry for key, entry in REFERENCES.items() if key in text]
    return text, sorted({*cited, *(each.source for each in sentences if each.source)})


def _sentence(state: State, step: Step) -> Sentence:
    plugin, result = catalogue().get(step.procedure), state.results[step.id]
    settings: dict[str, Any] = {
        n: label_of(ref.name) for n, ref in step.inputs.items() if isinstance(ref, Ref)
    }
    settings.setdefault("results", tuple(ref.name for ref in step.outputs.values()))
    settings |= {name: state.document.subject.get(name) for name in step.subject_fields}
    settings |= {**step.parameters, "by_epoch": any("over epochs" in note for note in result.notes)}
    if plugin and plugin.sentence:
        return Sentence(_filled(plugin.sentence, settings), plugin.source)
    if result.provenance == BUILT_IN and step.procedure in SENTENCES:
        text = SENTENCES[step.procedure]
        return Sentence(_filled(text if isinstance(text, str) else text(settings), settings))
    names = ", ".join(dict.fromkeys(ref.name for ref in step.outputs.values()))
    given = ", ".join(
        f"{name.replace('_', ' ')} {_shown(v)}"
        for name, v in step.parameters.items()
        if v not in (None, ())
    )
    maker = f"the step “{plugin.title if plugin else step.procedure}”"
    maker += "" if result.provenance == BUILT_IN else ", which is not a part of Sigman"
    text = f"{names} came from {maker}{f' ({given})' if given else ''}."
    return Sentence(text, plugin.source if plugin else "")


def _filled(text: str, settings: dict[str, Any]) -> str:
    """Plain names alone are filled in, so that no text is evaluated."""
    return re.sub(r"\{(\w+)\}", lambda name: _shown(settings.get(name[1], name[0])), text)


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return (
            "–" if all(isinstance(each, float) for each in value) and len(value) == 2 else ", "
        ).join(map(_shown, value))
    return f"{value:g}".replace("-", "−") if isinstance(value, float) else str(value)
