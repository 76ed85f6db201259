"""How detections are scored against labelled recordings."""

import numpy as np
import pandas as pd
import wfdb

import sigman
from sigman.model.arrays import nearest

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
MATCH_S, CAP_MS = 0.15, 100.0


def ecg_records(folder):
    """Each record's first channel, its beat labels, and its stretches of ventricular flutter."""
    for header in sorted(folder.glob("*.hea")):
        ecg = next(iter(sigman.open(header).waveforms.values()))
        notes = wfdb.rdann(str(header.with_suffix("")), "atr")
        symbols, times = np.array(notes.symbol), notes.sample / notes.fs
        flutter = list(zip(times[symbols == "["], times[symbols == "]"], strict=True))
        yield ecg, times[np.isin(symbols, BEAT_SYMBOLS)], flutter


def own_r(ecg):
    project = sigman.Project()
    project.add("ECG", ecg)
    project.run("r_peaks", ecg="ECG")
    return project.points["R"]


def outside(times, ranges):
    kept = np.ones(len(times), dtype=bool)
    for start, end in ranges:
        kept &= (times < start) | (times > end)
    return kept


def matched(found, labels):
    """Which detections have a label. Each label takes the nearest that is still free."""
    taken = np.zeros(len(found), dtype=bool)
    firsts, stops = np.searchsorted(found, [labels - MATCH_S, labels + MATCH_S])
    for label, first, stop in zip(labels, firsts, stops, strict=True):
        if free := [at for at in range(first, stop) if not taken[at]]:
            taken[min(free, key=lambda at, label=label: abs(found[at] - label))] = True
    return taken


def f1_percent(records, detections):
    hits = total = 0
    for (_, labels, flutter), found in zip(records, detections, strict=True):
        found, labels = found[outside(found, flutter)], labels[outside(labels, flutter)]
        hits += matched(found, labels).sum()
        total += len(found) + len(labels)
    return 200 * hits / total


def wrong_among_doubtful_percent(records, point_sets):
    """The share of false detections that are among the most doubtful tenth of all beats."""
    wrong, quality = [], []
    for (_, labels, flutter), points in zip(records, point_sets, strict=True):
        kept = outside(points.times, flutter)
        wrong.append(~matched(points.times[kept], labels))
        quality.append(points.quality[kept])
    ordered = np.concatenate(wrong)[np.argsort(np.concatenate(quality), kind="stable")]
    return 100 * ordered[: len(ordered) // 10].sum() / ordered.sum()


def ectopic_percent(folder, point_sets):
    """Of the detected ventricular, supraventricular and normal beats, those labelled `ectopic`."""
    kinds, labelled = [], []
    for header, points in zip(sorted(folder.glob("*.hea")), point_sets, strict=True):
        notes = wfdb.rdann(str(header.with_suffix("")), "atr")
        beats = np.isin(notes.symbol, BEAT_SYMBOLS)
        rows = nearest(points.times, notes.sample[beats] / notes.fs, MATCH_S)
        kinds += list(np.array(notes.symbol)[beats][rows >= 0])
        labelled += list(np.array(points.labels)[rows[rows >= 0]] == "ectopic")
    return [100 * np.mean(labelled, where=np.isin(kinds, list(k))) for k in ("VE", "AaJS", "NLR")]


def icg_records(data, name):
    """Projects with the raw ECG and dZ/dt, each with its labels in seconds."""
    folder = data / "icg" / name
    if name == "pepbench":
        labels = pd.read_csv(next(folder.glob("*labels_ICG.csv"))).query("label == 'B-point'")
        return [(sigman.open(*folder.glob("*_data.csv")), {"B": labels["sample_relative"] / 500})]
    return [
        (sigman.open(file), pd.read_csv(file.with_name(f"{file.stem}_labels.csv")))
        for file in sorted(folder.glob("*.mat"))
    ]


def errors_ms(found, labels):
    labels = np.asarray(labels.dropna())
    distances = np.abs(np.append(found, np.inf)[:, None] - labels).min(axis=0)
    return np.minimum(1000 * distances, CAP_MS)


def icg_errors(records, **methods):
    """For B, C and X: the error of each label, in ms."""
    errors = {}
    for project, labels in records:
        project.run("icg_points", **methods)
        for name in labels:
            errors.setdefault(name, []).append(errors_ms(project.points[name].times, labels[name]))
    return {name: np.concatenate(parts) for name, parts in errors.items()}
