"""What a reader needs first: who and what was recorded, the means, their key, and the Methods."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sigman.model.glossary import IMPACT_MEANINGS, MAIN_QUANTITIES, MEANINGS
from sigman.model.roles import WAVEFORM_ROLES
from sigman.model.state import State
from sigman.model.subject import FIELDS
from sigman.model.table import NOTE, Table
from sigman.model.waveform import Waveform
from sigman.report.methods import paragraph

Pairs = list[tuple[str, str]]

_MOST_MAIN = 10


@dataclass(frozen=True)
class Overview:
    title: str
    facts: Pairs
    means: dict[str, Table]  # a row a window, with `Q`, `Q sd` and `Q n` for each quantity
    key: Pairs
    methods: str
    references: list[str]


def is_study(tables: Mapping[str, Table]) -> bool:
    return "Subjects" in tables and "status" in tables["Subjects"].columns


def overview_of(state: State, tables: Mapping[str, Table]) -> Overview:
    study = is_study(tables)
    title, facts = _of_study(tables["Subjects"]) if study else _of_recording(state)
    means = group_means(tables) if study else _labelled(tables, "Markers", "Phases")
    columns = {name for table in (*tables.values(), *means.values()) for name in table.columns}
    key = [(name, text) for name, text in MEANINGS.items() if name in columns]
    key += IMPACT_MEANINGS.items() if {*"HVRp"} <= columns else ()
    return Overview(title, facts, means, key, *paragraph(state))


def group_means(tables: Mapping[str, Table]) -> dict[str, Table]:
    summaries = _labelled(tables, "Summary", "Summary by phase")
    return {name: _side_by_side(table) for name, table in summaries.items()}


def _labelled(tables: Mapping[str, Table], *names: str) -> dict[str, Table]:
    return {n: tables[n] for n in names if n in tables and "label" in tables[n].columns}


def quantities_of(table: Table) -> list[str]:
    return [name for name in table.columns if {f"{name} sd", f"{name} n"} <= table.columns.keys()]


def main_quantities(table: Table) -> list[str]:
    """As many as fit across a page, the usual ones first."""
    names = quantities_of(table)
    usual = [name for name in MAIN_QUANTITIES if name in names]
    return (names if len(names) <= _MOST_MAIN else usual or names)[:_MOST_MAIN]


def main_means(table: Table) -> Table:
    """The main quantities' means alone, with what the note says of them."""
    names = main_quantities(table)
    columns = {name: table[name] for name in ("group", "label", *names) if name in table.columns}
    return Table(columns | {NOTE: np.array(table.notes_on(*names), dtype=str)}, units=table.units)


def _of_recording(state: State) -> tuple[str, Pairs]:
    document = state.document
    files = list(
        dict.fromkeys(s.origin for s in document.sources.values() if s.read_as and "." in s.origin)
    )
    facts = [
        (
            FIELDS[name].label,
            f"{value:g} {FIELDS[name].unit}" if isinstance(value, float) else value,
        )
        for name, value in document.subject.items()
    ]
    facts += [("Recording", ", ".join(files))] if files else []
    signals = {
        n: w for n, w in state.store("waveforms").items() if ("waveforms", n) in document.sources
    }
    if signals:
        seconds = round(
            max(w.end for w in signals.values()) - min(w.start for w in signals.values())
        )
        facts.append(("Length", f"{seconds // 60} min {seconds % 60} s"))
        described = [f"{name} ({_described(signal)})" for name, signal in signals.items()]
        facts.append(("Signals", "; ".join(described)))
    changes = (
        f"{len(document.corrections)} points changed, {len(document.exclusions)} ranges left out"
    )
    facts.append(
        ("By hand", changes if document.corrections or document.exclusions else "nothing changed")
    )
    name = document.subject.get("id") or next(iter(files), "")
    return f"Results of {name}" if name else "Results", facts


def _described(signal: Waveform) -> str:
    parts = [WAVEFORM_ROLES.get(signal.role or ""), signal.unit, f"{signal.rate:g} Hz"]
    return ", ".join(filter(None, parts))


def _of_study(subjects: Table) -> tuple[str, Pairs]:
    analysed = subjects["status"] != "failed"
    facts = [("Subjects", f"{analysed.sum()} analysed, {(~analysed).sum()} failed")]
    for name in ("group", "sex"):
        if subjects[name].dtype == object:
            counts = Counter(filter(None, subjects[name][analysed]))
            facts.append(
                (FIELDS[name].label, ", ".join(f"{n} {text}" for text, n in counts.items()))
            )
    for name in ("age", "height_cm", "weight_kg"):
        known = subjects[name][analysed & ~np.isnan(subjects[name])]
        if len(known) > 1:
            text = (
                f"{known.mean():.1f} ± {known.std(ddof=1):.1f} {FIELDS[name].unit} (n = "
                f"{len(known)})"
            )
            facts.append((FIELDS[name].label, text))
    if len(noted := subjects["subject"][subjects[NOTE] != ""]):
        facts.append(("Need a look", ", ".join(noted)))
    return f"Results of {analysed.sum()} subjects", facts


def _side_by_side(summary: Table) -> Table:
    """A group's summary in the shape of a subject's averages."""
    keys = list(zip(summary["group"], summary["label"], strict=True))
    rows = {key: row for row, key in enumerate(dict.fromkeys(keys))}
    columns: dict[str, object] = {
        "group": [g for g, _ in rows],
        "label": [text for _, text in rows],
    }
    if len(set(summary["group"])) == 1:
        del columns["group"]
    units, noted = {}, [dict[str, list[str]]() for _ in rows]
    for name in dict.fromkeys(summary["quantity"]):
        own = np.flatnonzero(summary["quantity"] == name)
        places = [rows[keys[at]] for at in own]
        for ending, source in (("", "mean"), (" sd", "sd"), (" n", "n")):
            cells = columns[name + ending] = np.full(len(rows), np.nan)
            cells[places] = summary[source][own]
        units[name] = str(summary["unit"][own[0]]) if summary["unit"].dtype == object else ""
        for place, at in zip(places, own, strict=True):
            if NOTE in summary.columns and (note := summary[NOTE][at]):
                noted[place].setdefault(note.removeprefix("Subjects: "), []).append(name)
    notes = [
        "; ".join(f"{', '.join(names)}: {note}" for note, names in each.items()) for each in noted
    ]
    return Table(columns | {NOTE: np.array(notes, dtype=str)}, units=units)
