"""The columns of the built-in tables, other than the standard results."""

from sigman.model.glossary.term import Term
from sigman.model.subject import FIELDS

COLUMNS = {
    # Of many tables.
    "label": Term("Label", "name of the marker, phase or range"),
    "time": Term("Time", "time in the recording", 3),
    "start": Term("Start", "where the range starts, in the recording's time", 1),
    "end": Term("End", "where the range ends, in the recording's time", 1),
    "note": Term("Note", "why a value is missing, or should be read with care"),
    "n": Term("n", "number of values that count", 0),
    "mean": Term("Mean", "mean of the values that count"),
    "sd": Term("SD", "standard deviation"),
    "value": Term("Value", "the value, in the unit of its row"),
    "unit": Term("Unit", "unit of the values in this row"),
    "quantity": Term("Quantity", "what was measured"),
    "method": Term("Method", "the method that this row is about"),
    "baseline": Term("Baseline", "what the changes are counted from"),
    "beats": Term("Beats", "number of beats that count", 0),
    "state": Term("State", "whether the beat is sound, ectopic, incomplete or doubtful"),
    "set": Term("Points", "the set that the point belongs to"),
    "measure": Term("Measure", "what was measured during the recording"),
    "RC": Term("RC", "time from the R peak to the peak of dZ/dt"),
    "VTI": Term("VTI", "velocity-time integral of the outflow, by Doppler ultrasound"),
    # Quality and Methods.
    "signal": Term("Signal", "the recorded channel"),
    "sound": Term("Sound", "share of the beats that are neither doubtful nor missing"),
    "doubtful": Term("Doubtful", "share of the beats that are left out until they are accepted"),
    "missing": Term("Missing", "share of the beats that lack a point on this signal"),
    "corrected": Term("Corrected", "share of the beats that were changed by hand"),
    "causes": Term("Causes", "the commonest reasons for doubtful and missing beats"),
    "Section": Term("Section", "the part of the methods that this row belongs to"),
    "Item": Term("Item", "the source, step or field that this row is about"),
    "Details": Term("Details", "what was used or done"),
    "Count": Term("Count", "how many points, rows or beats it concerns", 0),
    # Trials.
    "after": Term("Time after the marker", "time from the marker; negative in the baseline", 2),
    "trials": Term("Trials", "number of trials that count", 0),
    "peak_change": Term(
        "Peak change", "largest change of the mean over the trials, from the baseline"
    ),
    "peak_ci": Term(
        "Peak change, ± 95 % CI", "half-width of the peak change's 95 % confidence interval"
    ),
    "latency": Term("Latency", "time from the marker to the peak change", 1),
    # Variability.
    "used": Term("Used", "share of the beats in the range that could be used"),
    "interpolated": Term(
        "Filled in", "share of the intervals that were filled in around ectopic beats"
    ),
    "mean_RR": Term("Mean RR", "mean of the normal intervals"),
    "mean_HR": Term("Mean HR", "heart rate that the mean interval gives"),
    "LF/HF": Term("LF/HF", "low-frequency power over high-frequency power", 2),
    "total_power": Term("Total power", "VLF, LF and HF together"),
    "LFnu": Term("LF, normalised", "LF as a share of LF and HF together"),
    "HFnu": Term("HF, normalised", "HF as a share of LF and HF together"),
    "VLF_peak": Term("VLF peak", "frequency of the highest density in the VLF band"),
    "LF_peak": Term("LF peak", "frequency of the highest density in the LF band"),
    "HF_peak": Term("HF peak", "frequency of the highest density in the HF band"),
    "triangular_index": Term(
        "Triangular index", "number of intervals over the height of their histogram", 1
    ),
    "DFA_alpha1": Term(
        "DFA α1", "short-term exponent of detrended fluctuation analysis, over 4 to 16 beats", 2
    ),
    "DFA_alpha2": Term(
        "DFA α2", "long-term exponent of detrended fluctuation analysis, over 17 to 64 beats", 2
    ),
    # Baroreflex.
    "runs": Term("Sequences", "number of runs of beats in which SBP and RR move together", 0),
    "BRS_up": Term("BRS, rising", "baroreflex sensitivity in the sequences of rising pressure"),
    "runs_up": Term("Sequences, rising", "number of sequences of rising pressure", 0),
    "BRS_down": Term("BRS, falling", "baroreflex sensitivity in the sequences of falling pressure"),
    "runs_down": Term("Sequences, falling", "number of sequences of falling pressure", 0),
    "ramps": Term(
        "SBP ramps", "number of runs of rising or falling SBP, whether RR follows or not", 0
    ),
    "LF_gain": Term("LF gain", "gain from SBP to RR in the LF band"),
    "coherence": Term("LF coherence", "coherence of SBP and RR in the LF band, from 0 to 1", 2),
    "LF_phase": Term("LF phase", "phase from SBP to RR in the LF band; negative where RR follows"),
    "LF_delay": Term("LF delay", "time by which RR follows SBP in the LF band", 2),
    "HF_gain": Term("HF gain", "gain from SBP to RR in the HF band"),
    "HF_coherence": Term("HF coherence", "coherence of SBP and RR in the HF band, from 0 to 1", 2),
    "HF_phase": Term("HF phase", "phase from SBP to RR in the HF band; negative where RR follows"),
    # Autonomic tests.
    "test": Term("Test", "which of Ewing's tests"),
    "band": Term("Rating", "normal, borderline or abnormal, by Ewing's limits"),
    "limits": Term("Limits", "Ewing's limits for this test, which are not adjusted for age"),
    "ratio": Term("Ratio", "longest RR over the shortest", 2),
    "difference": Term(
        "HR swing", "highest less lowest heart rate in a breath, averaged over the breaths"
    ),
    "breaths": Term("Breaths", "number of breaths that count", 0),
    "breaths_per_minute": Term("Breaths a minute", "pace of the breathing", 1),
    "shortest_RR": Term("Shortest RR", "the shorter interval of the ratio"),
    "longest_RR": Term("Longest RR", "the longer interval of the ratio"),
    "SBP_baseline": Term("SBP at rest", "mean SBP just before the test"),
    "SBP_I": Term("SBP, phase I", "highest SBP as the strain starts"),
    "SBP_II_early": Term("SBP, early phase II", "lowest SBP during the strain"),
    "SBP_II_late": Term("SBP, late phase II", "highest SBP as it recovers during the strain"),
    "SBP_III": Term("SBP, phase III", "lowest SBP on release"),
    "SBP_IV": Term("SBP, phase IV", "highest SBP in the overshoot"),
    "recovery_time": Term(
        "Recovery time", "time from phase III until SBP is back at its resting level", 1
    ),
    "SBP_fall": Term("Fall in SBP", "from rest to the lowest 15 s after the first 30 s upright"),
    "fall_band": Term(
        "Rating of the fall",
        "normal, borderline or abnormal, by Ewing's limits for the fall in SBP",
    ),
    "initial_fall": Term(
        "Initial fall in SBP", "from rest to the lowest beat of the first 30 s upright"
    ),
    "DBP_rise": Term("Rise in DBP", "from rest to the highest 10 s of the grip"),
    "DBP_baseline": Term("DBP at rest", "mean DBP in the last 30 s of rest"),
    "DBP_highest": Term("Highest DBP", "mean DBP in the highest 10 s of the grip"),
    # Cuff.
    "inflation_start": Term("Start of inflation", "when the cuff starts to be pumped up", 1),
    "hold_start": Term("Start of the hold", "when the cuff reaches its peak", 1),
    "peak": Term("Peak pressure", "highest pressure in the cuff"),
    "fall": Term("Deflation rate", "how fast the cuff's pressure falls", 1),
    "sounds": Term("Sounds", "number of Korotkoff sounds", 0),
    "f": Term("Form factor", "the pulse's mean over its maximum", 2),
    "low": Term("Low", "lower end of the range that the reading may lie in"),
    "high": Term("High", "upper end of the range that the reading may lie in"),
    "original": Term("As measured", "the value as it was when the reading was taken"),
    # Transit times.
    "site": Term("Site", "the artery at which the pulse arrives"),
    "beat": Term("Beat", "the beat's number, counted from the note", 0),
    "carotid": Term("Carotid arrival", "time from the R peak to the pulse at the carotid", 1),
    "distal": Term("Distal arrival", "time from the R peak to the pulse at the site", 1),
    "transit": Term("Transit time", "arrival at the site less that at the carotid", 1),
    "ultrasound": Term("Ultrasound", "transit time as measured by ultrasound", 1),
    "brachial": Term("Brachial", "transit time from the carotid to the brachial artery", 1),
    "radial": Term("Radial", "transit time from the carotid to the radial artery", 1),
    "femoral": Term("Femoral", "transit time from the carotid to the femoral artery", 1),
    "tibial": Term("Tibial", "transit time from the carotid to the tibial artery", 1),
    # A monitor's alignment. These have their units in their names alone.
    "offset_s": Term("Offset (s)", "what is added to the monitor's times", 3),
    "drift_ppm": Term(
        "Drift (ppm)", "how much the two clocks differ in speed, in parts per million", 0
    ),
    "matched": Term("Beats matched", "number of the monitor's beats that met a recorded one", 0),
    "confidence": Term("Confidence", "how much worse the next best offset fits, from 0 to 1", 2),
    "misfit_ms": Term("Misfit (ms)", "how much the two series of beat intervals still differ", 1),
    # Comparing methods.
    "rank": Term("Rank", "1 for the method with the smallest percentage error", 0),
    "percentage_error": Term(
        "Percentage error", "1.96 SD of the differences over the mean of both methods", 1
    ),
    "r": Term("r", "Pearson's correlation with the reference", 2),
    "r2": Term("r²", "share of the variance that the method and the reference have in common", 2),
    "bias": Term("Bias", "mean of method less reference"),
    "lower_limit": Term("Lower limit of agreement", "bias less 1.96 SD of the differences"),
    "upper_limit": Term("Upper limit of agreement", "bias plus 1.96 SD of the differences"),
    "direction_same": Term(
        "Pairs that went the same way", "changes of the reference that the method follows", 0
    ),
    "direction_n": Term(
        "Pairs with a change", "pairs in which the reference changed enough to have a direction", 0
    ),
    "direction_percent": Term(
        "Same way (%)", "share of the reference's changes that the method follows", 1
    ),
    "subjects_mean_percent": Term(
        "Same way, mean of subjects (%)", "each subject's share of changes followed, averaged", 1
    ),
    "hits": Term("Hits", "pairs in which both left the central zone the same way", 0),
    "hits_percent": Term("Hits (%)", "hits, of the pairs in which the reference left the zone", 1),
    "misses": Term("Misses", "pairs in which the two left the central zone in opposite ways", 0),
    "misses_percent": Term(
        "Misses (%)", "misses, of the pairs in which the reference left the zone", 1
    ),
    "no_response": Term(
        "No response",
        "pairs in which the reference left the central zone and the method did not",
        0,
    ),
    "no_response_percent": Term(
        "No response (%)", "no responses, of the pairs in which the reference left the zone", 1
    ),
    "false_changes": Term(
        "False changes",
        "pairs in which the method left the central zone and the reference did not",
        0,
    ),
    "false_changes_percent": Term(
        "False changes (%)", "false changes, of the pairs in which either left the zone", 1
    ),
    "ranks_positive": Term(
        "Sum of positive ranks", "Wilcoxon's sum for the pairs in which the method is higher", 1
    ),
    "ranks_negative": Term(
        "Sum of negative ranks", "Wilcoxon's sum for the pairs in which the method is lower", 1
    ),
    "wilcoxon_p": Term("p (Wilcoxon)", "p-value of Wilcoxon's signed-rank test", 4),
    "wilcoxon": Term("Wilcoxon's test", "what the test shows, at p < 0.05"),
    "agreeing": Term("Same way", "the quantity in the pairs that went the same way"),
    "disagreeing": Term("Other way", "the quantity in the pairs that did not go the same way"),
    "t": Term("t", "Student's t between the two groups of pairs", 2),
    "p": Term("p", "p-value of the test", 4),
    # A study.
    "subject": Term("Subject", "the subject's code or name"),
    "change_percent": Term(
        "Change (%)", "mean of the subjects' changes from their own baselines", 1
    ),
    "paired_t_p": Term(
        "p (paired t-test)",
        "p-value against the baseline, not corrected for the number of tests",
        4,
    ),
    "BMI": Term("BMI", "body mass index"),
    "corrections": Term("Corrections", "number of changes by hand", 0),
    "status": Term("Status", "how the subject's analysis went"),
    "sentence": Term("Sentence", "what the Methods say of a step"),
    "source": Term("Source", "the step's entry in the references"),
    "file": Term("File", "the subject's recording"),
    "reason": Term("Reason", "why the analysis failed"),
    "name": Term("Setting", "a setting that the analysis was run with"),
}
COLUMNS |= {
    name: Term(field.label + (f" ({field.unit})" if field.unit else ""), field.help.rstrip("."), 1)
    for name, field in FIELDS.items()
}
COLUMNS |= {
    f"{pressure}_{measure}": Term(
        f"{pressure}, {label}", f"{meaning} of {pressure} in normal beats"
    )
    for pressure in ("SBP", "DBP", "MAP")
    for measure, label, meaning in (
        ("SD", "SD", "standard deviation"),
        ("LF", "LF power", "low-frequency power"),
        ("HF", "HF power", "high-frequency power"),
    )
}
