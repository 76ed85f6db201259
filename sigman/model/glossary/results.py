"""The standard results: per-beat quantities, measures of variability, points and waves."""

from sigman.model.glossary.term import Term

QUANTITIES = {
    "RR": Term("RR", "interval from one R peak to the next"),
    "HR": Term("HR", "heart rate"),
    "SBP": Term("SBP", "systolic pressure"),
    "DBP": Term("DBP", "diastolic pressure"),
    "MAP": Term("MAP", "mean arterial pressure"),
    "PP": Term("PP", "pulse pressure"),
    "C": Term("C", "peak of dZ/dt"),
    "LVET": Term("LVET", "left ventricular ejection time"),
    "PEP": Term("PEP", "pre-ejection period"),
    "RB": Term("RB", "time from the R peak to the start of ejection"),
    "Z0": Term("Z0", "base impedance"),
    "SV_Kubicek": Term("SV (Kubicek)", "stroke volume from the impedance, by Kubicek's formula"),
    "SV_Sramek": Term("SV (Sramek)", "stroke volume from the impedance, by Sramek's formula"),
    "SV_Doppler": Term("SV (Doppler)", "stroke volume by Doppler ultrasound"),
    "SV_Monitor": Term("SV (monitor)", "stroke volume as the pressure monitor reports it"),
    "SV_aligned": Term("SV (monitor, aligned)", "stroke volume as the pressure monitor reports it"),
    "Stroke Volume_aligned": Term(
        "Stroke volume (monitor, aligned)", "stroke volume as the pressure monitor reports it"
    ),
    "SV_model_flow": Term(
        "SV (model flow)", "stroke volume from the pressure, by a three-element model"
    ),
    "SV_pp": Term("SV (pulse pressure)", "pulse pressure, as an index of stroke volume"),
    "SV_pp_et": Term(
        "SV (pulse pressure × LVET)",
        "pulse pressure times ejection time, as an index of stroke volume",
    ),
    "SV_contour": Term(
        "SV (pulse contour)", "area of the pulse in ejection, as an index of stroke volume"
    ),
    "SV_trapezoid": Term(
        "SV (trapezoid)", "area of the pulse over its chord, as an index of stroke volume"
    ),
    "SV_regression": Term(
        "SV (reservoir, fitted)", "area of the excess pressure over a fitted reservoir pressure"
    ),
    "SV_min_max": Term(
        "SV (reservoir, two points)",
        "area of the excess pressure over a reservoir pressure set by two points",
    ),
    "CO": Term("CO", "cardiac output"),
    "TPR": Term("TPR", "total peripheral resistance"),
    "CI": Term("CI", "cardiac index"),
    "SVI": Term("SVI", "stroke volume index"),
    "PEP/LVET": Term("PEP/LVET", "pre-ejection period over ejection time", 3),
    "Heather": Term("Heather index", "Heather index of contractility"),
    "dP/dt max": Term("dP/dt max", "steepest rise of the pressure"),
    "RPP": Term("RPP", "rate-pressure product"),
    "PAT": Term("PAT", "pulse arrival time"),
    "BR": Term("BR", "breathing rate"),
    "RSA": Term("RSA", "respiratory sinus arrhythmia, peak to valley"),
    "tau": Term("τ", "time constant of the pressure's fall in diastole", 2),
    "tau_area": Term("τ by areas", "time constant of the pressure's fall in diastole, by areas", 2),
    "P_inf": Term("P∞", "level that the pressure falls towards in diastole"),
    "Z_model_flow": Term(
        "Aortic impedance (model flow)",
        "the aorta's characteristic impedance in the three-element model",
    ),
    "C_model_flow": Term(
        "Compliance (model flow)", "the arteries' compliance in the three-element model"
    ),
    "Rp_model_flow": Term(
        "Resistance (model flow)", "peripheral resistance in the three-element model"
    ),
    "Z_aorta": Term(
        "Aortic impedance", "the aorta's characteristic impedance, from the pulse wave velocity"
    ),
    "C_aorta": Term("Aortic compliance", "the aorta's compliance, from the pulse wave velocity"),
    "Transit": Term(
        "Transit", "time that the pulse takes from the proximal site to the distal one", 1
    ),
    "PWV": Term("PWV", "pulse wave velocity"),
}
VARIABILITY = {
    "SDNN": Term("SDNN", "SD of the normal intervals", 1),
    "RMSSD": Term(
        "RMSSD", "root mean square of the differences between successive normal intervals", 1
    ),
    "pNN50": Term("pNN50", "share of successive differences over 50 ms"),
    "SD1": Term("SD1", "width of the Poincaré plot", 1),
    "SD2": Term("SD2", "length of the Poincaré plot", 1),
    "VLF": Term("VLF", "very-low-frequency power"),
    "LF": Term("LF", "low-frequency power"),
    "HF": Term("HF", "high-frequency power"),
    "SampEn": Term("Sample entropy", "sample entropy: how unpredictable the intervals are", 2),
    "BRS": Term("BRS", "baroreflex sensitivity, by sequences"),
    "BEI": Term(
        "BEI", "baroreflex effectiveness index: the share of SBP's ramps in which RR follows", 2
    ),
}
POINTS_AND_WAVES = {
    "R": Term("R", "R peak of the ECG"),
    "Q": Term("Q", "onset of the QRS complex"),
    "B": Term("B", "start of ejection, on dZ/dt"),
    "X": Term("X", "end of ejection, on dZ/dt"),
    "Foot": Term("Foot", "foot of the pressure pulse"),
    "Notch": Term("Notch", "dicrotic notch: the end of ejection in the pressure pulse"),
    "PPG foot": Term("PPG foot", "foot of the pulse in the photoplethysmogram"),
    "Breath": Term("Breath", "end of an inspiration"),
    "Breathing": Term("Breathing", "breathing wave, with inspiration pointing up"),
    "Korotkoff": Term("Korotkoff", "Korotkoff sounds"),
    "Sound level": Term("Sound level", "loudness of the microphone"),
    "Cuff oscillations": Term("Cuff oscillations", "the cuff's pressure without its slow course"),
    "Cuff pulses": Term("Cuff pulses", "peaks of the pulses in the cuff"),
    "Cuff phases": Term("Cuff phases", "starts of the cuff's inflations, holds and deflations"),
    "Pulses": Term("Pulses", "markers found in the trigger channels"),
    "Trigger phases": Term("Trigger phases", "phases in which a trigger line is on"),
    "Ruled phases": Term("Ruled phases", "phases named by a rule between markers"),
    "dZ/dt derived": Term("dZ/dt derived", "negated derivative of the impedance"),
    "dZ/dt filtered": Term("dZ/dt filtered", "low-passed dZ/dt, in which B, C and X are found"),
    "dZ/dt check": Term("dZ/dt check", "stretches in which dZ/dt is unusable"),
    "Impedance check": Term("Impedance check", "stretches in which the impedance is unusable"),
    "Pressure check": Term("Pressure check", "stretches in which the pressure is unusable"),
    "ΔV": Term("ΔV", "change in a body segment's blood volume"),
    "Pwk": Term("Pwk", "reservoir pressure"),
    "Pex": Term("Pex", "excess pressure: the pressure less the reservoir pressure"),
}
