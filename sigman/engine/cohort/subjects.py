"""The subjects table, as people type it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sigman.formats.options import Options
from sigman.formats.role_guessing import words
from sigman.formats.text import numbers
from sigman.formats.text.layout import unguarded
from sigman.formats.typed_table import typed_rows
from sigman.model.errors import SigmanError
from sigman.model.feedback import warn
from sigman.model.subject import FIELDS, checked_field
from sigman.plugins.parameters import Parameter

Fields = dict[str, float | str]
# In English, Polish and Czech, without accents.
_HEADINGS = {
    "file": r"file|recording|plik|soubor",
    "id": r"id\b|subject|participant|patient|code|name\b|badan|osoba|kod|proband",
    "height_cm": r"height|wzrost|v[yý][sš]ka",
    "weight_kg": r"weight|mass|waga|masa|hmotnost|v[aá]ha",
    "electrode_distance_cm": r"electrode|distance|l ?0?( cm| mm| m)?$|odleg|vzd[aá]l",
    "age": r"age\b|wiek|v[eě]k",
    "sex": r"sex|gender|p[lł]e[cć]|pohlav",
    "group": r"group|grupa|skupina",
    "comment": r"comment|notes?\b|uwagi|pozn",
}
_SEXES = dict.fromkeys(("m", "male", "man", "mezczyzna", "muz"), "male")
_SEXES |= dict.fromkeys(("f", "w", "k", "z", "female", "woman", "kobieta", "zena"), "female")
_SIZES = {"cm": {"m": 100.0, "mm": 0.1, "in": 2.54, "inches": 2.54, "cm": 1.0}}
_SIZES |= {
    "kg": {"lb": 0.45359237, "lbs": 0.45359237, "g": 0.001, "kg": 1.0},
    "years": {"months": 1 / 12},
}


def key_of(name: str) -> str:
    """What two spellings of a subject share: Excel turns 007 into 7, and people add endings."""
    bare = re.sub(
        r"(?i)\.(0|[a-z][a-z0-9]{1,5})$", "", name.strip().replace("\\", "/").rpartition("/")[2]
    )
    return " ".join(word.lstrip("0") or "0" for word in words(bare).split())


def read_subjects(path: Path, parameters: Sequence[Parameter] = ()) -> dict[str, Fields]:
    """Each subject's fields and `parameters`, by the key of its file or its name."""
    own = {each.name: each for each in parameters}
    headings = {name: rf"{words(name)}( {words(each.unit)})?$" for name, each in own.items()}
    headings = {name: each for name, each in headings.items() if name != "file"} | _HEADINGS
    header, rows = typed_rows(path, Options(), list(headings.values()))
    columns: dict[str, int] = {}
    for at, heading in enumerate(header):
        field = next(
            (f for f, pattern in headings.items() if re.match(pattern, words(heading))), None
        )
        if field in columns and field != "id":
            raise SigmanError(
                f"In {path.name}, '{header[columns[field]]}' and '{heading}' both mean {field}. "
                f"Rename one."
            )
        if field:
            columns.setdefault(field, at)
        elif heading:
            warn(
                f"The column '{heading}' of {path.name} is no subject field or parameter, and was "
                f"left out."
            )
    if (named_by := columns.get("file", columns.get("id"))) is None:
        raise SigmanError(f"{path.name} needs a column 'subject' with the recordings' names.")
    subjects: dict[str, Fields] = {}
    for row in rows:
        key = key_of(unguarded(row[named_by]))
        if not key or key in subjects:
            raise SigmanError(
                f"In {path.name}, the subject '{row[named_by]}' is empty or stands twice. Mend it."
            )
        try:
            given = {
                f: at
                for f, at in columns.items()
                if f != "file" and not numbers.is_missing(row[at])
            }
            subjects[key] = {
                f: _argument(own[f], row[at]) if f in own else _value(f, header[at], row[at])
                for f, at in given.items()
            }
        except SigmanError as error:
            raise SigmanError(f"In {path.name}, for {row[named_by]}: {error}") from None
    return subjects


def _argument(parameter: Parameter, cell: str) -> Any:
    return unguarded(cell) if parameter.store else parameter.checked(unguarded(cell))


def _value(field: str, heading: str, cell: str) -> float | str:
    if field == "sex":
        return checked_field(field, _SEXES.get(words(cell), cell))
    if FIELDS[field].bounds is None:
        return unguarded(cell)
    match = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?([a-z]*)", numbers.cleaned(cell).lower())
    sizes = _SIZES[FIELDS[field].unit]
    if match is None or match[2] not in ("", "y", "years", *sizes):
        return checked_field(field, cell)
    size = sizes.get(match[2] or words(heading).split()[-1], 1.0)
    return checked_field(field, round(numbers.number(match[1]) * size, 6))
