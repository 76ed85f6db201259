"""What the standard results, tables and columns are called in the window, and what they mean.

Only the words are here. The names under which they are stored and exported never change.
"""

import re

from sigman.model.glossary.columns import COLUMNS
from sigman.model.glossary.results import POINTS_AND_WAVES, QUANTITIES, VARIABILITY
from sigman.model.glossary.tables import IMPACT, IMPACT_POINTS, OWN_COLUMNS, TABLES
from sigman.model.glossary.term import Term
from sigman.model.wording import as_heading

__all__ = [
    "IMPACT_MEANINGS",
    "MAIN_QUANTITIES",
    "MEANINGS",
    "QUANTITIES",
    "decimals_of",
    "help_of",
    "label_of",
]

# What most readers look for, in the order of a table.
MAIN_QUANTITIES = (
    *("HR", "SBP", "DBP", "MAP", "LVET", "PEP"),
    *("SV_Kubicek", "SV_Monitor", "SV_Doppler", "CO", "TPR"),
)
# For a report's key.
MEANINGS = {name: term.meaning for name, term in (QUANTITIES | VARIABILITY).items()}
IMPACT_MEANINGS = {name: term.meaning for name, term in IMPACT.items()}

_TERMS = {name: Term(name, meaning) for name, meaning in TABLES.items()}
_TERMS |= COLUMNS | IMPACT_POINTS | POINTS_AND_WAVES | VARIABILITY | QUANTITIES
# What a column adds to a quantity's name: to its label, and to its meaning.
_STATISTICS = {
    "sd": ("SD", "standard deviation"),
    "n": ("n", "number of values that count"),
    "ci": ("± 95 % CI", "half-width of the 95 % confidence interval"),
    "low": ("lower limit", "lower end of the 95 % range"),
    "high": ("upper limit", "upper end of the 95 % range"),
}
_VERSIONS = {
    "monitor": ("monitor's clock", "as the monitor reports it, not yet aligned"),
    "aligned": ("monitor, aligned", "as the monitor reports it, joined to the recording's beats"),
    "calibrated": ("calibrated", "scaled to start out equal to a reference method"),
}
_DERIVED = {
    " mean": "its mean in each beat",
    " maximum": "its maximum in each beat",
    " minimum": "its minimum in each beat",
    " arrival": "when its pulse arrives in each beat",
    " smoothed": "its moving mean",
    " without outliers": "less the values that lie far from the others",
}
_DECIMALS_OF_UNIT = {
    unit: decimals
    for decimals, units in enumerate(
        (
            "ms ms² mmHg/s mmHg/min ° years",
            "bpm mmHg mL mL/m² % 1/min cm kg kg/m² N ms/mmHg mmHg·min/L ohm/s²",
            "L/min L/min/m² ohm ohm/s m/s mmHg² mL/mmHg kPa",
            "s Hz mV mmHg·s/mL",
        )
    )
    for unit in units.split()
}


def label_of(name: str, table: str = "") -> str:
    """The name of a result, a table or a column of `table`, as the window shows it.

    A name that is not built on a standard one is the user's own, and stays as it is.
    """
    return _term(name, table).label


def help_of(name: str, table: str = "") -> str:
    """What it stands for, in one line. Empty if that is not known."""
    meaning = _term(name, table).meaning
    return f"{as_heading(meaning)}." if meaning else ""


def decimals_of(name: str, unit: str = "", table: str = "") -> int | None:
    """How many decimals are worth showing. None if neither the name nor the unit tells."""
    own = _term(name, table).decimals
    return _DECIMALS_OF_UNIT.get(unit) if own is None else own


def _term(name: str, table: str) -> Term:
    own = next((terms for start, terms in OWN_COLUMNS.items() if table.startswith(start)), {})
    if term := own.get(name) or _TERMS.get(name):
        return term
    head, _, last = name.rpartition(" ")
    if head and last in _STATISTICS:
        base, (label, meaning) = _term(head, table), _STATISTICS[last]
        decimals = 0 if last == "n" else base.decimals
        return Term(f"{base.label}, {label}", _joined(base, meaning), decimals)
    if last in ("H", "V", "R") and head.startswith(("SV_", "Stroke Volume_")):
        factor = IMPACT[last]
        return factor._replace(label=f"{last} by {label_of(head)}")
    if ending := next(filter(name.endswith, _DERIVED), ""):
        head = name.removesuffix(ending)
        base = _term(head, "") if head in QUANTITIES or "_" in head else Term(head, "")
        return Term(base.label + ending, _joined(base, _DERIVED[ending]), base.decimals)
    head, _, last = name.rpartition("_")
    if head and last in _VERSIONS:
        # A monitor's `Height` or `C` is not ours, so only a longer abbreviation lends its meaning.
        base = _term(head, "") if _standard_start(head) else Term(head, "")
        label, meaning = _VERSIONS[last]
        return Term(_qualified(base.label, label), _joined(base, meaning))
    return _with_suffix(name)


def _with_suffix(name: str) -> Term:
    """A standard name that an analysis or the user has added to, such as `SV_Kubicek smoothed`."""
    if not (start := _standard_start(name)):
        return Term(name, "")
    base, rest = _TERMS[start], name[len(start) :]
    if start in TABLES:  # a figure or a channel may be called like one
        return Term(name, base.meaning if rest.startswith((" by ", "_")) else "")
    if rest.startswith("_"):
        return base._replace(label=_qualified(base.label, rest[1:]))
    # What follows may make it another quantity, as in `SBP minus DBP`.
    words = [label_of(word) if word in QUANTITIES else word for word in rest.split(" ")]
    same = not any(map(_standard_start, rest.split(" ")))
    return Term(base.label + " ".join(words), base.meaning if same else "")


def _standard_start(name: str) -> str:
    """The longest standard name that `name` starts with. One letter may be chance."""
    ends = [found.start() for found in re.finditer("[ _]|$", name)]
    starts = (name[:end] for end in reversed(ends) if end > 1)
    return next((each for each in starts if each in QUANTITIES or each in TABLES), "")


def _qualified(label: str, more: str) -> str:
    return f"{label[:-1]}, {more})" if label.endswith(")") else f"{label} ({more})"


def _joined(base: Term, more: str) -> str:
    return f"{base.meaning or base.label}: {more}"
