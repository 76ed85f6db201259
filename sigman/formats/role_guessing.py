"""Guessing what each channel is, from its unit, its name and, failing those, its shape."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from sigman.model import units
from sigman.model.arrays import Floats
from sigman.model.waveform import Waveform

# In order: the first that fits a name decides. None is for channels that only sound like one.
_BY_NAME: tuple[tuple[str | None, str], ...] = (
    (None, r"phase|rate|frekvens|\b(hr|rr|ibi|pap|cvp|icp|eeg|eog|emg|ppg|pleth|eda|gsr)\b"),
    (None, r"systol|diastol|mean|\b(sbp|dbp|map|sys|dia|height|hite)\b"),
    ("marker", r"\bmark|znacznik|znack|trigger|\b(event|events|ttl|sync)\b"),
    ("ecg", r"e[ck]g|electrocardio"),
    ("impedance", r"magnitude|\bz ?[0o]\b"),
    ("dzdt", r"dz ?dt|\bicg\b|\bikg\b"),
    ("delta_z", r"(delta|δ) ?z|\bdz\b"),
    ("impedance", r"impedan|\bz\b"),
    ("cuff", r"cuff|mankiet|manzet"),
    ("mouth_pressure", r"mouth|\bpmo\b|intrathora"),
    ("pressure", r"\b(a?bp|ap|art|nibp|cnap|fiap|rebap|bt)\b|pressure|finapres|portapres"),
    ("pressure", r"blodtryk|blutdruck|cisnienie|\btlak\b|arterial"),
    ("force", r"force|grip|dynamom|\bsi[lł]a\b"),
    ("respiration", r"\bresp|\brsp\b|breath|oddech|\bdech\b"),
    ("sound", r"sound|korotk|\bmic\b|mi[ck]ro(ph|f)on|\bpcg\b"),
)
_LEAD = r"(lead )?(ml ?)?(i{1,3}|av[rlf]|v ?[1-6]?|mcl ?\d)"
_NAMELESS = r"(column|channel|ch|ai|data|signal|analog input|voltage|untitled|dev \d+ ai)?[ \d]*"
_PRESSURES = ("pressure", "cuff", "mouth_pressure")
_SAMPLE_S = 20.0


def words(name: str) -> str:
    """A name in lower case without accents, with spaces between its words and numbers."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", bare.casefold()))


def guess_roles(channels: Mapping[str, Waveform]) -> dict[str, str | None]:
    """A role, or None, for each channel of one recording."""
    roles = {name: each.role or _by_label(words(name), each) for name, each in channels.items()}
    leads = [name for name in channels if not roles[name] and re.fullmatch(_LEAD, words(name))]
    if leads and "ecg" not in roles.values():
        # Leads of one ECG hold the same beats, so there is nothing to ask.
        roles[next((n for n in leads if words(n) in ("ii", "lead ii")), leads[0])] = "ecg"
    taken = set(roles.values())
    for name, signal in channels.items():
        if not roles[name] and re.fullmatch(_NAMELESS, words(name)):
            role = _by_shape(signal)
            roles[name] = None if role in taken else role
    return roles


def _by_label(name: str, signal: Waveform) -> str | None:
    fits = [role for role, pattern in _BY_NAME if re.search(pattern, name)]
    role = fits[0] if fits else None
    if fits and role is None:
        return None
    if units.factor(signal.unit, "ohm/s"):
        return "dzdt"
    if units.factor(signal.unit, "ohm") and role != "respiration":
        values = _excerpt(signal)
        level = len(values) and np.median(values) > 5 * np.std(values)
        return "impedance" if level else "delta_z"
    if size := units.factor(signal.unit, "mmHg"):
        if role in _PRESSURES and (role != "pressure" or signal.unit in ("mmHg", "kPa")):
            return role
        return "pressure" if _pulsates(size * _excerpt(signal), signal.rate) else None
    if role == "force" or units.standard(signal.unit) in ("", "V", "mV", "µV", "counts"):
        return role
    return role if role in ("respiration", "marker", "sound", "ecg", "dzdt") else None


def _excerpt(signal: Waveform) -> Floats:
    block = max(signal.blocks(), key=len)
    middle = (block.start + block.end) / 2
    values = block.crop(middle - _SAMPLE_S / 2, middle + _SAMPLE_S / 2).values
    return values[~np.isnan(values)]


def _by_shape(signal: Waveform) -> str | None:
    values = _excerpt(signal)
    if signal.rate < 100 or len(values) < 5 * signal.rate:
        return None
    if _has_complexes(values, signal.rate):
        return "ecg"
    return "pressure" if _pulsates(values, signal.rate) else None


def _pulsates(values: Floats, rate: float) -> bool:
    """Whether the numbers are those of an arterial pulse in mmHg."""
    width = int(2 * rate)
    if rate < 25 or len(values) < width:
        return False
    stretches = values[: len(values) // width * width].reshape(-1, width)
    low, high = np.median(stretches.min(axis=1)), np.median(stretches.max(axis=1))
    return bool(low > 25 and 65 < high < 280 and high - low > 15)


def _has_complexes(values: Floats, rate: float) -> bool:
    """Whether brief deflections of one size, like QRS complexes, come at a heart's rate."""
    lag, width = max(round(0.02 * rate), 1), int(2 * rate)
    bend = np.abs(2 * values[lag:-lag] - values[: -2 * lag] - values[2 * lag :])
    stretches = bend[: len(bend) // width * width].reshape(-1, width)
    peaks = stretches.max(axis=1)
    typical = np.median(peaks)
    high = np.flatnonzero(bend > typical / 2)
    per_second = (np.diff(high) > 0.2 * rate).sum() * rate / len(bend)
    brief = np.quantile(bend, 0.75) < 0.12 * typical and np.median(bend) > 0
    return bool(brief and peaks.min() > typical / 2 and 0.5 < per_second < 3.7)
