"""The label and help of a parameter that declares none, from its name."""

from sigman.model.subject import FIELDS
from sigman.model.wording import as_heading

# Names that mean the same in every plug-in: the label, and the help if the docstring has none.
_INPUTS = {
    "signal": ("Signal", "The waveform to work on."),
    "ecg": ("ECG", "The ECG."),
    "ppg": ("PPG", "The photoplethysmogram."),
    "z0": ("Z0", "The base impedance."),
    "mean_pressure": ("MAP", "The mean arterial pressure."),
    "beat_sets": ("Beats", "The beats, from which the notes tell how many count."),
    "dzdt": ("dZ/dt", "The impedance's derivative."),
    "delta_z": ("ΔZ", "The change of the impedance."),
    "pressure": ("Pressure", "An arterial pressure."),
    "cuff": ("Cuff pressure", "The cuff's pressure."),
    "sound": ("Microphone", "The microphone under the cuff."),
    "marker": ("Marker channel", "The trigger line."),
    "mouth": ("Mouth pressure", "The pressure that the subject blows."),
    "force": ("Grip force", "The dynamometer's channel."),
    "beats": ("Beats", "The beats."),
    "markers": ("Markers", "The markers."),
    "phases": ("Phases", "The phases."),
    "quantities": ("Quantities", "The per-beat quantities. Empty takes them all."),
    "series": ("Quantity", "A per-beat quantity."),
    "q": ("Q points", "The onset of the QRS complex."),
    "b": ("B points", "The start of ejection."),
    "c": ("C points", "The peak of dZ/dt."),
    "x": ("X points", "The end of ejection."),
    "foot": ("Pulse feet", "The feet of the pressure pulses."),
    "notch": ("Dicrotic notches", "The notches, where ejection ends."),
    "sbp": ("SBP", "The systolic pressure."),
    "dbp": ("DBP", "The diastolic pressure."),
    "pp": ("Pulse pressure", "SBP less DBP."),
    "hr": ("Heart rate", "The heart rate."),
    "heart_rate": ("Heart rate", "The heart rate."),
    "stroke_volume": ("Stroke volume", "Any stroke volume."),
    "lvet": ("LVET", "The ejection time."),
    "pep": ("PEP", "The pre-ejection period."),
}
_SETTINGS = {
    "before_s": "Time before",
    "after_s": "Time after",
    "epoch_s": "Epoch length",
    "bin_s": "Bin length",
    "cutoff_hz": "Cut-off",
    "mains_hz": "Mains frequency",
    "window_ms": "Window",
}
_CAPITALS = "ECG ICG PPG HR RR SBP DBP LVET PEP SV CO TPR LF HF VLF SD VTI Z0 NI DAQ B C Q R X"
_ABBREVIATIONS = {name.lower(): name for name in _CAPITALS.split()} | {"dzdt": "dZ/dt"}
_UNIT_ENDINGS = {"s": "s", "ms": "ms", "hz": "Hz", "cm": "cm", "cm2": "cm²", "kg": "kg"}
_UNIT_ENDINGS |= {"mmhg": "mmHg", "bpm": "bpm", "percent": "%"}


def label_from(name: str, *, is_input: bool, has_unit: bool) -> str:
    if is_input and name in _INPUTS:
        return _INPUTS[name][0]
    if not is_input and name in FIELDS:
        return FIELDS[name].label
    if has_unit and name in _SETTINGS:
        return _SETTINGS[name]
    *words, last = name.replace("_", " ").split() or [name]
    if words and (unit := _UNIT_ENDINGS.get(last.lower())):
        # A unit that only the name tells must not be lost.
        return in_words("_".join(words)) + ("" if has_unit else f" in {unit}")
    return in_words(name)


def in_words(name: str) -> str:
    """`least_sbp_step` as `Least SBP step`."""
    words = name.replace("_", " ").split() or [name]
    return as_heading(" ".join(_ABBREVIATIONS.get(word, word) for word in words))


def standard_help(name: str) -> str:
    """What an input of this name is in the built-in plug-ins."""
    return _INPUTS.get(name, ("", ""))[1]
