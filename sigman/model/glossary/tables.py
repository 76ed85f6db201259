"""The built-in tables, and the columns that mean something else in one of them."""

from sigman.model.glossary.term import Term

TABLES = {
    "Markers": "mean ± SD of the beats around each marker, and their count",
    "Phases": "mean ± SD of the beats in each phase, and their count",
    "Impact": "shares of heart rate, stroke volume and resistance in each change of pressure",
    "Impact by method": "impact factors under each stroke volume, with 95 % confidence limits",
    "Trials": "peak of the mean response to each marker that repeats",
    "Trial courses": "mean response to each marker that repeats, over time",
    "Ensembles": "intervals and stroke volume of the average beat at each marker or phase",
    "Even series": "per-beat values at even times",
    "HRV": "heart rate variability",
    "BPV": "blood pressure variability",
    "Baroreflex": "baroreflex sensitivity, by sequences and by the transfer function",
    "Deep breathing": "swing of the heart rate in deep, paced breathing",
    "Valsalva": "Valsalva ratio, and SBP in the four phases",
    "Standing": "30:15 ratio, and the fall in SBP on standing up",
    "Handgrip": "rise in DBP during a sustained grip",
    "Ewing": "Ewing's autonomic tests, each with its rating",
    "Deflations": "each inflation, hold and deflation of the cuff",
    "Cuff": "oscillometric pressures in each deflation",
    "Auscultation": "pressures at the first and last Korotkoff sound of each deflation",
    "Combined": "experimental DBP, from SBP, MAP and the pulse's shape",
    "Reading": "cuff reading by each method",
    "Transits": "arrival and transit times of the beats after each note",
    "Transit means": "mean arrival and transit times after each note",
    "Alignment": "offset and drift of the monitor's clock",
    "Doppler VTI": "velocity-time integrals as they were entered, by marker",
    "Original reading": "cuff reading as it was when it was taken",
    "Subjects' methods": "how the subjects were analysed, for the report",
    "Ultrasound": "transit times by ultrasound, as they were entered",
    "Pairs": "the compared quantities, beat by beat",
    "Comparison": "how well each method agrees with the reference",
    "Methods by marker": "each method's mean at each marker, and its impact factors",
    "Direction by subject": "how often each method follows the reference, in each subject",
    "Agreeing and not": "a quantity in the pairs that went the same way, against the others",
    "Quality": "share of sound beats in each signal, and what is wrong with the others",
    "Beats": "every value of every beat",
    "Points": "points that belong to no beat",
    "Methods": "sources, steps and corrections behind the results",
    "Subjects": "each subject's details, and how the analysis went",
    "Long": "every subject's averages, with a row for each subject and marker",
    "Summary": "mean and SD of each quantity over the subjects",
    "Changes": "changes from the baseline over the subjects, with paired tests",
    "Group impact": "impact factors of the group, under each stroke volume",
    "Failed": "subjects that could not be analysed, and why",
    "Notes": "notes of each subject's analysis",
    "Settings": "what the study was analysed with",
}

IMPACT = {
    "p": Term("p (MAP ratio)", "mean arterial pressure over its baseline", 3),
    "h": Term("h (HR ratio)", "heart rate over its baseline", 3),
    "v": Term("v (SV ratio)", "stroke volume over its baseline", 3),
    "r": Term("r (TPR ratio)", "resistance over its baseline, p / (h · v)", 3),
    "H": Term(
        "H (heart rate)",
        "share of the change in pressure that is due to heart rate, ln h / ln p",
        2,
    ),
    "V": Term("V (stroke volume)", "share that is due to stroke volume, ln v / ln p", 2),
    "R": Term(
        "R (resistance)", "share that is due to resistance, ln r / ln p; H, V and R add up to 1", 2
    ),
}
IMPACT_POINTS = {
    f"{letter} points": Term(
        f"Change due to {cause}", f"the part of MAP's change that is due to {cause}", 1
    )
    for letter, cause in (("H", "heart rate"), ("V", "stroke volume"), ("R", "resistance"))
}
_SUBJECTS = Term("n", "number of subjects that count", 0)
_DEFLATION = {
    "start": Term("Start", "when the deflation starts", 1),
    "end": Term("End", "when the deflation ends", 1),
}
# By how the table's name starts, since it may have a suffix.
OWN_COLUMNS = {
    "Impact": IMPACT,
    "Group impact": IMPACT | {"n": _SUBJECTS},
    "Summary": {"n": _SUBJECTS},
    "Changes": {"n": _SUBJECTS, "sd": Term("SD (%)", "SD of the subjects' changes", 1)},
    "Comparison": {
        "n": Term("Pairs", "number of pairs of method and reference", 0),
        "sd": Term("SD of the differences", "SD of method less reference"),
    },
    "HRV": {"n": Term("Intervals", "number of intervals that count", 0)},
    "Valsalva": {
        "ratio": Term(
            "Valsalva ratio", "longest RR after the release over the strain's shortest", 2
        )
    },
    "Standing": {
        "ratio": Term("30:15 ratio", "longest RR near beat 30 over the shortest near beat 15", 2)
    },
    "Deep breathing": {
        "ratio": Term("HR ratio", "highest over lowest heart rate, averaged over the breaths", 2)
    },
    "Trials": {"baseline": Term("Baseline", "mean before the marker, over the trials")},
    "Quality": {"beats": Term("Beats", "number of beats that were judged", 0)},
    **dict.fromkeys(("Deflations", "Cuff", "Auscultation", "Combined"), _DEFLATION),
}
