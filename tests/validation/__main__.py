"""Prints the accuracy tables: python -m tests.validation [SEED ...]. Peers need their extra."""

import importlib.util
import os
import sys
import warnings
from dataclasses import astuple
from pathlib import Path

import numpy as np

from tests.validation import patients, scoring, spoiling

B_METHODS = ("ensemble", "chord", "fraction", "zero_crossing", "local_minimum", "lozano")


def by_sleepecg(ecg):
    import sleepecg

    return sleepecg.detect_heartbeats(np.array(ecg.values), ecg.rate) / ecg.rate


def by_neurokit2(ecg):
    import neurokit2

    clean = neurokit2.ecg_clean(np.array(ecg.values), sampling_rate=ecg.rate)
    return neurokit2.ecg_peaks(clean, sampling_rate=ecg.rate)[1]["ECG_R_Peaks"] / ecg.rate


def labels_by_neurokit2(ecg):
    """Its correction of artefacts is that of Kubios. The beats that it flags are left out."""
    import neurokit2

    times = by_neurokit2(ecg)
    peaks = np.round(times * ecg.rate).astype(int)
    flagged = neurokit2.signal_fixpeaks(peaks, ecg.rate, iterative=False, method="Kubios")[0]
    odd = [at for kind in ("ectopic", "missed", "extra", "longshort") for at in flagged[kind]]
    ectopic = np.isin(np.arange(len(times)), odd)
    return times, ectopic, patients.rmssd(times, ~ectopic)


def print_patients(data):
    tools = [(lambda ecg: scoring.own_r(ecg).times, patients.own_labels)]
    tools += [(by_neurokit2, labels_by_neurokit2)] if importlib.util.find_spec("neurokit2") else []

    def row(name, *cells):
        print(f"| {name} |", " | ".join([*cells, ""][:2]), "|")

    print("\n| Patients | Sigman | NeuroKit2 |\n|---|---|---|")
    ecg, pulses = patients.ecg_and_pulses(data, "s0355")
    row(f"Broad complexes: beats, for {pulses} pulses", *(str(len(f(ecg))) for f, _ in tools))
    for name, records in (
        ("Low-passed at 9 Hz", list(patients.broad_records(data))),
        ("Short and noisy", list(patients.short_noisy_records(data))),
    ):
        scores = (scoring.f1_percent(records, [f(each[0]) for each in records]) for f, _ in tools)
        row(f"{name}: F1", *(f"{each:.2f} %" for each in scores))
    *shares, right = zip(*(patients.ectopy(data, label) for _, label in tools), strict=True)
    for kind, both in zip(("Ventricular", "Supraventricular", "Normal"), shares, strict=True):
        row(f"{kind} beats labelled ectopic", *(f"{each:.2f} %" for each in both))
    row("RMSSD within 10 %", *(f"{each} of 19" for each in right))
    within = (patients.irregular_percent(data, name)[0] for name in ("201", "203"))
    row("Fibrillation named irregular, in two records", "{:.0f} and {:.0f} %".format(*within))
    others = [patients.irregular_percent(data, name)[1] for name in patients.sinus_records(data)]
    row("Other rhythms named irregular", f"{np.mean(others):.1f} %")
    rb, beats = patients.rb_on_a_shoulder_ms(data)
    near = (np.abs(rb - 103) <= 15).sum()
    row("B on a shoulder within 15 ms", f"{near} of {len(rb)} beats with a C, of {beats} in all")
    ejections = patients.ejection_after_a_pause_ms(data)
    past = np.mean((ejections > 250) & (ejections < 340))
    row("Notch 250 to 340 ms after the foot in bigeminy", f"{100 * past:.0f} % of strong beats")


def print_r(data):
    sets = [list(scoring.ecg_records(data / "ecg" / name)) for name in ("mitdb", "nstdb")]
    print("| R, F1 | MIT-BIH Arrhythmia | Noise stress |\n|---|---|---|")
    own = "`r_peaks`", lambda ecg: scoring.own_r(ecg).times
    for name, detect in (own, ("SleepECG", by_sleepecg), ("NeuroKit2", by_neurokit2)):
        if name != own[0] and not importlib.util.find_spec(name.lower()):
            print(f"| {name} | not installed | |")
            continue
        scores = [scoring.f1_percent(each, [detect(record[0]) for record in each]) for each in sets]
        print(f"| {name} | {scores[0]:.2f} % | {scores[1]:.2f} % |")
    found = [scoring.own_r(record[0]) for record in sets[0]]
    share = scoring.wrong_among_doubtful_percent(sets[0], found)
    print(f"\nThe most doubtful tenth of the beats holds {share:.0f} % of the false ones.")
    text = "Labelled ectopic: {:.0f} % of ventricular, {:.0f} % of supraventricular and {:.1f} % of"
    print(text.format(*scoring.ectopic_percent(data / "ecg" / "mitdb", found)), "normal beats.\n")


def print_icg(data):
    rebeat, pepbench = (scoring.icg_records(data, name) for name in ("rebeat", "pepbench"))
    print("| B, mean error | ReBeatICG | PEPbench |\n|---|---|---|")
    for method in B_METHODS:
        means = [
            scoring.icg_errors(each, b_method=method)["B"].mean() for each in (rebeat, pepbench)
        ]
        print(f"| `{method}` | {means[0]:.1f} ms | {means[1]:.1f} ms |")
    print("\n| Within 30 ms | ReBeatICG |\n|---|---|")
    for point, methods in (
        ("C", ("ensemble", "maximum")),
        ("X", ("ensemble", "minimum", "first_minimum")),
    ):
        for method in methods:
            errors = scoring.icg_errors(rebeat, **{f"{point.lower()}_method": method})[point]
            print(f"| {point}, `{method}` | {100 * (errors <= 30).mean():.1f} % |")


def print_trust(data, seeds):
    print("\n| Spoilt by | Right | Noted | Silently wrong | Kept outside |\n|---|---|---|---|---|")
    runs = [spoiling.tallies(data, seed) for seed in seeds]
    for way in spoiling.WAYS:
        right, noted, wrong, outside, kept = np.sum([astuple(run[way]) for run in runs], axis=0)
        print(f"| {way} | {right} | {noted} | {wrong} | {kept} of {outside} |")
    print(
        "\nUnspoilt epochs: {} with a note and {} empty, of {}.".format(
            *spoiling.false_alarms(data)
        )
    )
    headers = sorted((data / "autonomic" / "cves").glob("*.hea"))
    own, sensitivity = np.array([each for path in headers for each in spoiling.delayed(path)]).T
    print(
        f"Delayed: at least {100 * own.min():.1f} % of SBPs in their own beat, and BRS within",
        end=" ",
    )
    print(f"{100 * np.nanmax(np.abs(sensitivity - 1)):.1f} %.")


if __name__ == "__main__":
    if not Path(os.environ.get("SIGMAN_TEST_DATA", "no folder")).is_dir():
        sys.exit("Set SIGMAN_TEST_DATA to the folder of labelled recordings.")
    warnings.simplefilter("ignore")
    print_r(Path(os.environ["SIGMAN_TEST_DATA"]))
    print_icg(Path(os.environ["SIGMAN_TEST_DATA"]))
    print_patients(Path(os.environ["SIGMAN_TEST_DATA"]))
    print_trust(Path(os.environ["SIGMAN_TEST_DATA"]), [int(each) for each in sys.argv[1:]] or [1])
