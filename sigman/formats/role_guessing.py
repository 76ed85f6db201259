"""Guessing what each channel is, from its unit, its name and, failing those, its shape."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from sigman.formats import signal_shapes
from sigman.model import units
from sigman.model.arrays import Floats
from sigman.model.errors import quoted
from sigman.model.feedback import warn
from sigman.model.roles import WAVEFORM_ROLES
from sigman.model.waveform import Waveform

Roles = dict[str, str | None]
# In order: the first that fits a name decides. None is for channels that only sound like one.
_BY_NAME: tuple[tuple[str | None, str], ...] = (
    (None, r"phase|(\b|heart|pulse|resp)rate|frekvens|\b(hr|rr|ibi|pap|cvp|icp|eeg|eog|emg)\b"),
    (None, r"systol|diastol|mean|\b(sbp|dbp|map|sys|dia|height|hite|eda|gsr)\b"),
    ("marker", r"\bmark|znacznik|znack|trigger|\b(event|events|ttl|sync)\b"),
    ("marker", r"\b(digital|stp) (in|input|line|channel|i o|\d+)\b|^digital$|port \d+ line"),
    ("ppg", r"\b(ppg|bvp)\b|photopleth|^pleth\b|volume pulse"),
    ("ecg", r"e[ck]g|electrocardio"),
    ("impedance", r"magnitude|\bz ?[0o]\b"),
    ("dzdt", r"dz ?dt|\bicg\b|\bikg\b"),
    ("delta_z", r"(delta|δ) ?z|\bdz\b"),
    ("impedance", r"impedan|\bz\b"),
    ("cuff", r"cuff|mankiet|manzet"),
    ("mouth_pressure", r"mouth|\bpmo\b|intrathora|airway"),
    ("pressure", r"\b(a?bp|ap|art|nibp|cnap|fiap|rebap|bt)\b|pressure|finapres|portapres"),
    ("pressure", r"blodtryk|blutdruck|cisnienie|\btlak\b|arterial"),
    ("force", r"force|grip|dynamom|\bsi[lł]a\b"),
    ("respiration", r"\bresp|\brsp\b|breath|oddech|\bdech\b"),
    ("sound", r"sound|korotk|\bmic\b|mi[ck]ro(ph|f)on|\bpcg\b"),
    ("ppg", r"\bpleth\b"),
)
# These may beat with the heart too, so their shape would mislead.
_OTHER_PULSES = r"flow|volume|veloc|doppler|\b(mcav?|cbf?v|tcd|acc|accel\w*|scg|bcg|lvp?|stim\w*)\b"
_LEAD = r"(lead )?(ml ?)?(i{1,3}|av[rlf]|v ?[1-6]?|mcl ?\d)"
_NAMED_LEAD = re.compile(rf"(?:e[ck]g )?({_LEAD})(?: e[ck]g)?")
_OF_THE_HEART = re.compile(r"cardiac|heart|(finger |ear )?pulse?")
_PRESSURES = ("pressure", "cuff", "mouth_pressure")
_AS_RECORDED = ("", "V", "mV", "µV", "counts")
_SAMPLE_S = 20.0


def words(name: str) -> str:
    """A name in lower case without accents, with spaces between its words and numbers."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", bare.casefold()))


def guess_roles(channels: Mapping[str, Waveform], chosen: Mapping[str, str | None]) -> Roles:
    """A role, or None, for each channel of one recording. What the user has `chosen` stands."""
    free = {name: signal for name, signal in channels.items() if name not in chosen}
    roles = {name: signal.role or _by_label(words(name), signal) for name, signal in free.items()}
    leads = [n for n in free if not roles[n] and re.fullmatch(_LEAD, words(n))]
    leads = [name for name in leads if not _is_pulse(free[name])]
    if leads and "ecg" not in roles.values():
        # Leads of one ECG hold the same beats, so there is nothing to ask.
        roles[_best_lead(leads)] = "ecg"
    # A role that the user gave to one channel is not guessed for another.
    roles = {name: None if role in chosen.values() else role for name, role in roles.items()}
    _settle_twins(roles)
    for name in [name for name, role in roles.items() if role == "ecg"]:
        if not free[name].role and _is_pulse(free[name]):
            roles[name] = None
            warn(f"'{name}' looks like a pulse, not like an ECG, so it has no role. Give it one.")
    silent = {n: free[n] for n in free if not roles[n] and n not in leads and _says_nothing(n)}
    return roles | _by_shapes(silent, {*roles.values(), *chosen.values()}) | dict(chosen)


