"""What the standard results and columns stand for, in words."""

# What most readers look for, in the order of a table.
MAIN_QUANTITIES = (
    *("HR", "SBP", "DBP", "MAP", "LVET", "PEP"),
    *("SV_Kubicek", "SV_Monitor", "SV_Doppler", "CO", "TPR"),
)
MEANINGS = {
    "RR": "interval from one R peak to the next",
    "HR": "heart rate",
    "SBP": "systolic pressure",
    "DBP": "diastolic pressure",
    "MAP": "mean arterial pressure",
    "PP": "pulse pressure",
    "C": "peak of dZ/dt",
    "LVET": "left ventricular ejection time",
    "PEP": "pre-ejection period",
    "RB": "time from the R peak to the start of ejection",
    "Z0": "base impedance",
    "SV_Kubicek": "stroke volume from the impedance, by Kubicek's formula",
    "SV_Sramek": "stroke volume from the impedance, by Sramek's formula",
    "SV_Doppler": "stroke volume by Doppler ultrasound",
    "SV_Monitor": "stroke volume as the pressure monitor reports it",
    "SV_aligned": "stroke volume as the pressure monitor reports it",
    "Stroke Volume_aligned": "stroke volume as the pressure monitor reports it",
    "SV_model_flow": "stroke volume from the pressure, by a three-element model",
    "SV_pp": "pulse pressure, as an index of stroke volume",
    "SV_pp_et": "pulse pressure times ejection time, as an index of stroke volume",
    "SV_contour": "area of the pulse in ejection, as an index of stroke volume",
    "SV_trapezoid": "area of the pulse over its chord, as an index of stroke volume",
    "SV_regression": "area of the excess pressure over a fitted reservoir pressure",
    "SV_min_max": "area of the excess pressure over a reservoir pressure set by two points",
    "CO": "cardiac output",
    "TPR": "total peripheral resistance",
    "CI": "cardiac index",
    "SVI": "stroke volume index",
    "PEP/LVET": "pre-ejection period over ejection time",
    "Heather": "Heather index of contractility",
    "dP/dt max": "steepest rise of the pressure",
    "RPP": "rate-pressure product",
    "PAT": "pulse arrival time",
    "BR": "breathing rate",
    "RSA": "respiratory sinus arrhythmia, peak to valley",
    "tau": "time constant of the pressure's fall in diastole",
    "tau_area": "that time constant, by areas",
    "P_inf": "level that the pressure falls towards in diastole",
    "SDNN": "SD of the normal intervals",
    "RMSSD": "root mean square of their successive differences",
    "pNN50": "share of successive differences over 50 ms",
    "SD1": "width of the Poincaré plot",
    "SD2": "length of the Poincaré plot",
    "VLF": "very-low-frequency power",
    "LF": "low-frequency power",
    "HF": "high-frequency power",
    "SampEn": "sample entropy",
    "BRS": "baroreflex sensitivity, by sequences",
    "BEI": "baroreflex effectiveness index",
}
# Of a table of impact factors, where R is no R peak.
IMPACT_MEANINGS = {
    "p": "mean arterial pressure over its baseline",
    "h": "heart rate over its baseline",
    "v": "stroke volume over its baseline",
    "r": "resistance over its baseline, p / (h · v)",
    "H": "share of the change in pressure that is due to heart rate, ln h / ln p",
    "V": "share that is due to stroke volume, ln v / ln p",
    "R": "share that is due to resistance, ln r / ln p; H, V and R add up to 1",
}
QUANTITIES = MEANINGS


def label_of(name: str) -> str:
    """A result's, table's or column's name as the window shows it."""
    return f"SV ({name[3:]})" if name.startswith("SV_") and name in MEANINGS else name


def help_of(name: str, table: str = "") -> str:
    """What a result or a column of `table` stands for, in one line. Empty if it is not known."""
    return (IMPACT_MEANINGS if table.startswith("Impact") else MEANINGS).get(name, "")


def decimals_of(name: str, unit: str = "") -> int | None:
    """How many decimals are worth showing. None if neither the name nor the unit tells."""
    return {"bpm": 1, "mmHg": 1, "ms": 0, "mL": 1, "L/min": 2}.get(unit)
