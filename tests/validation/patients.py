"""Scoring on patients: hard ECGs, ectopic beats, fibrillation, a shoulder in dZ/dt, bigeminy."""

import numpy as np
import wfdb

import sigman
from sigman import dsp
from tests.support import project_of
from tests.validation import scoring

NOT_SINUS = ("102", "104", "201", "203", "207")  # paced, or with fibrillation or flutter
CLEAN = ("101", "109", "112", "115", "122", "124", "209", "220", "230")
RATE = 360


def annotations(data, name):
    return wfdb.rdann(str(data / "ecg" / "mitdb" / name), "atr")


def sinus_records(data):
    names = (header.stem for header in sorted((data / "ecg" / "mitdb").glob("*.hea")))
    return [name for name in names if name not in NOT_SINUS]


def first_lead(data, name):
    return next(iter(sigman.open(data / "ecg" / "mitdb" / f"{name}.hea").waveforms.values()))


def _excerpt(data, name, ecg, start, seconds):
    notes = annotations(data, name)
    labels = notes.sample[np.isin(notes.symbol, scoring.BEAT_SYMBOLS)] / RATE - start
    values = np.array(ecg.values[start * RATE : (start + seconds) * RATE])
    return values, labels[(labels >= 0) & (labels < seconds)]


def _with_noise(values, labels, noise, share):
    """A record for `scoring.f1_percent`, with noise whose SD is a share of the QRS height."""
    centres = np.round(labels * RATE).astype(int)
    height = np.median([np.ptp(values[max(at - 36, 0) : at + 36]) for at in centres])
    ecg = sigman.Waveform(values + share * height * noise / noise.std(), RATE, role="ecg")
    return ecg, labels, [(-1, 0.5), (ecg.end - 0.5, ecg.end + 1)]


def _muscle_noise(random, count):
    return dsp.butterworth(random.normal(size=count), RATE, (15, 100), "bandpass", 2)


def broad_records(data):
    """Three minutes of each clean record, low-passed at 9 Hz, with a little muscle noise."""
    random = np.random.default_rng(1)
    for name in CLEAN:
        values, labels = _excerpt(data, name, first_lead(data, name), 600, 180)
        broad = dsp.butterworth(values, RATE, 9)
        yield _with_noise(broad, labels, _muscle_noise(random, len(values)), 0.05)


def short_noisy_records(data):
    """Ten seconds at a time, with muscle noise or the noise stress record's electrode motion."""
    random = np.random.default_rng(1)
    stressed = next(scoring.ecg_records(data / "ecg" / "nstdb"))[0]
    motion = stressed.values - first_lead(data, "118").values
    for name in sinus_records(data):
        ecg = first_lead(data, name)
        for turn in range(6):
            values, labels = _excerpt(data, name, ecg, 100 + 280 * turn, 10)
            first = RATE * (302 + 240 * turn + random.integers(100))  # noise is on for 120 s in 240
            noise = motion[first : first + len(values)]
            noise = noise - noise.mean() if turn % 2 else _muscle_noise(random, len(values))
            yield _with_noise(values, labels, noise, random.uniform(0.15, 0.4))


def rmssd(times, normal):
    intervals = np.where(normal[1:] & normal[:-1], np.diff(times), np.nan)
    return 1000 * np.sqrt(np.nanmean(np.diff(intervals) ** 2))


def own_labels(ecg):
    """The beats, which of them are ectopic, and the RMSSD that `hrv` reports."""
    project = project_of(ECG=ecg)
    project.run("r_peaks", ecg="ECG")
    project.run("hrv")
    beats = project.points["R"]
    return beats.times, np.array(beats.labels) == "ectopic", project.tables["HRV"]["RMSSD"][0]


def ectopy(data, label=own_labels):
    """The per cent labelled of ventricular, supraventricular and normal beats, and the number of
    records whose RMSSD is within 10 % of that from the cardiologists' normal beats."""
    kinds, labelled, right = [], [], 0
    for name in sinus_records(data):
        times, ectopic, found = label(first_lead(data, name))
        notes = annotations(data, name)
        beats = np.isin(notes.symbol, scoring.BEAT_SYMBOLS)
        symbols, true = np.array(notes.symbol)[beats], notes.sample[beats] / RATE
        rows = scoring.nearest(times, true, scoring.MATCH_S)
        kinds += list(symbols[rows >= 0])
        labelled += list(ectopic[rows[rows >= 0]])
        right += abs(found / rmssd(true, np.isin(symbols, list("NLR"))) - 1) <= 0.1
    shares = [100 * np.mean(labelled, where=np.isin(kinds, list(k))) for k in ("VE", "AaJS", "NLR")]
    return *shares, right


def irregular_percent(data, name):
    """Of a record's beats in fibrillation or flutter, and of its others, those in a stretch."""
    beats = sigman.Beats(scoring.own_r(first_lead(data, name)))
    named = ~scoring.outside(beats.times, dsp.irregular_stretches(beats.times, beats.normal))
    notes = annotations(data, name)
    changes = [at for at, text in enumerate(notes.aux_note) if text.startswith("(")]
    latest = np.searchsorted(notes.sample[changes] / RATE, beats.times).clip(1) - 1
    in_af = np.array([notes.aux_note[at].startswith("(AF") for at in changes])[latest]
    return [100 * named[each].mean() if each.any() else np.nan for each in (in_af, ~in_af)]


def cves(data, name):
    return sigman.open(data / "autonomic" / "cves" / f"{name}.hea")


def ecg_and_pulses(data, name):
    """A patient's ECG, and the number of pulses that the pressure alone shows."""
    project = cves(data, name)
    alone = project_of(Pressure=project.waveforms[project.find("pressure")])
    alone.run("pressure_points")
    return project.waveforms[project.find("ecg")], len(alone.points["Foot"])


def rb_on_a_shoulder_ms(data):
    """In each beat that has a C. The lab labelled 103 ms. Also the number of all beats."""
    project = sigman.open(data / "icg" / "inverted_ecg.mat", rate=1000, roles={"Channel 2": "dzdt"})
    project.run("icg_points")
    beats = sigman.Beats(project.points["R"])
    has_c = ~np.isnan(beats.times_of(project.points["C"]))
    return 1000 * (beats.times_of(project.points["B"]) - beats.times)[has_c], len(beats)


def ejection_after_a_pause_ms(data):
    """From foot to notch in the strong beats of a bigeminy. Their shoulder lies at 170 ms."""
    project = cves(data, "c0376")
    project.run("hemodynamics")
    beats = sigman.Beats(project.points["R"])
    foot, notch = (beats.times_of(project.points[name]) for name in ("Foot", "Notch"))
    strong = (np.diff(beats.times, prepend=np.nan) > 1.1) & ~np.isnan(foot)
    return 1000 * (notch - foot)[strong]