def _best_lead(names: list[str]) -> str:
    return next((name for name in names if "ii" in words(name).split()), names[0])


def _settle_twins(roles: Roles) -> None:
    """Of several views of one signal, keep the usual one. Others may be of two people."""
    leads = [name for name, role in roles.items() if role == "ecg"]
    if len(leads) > 1 and all(_NAMED_LEAD.fullmatch(words(name)) for name in leads):
        _keep(roles, _best_lead(leads), leads)
    pressures = {words(name): name for name, role in roles.items() if role == "pressure"}
    if "rebap" in pressures and len(pressures) > 1 and all("ap" in name for name in pressures):
        _keep(roles, pressures["rebap"], list(pressures.values()))  # as the monitor reports it


def _keep(roles: Roles, kept: str, names: list[str]) -> None:
    others = [name for name in names if name != kept]
    roles.update(dict.fromkeys(others))
    warn(
        f"'{kept}' was chosen as the {WAVEFORM_ROLES[str(roles[kept])]}, over {quoted(others)}. "
        f"To use another, give that the role {roles[kept]}."
    )


def _by_shapes(channels: Mapping[str, Waveform], taken: set[str | None]) -> Roles:
    """The roles that no name has claimed, for the channels whose names say nothing."""
    roles: Roles = {}
    for name, signal in channels.items():
        if units.standard(signal.unit) in _AS_RECORDED:
            role = _by_shape(signal, taken)
            if role is None and _OF_THE_HEART.fullmatch(words(name)):
                roles[name] = None if "ppg" in taken else "ppg"
            elif role and role not in taken:
                roles[name] = role
                warn(f"'{name}' was given the role {role} by its shape. Check that this is right.")
    return roles


def _says_nothing(name: str) -> bool:
    return not (_named_roles(words(name)) or re.search(_OTHER_PULSES, words(name)))


def _named_roles(name: str) -> list[str | None]:
    return [role for role, pattern in _BY_NAME if re.search(pattern, name)]


def _by_label(name: str, signal: Waveform) -> str | None:
    fits = _named_roles(name)
    role = fits[0] if fits else None
    if fits and role in (None, "ppg"):
        return role
    if units.factor(signal.unit, "ohm/s"):
        return "dzdt"
    if units.factor(signal.unit, "ohm") and role != "respiration":
        values = _excerpt(signal)
        level = len(values) and np.median(values) > 5 * np.std(values)
        return "impedance" if level else "delta_z"
    if size := units.factor(signal.unit, "mmHg"):
        if role in _PRESSURES and (role != "pressure" or signal.unit in ("mmHg", "kPa")):
            return role
        return (
            "pressure" if signal_shapes.is_in_mmhg(size * _excerpt(signal), signal.rate) else None
        )
    if role == "force" or units.standard(signal.unit) in _AS_RECORDED:
        return role
    return role if role in ("respiration", "marker", "sound", "ecg", "dzdt") else None


def _excerpt(signal: Waveform) -> Floats:
    block = max(signal.blocks(), key=len)
    middle = (block.start + block.end) / 2
    values = block.crop(middle - _SAMPLE_S / 2, middle + _SAMPLE_S / 2).values
    return values[~np.isnan(values)]


def _by_shape(signal: Waveform, taken: set[str | None]) -> str | None:
    values, rate = _excerpt(signal), signal.rate
    if signal_shapes.is_ecg(values, rate):
        return "ecg"
    if (
        not signal.unit
        and signal_shapes.is_in_mmhg(values, rate)
        and signal_shapes.is_pulse(values, rate)
    ):
        return "pressure"
    if "marker" not in taken and len(values):
        whole = np.concatenate([block.values for block in signal.blocks()])
        return "marker" if signal_shapes.is_marker_line(whole[~np.isnan(whole)], rate) else None
    return None


def _is_pulse(signal: Waveform) -> bool:
    values, rate = _excerpt(signal), signal.rate
    return signal_shapes.is_pulse(values, rate, lopsided=1.2) and not signal_shapes.is_ecg(
        values, rate
    )
