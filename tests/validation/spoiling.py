"""Real recordings spoilt for 20 s, and what becomes of the averages in and around the stretch."""

from dataclasses import dataclass

import numpy as np

import sigman
from sigman import dsp

SECONDS = 20.0
DELAYS = (0.5, 1.0, 2.5, 4.0)
# From the stretch's start. The windows of the first and the last lie across its edges.
INSIDE = (-1.0, 4.0, 9.0, 14.0, 18.0)
OUTSIDE = (-36.0, -24.0, -12.0, 28.0, 40.0, 52.0)
TOLERANCES = {"HR": 0.06, "SBP": 0.06, "DBP": 0.06, "MAP": 0.06, "LVET": 0.12, "PEP": 0.12}
TOLERANCES |= {"SV_Kubicek": 0.15, "SV_Sramek": 0.15}


def swing(values):
    return np.ptp(np.percentile(values, [0.5, 99.5]))


def noise(rng, count, rate, band):
    made = dsp.butterworth(
        rng.normal(size=count), rate, (band[0], min(band[1], 0.45 * rate)), "bandpass", 2
    )
    return made / made.std()


def off(part, whole, rate, rng):
    return np.median(whole) + 0.002 * swing(whole) * rng.normal(size=len(part))


def rail(part, whole, rate, rng):
    return np.full(len(part), np.median(whole) + 5 * swing(whole))


def noisy(part, whole, rate, rng):
    return part + rng.uniform(0.2, 0.8) * swing(whole) * noise(rng, len(part), rate, (5, 60))


def moving(part, whole, rate, rng):
    return part + rng.uniform(0.2, 1.0) * swing(whole) * noise(rng, len(part), rate, (0.4, 5))


def spiky(part, whole, rate, rng):
    times = np.arange(len(part)) / rate
    spikes = np.exp(-0.5 * ((times[:, None] - rng.uniform(0, SECONDS, 12)) / 0.008) ** 2)
    return part + swing(whole) * spikes @ rng.uniform(0.7, 2, 12)


def cuff_off(part, whole, rate, rng):
    return 2 + rng.normal(size=len(part))


def cuff_held(part, whole, rate, rng):
    return np.full(len(part), part[0])


def cuff_slipping(part, whole, rate, rng):
    return part * np.linspace(1, rng.uniform(0.3, 0.65), len(part))


def cuff_restarting(part, whole, rate, rng):
    """Steps of pressure, with a trace of the pulses on each."""
    steps = 20 + 15 * (np.arange(len(part)) / rate // 2)
    return steps + 0.03 * (part - part.mean())


def lead_off(part, whole, rate, rng):
    return np.full(len(part), 4 * abs(np.median(whole)) + 2 * swing(whole))


ECG, PRESSURE, IMPEDANCE = ("ecg",), ("pressure",), ("impedance", "dzdt")
WAYS = {
    "ECG lead off": (ECG, off),
    "ECG at its rail": (ECG, rail),
    "ECG noise": (ECG, noisy),
    "ECG spikes": (ECG, spiky),
    "ECG movement": (ECG, moving),
    "Cuff off": (PRESSURE, cuff_off),
    "Cuff held": (PRESSURE, cuff_held),
    "Cuff slipping": (PRESSURE, cuff_slipping),
    "Cuff restarting": (PRESSURE, cuff_restarting),
    "Pressure noise": (PRESSURE, noisy),
    "Pressure movement": (PRESSURE, moving),
    "Impedance lead off": (IMPEDANCE, lead_off),
    "Impedance flat": (IMPEDANCE, cuff_held),
    "Impedance noise": (IMPEDANCE, noisy),
    "Impedance movement": (IMPEDANCE, moving),
    "Movement in all": (ECG + PRESSURE + IMPEDANCE, moving),
}


def recordings(data):
    yield from sorted((data / "polygraphy").glob("*.acq"))
    yield from sorted((data / "autonomic" / "cves").glob("*.hea"))
    yield data / "autonomic" / "sit_stand.hea"


def signals_of(path):
    waveforms = sigman.open(path).waveforms
    return {n: w.crop(0, 180) for n, w in waveforms.items() if w.role in ECG + PRESSURE + IMPEDANCE}


def analysed(signals, markers=()):
    project = sigman.Project()
    for name, signal in signals.items():
        project.add(name, signal)
    if len(markers):
        project.add("Events", sigman.PointSet(markers, role="marker"))
    project.set_subject(height_cm=175, electrode_distance_cm=30)
    project.run("hemodynamics")
    return project


def spoilt(signals, way, start, rng):
    roles, spoil = WAYS[way]
    changed = dict(signals)
    for name, signal in signals.items():
        if signal.role in roles:
            values = signal.values.copy()
            part = slice(round(start * signal.rate), round((start + SECONDS) * signal.rate))
            values[part] = spoil(values[part], signal.values, signal.rate, rng)
            changed[name] = signal.with_values(values)
    return changed if changed != signals else None


@dataclass
class Tally:
    """Counts of rows of Markers."""

    right: int = 0  # in the stretch: every cell close to the clean run's, or empty
    noted: int = 0
    silently_wrong: int = 0  # anywhere
    outside: int = 0  # and without a note in the clean run
    kept: int = 0

    def add(self, clean, found):
        names = [name for name in TOLERANCES if name in clean]
        limits = np.array([TOLERANCES[name] for name in names])
        expected, cells = clean[names].to_numpy(), found[names].to_numpy()
        close = np.abs(cells - expected) <= limits * np.abs(expected)
        wrong = (~close & ~np.isnan(cells + expected)).any(axis=1)
        noted, inside = (found["note"] != "").to_numpy(), np.zeros(len(found), dtype=bool)
        inside[len(OUTSIDE) // 2 :][: len(INSIDE)] = True
        outside = ~inside & (clean["note"] == "").to_numpy()
        self.right += (inside & ~noted & ~wrong).sum()
        self.noted += (inside & noted).sum()
        self.silently_wrong += (wrong & ~noted).sum()
        self.outside += outside.sum()
        self.kept += (outside & ~noted & close.all(axis=1)).sum()
        return wrong & ~noted, outside & (noted | ~close.all(axis=1))


def trials(path, seed):
    """For each way that the recording can be spoilt in: the clean Markers, and the spoilt."""
    rng = np.random.default_rng([seed, *path.stem.encode()])
    signals, start = signals_of(path), rng.uniform(40, 120)
    markers = start + np.sort([*INSIDE, *OUTSIDE])
    clean = analysed(signals, markers).tables["Markers"]
    for way in WAYS:
        if changed := spoilt(signals, way, start, rng):
            yield way, clean, analysed(changed, markers).tables["Markers"]


def tallies(data, seed):
    found = {way: Tally() for way in WAYS}
    for path in recordings(data):
        for way, clean, markers in trials(path, seed):
            found[way].add(clean, markers)
    return found


def false_alarms(data):
    """Of the 30 s epochs of the unspoilt patients without arrhythmia: noted, empty, and all."""
    noted = empty = epochs = 0
    for path in sorted((data / "autonomic" / "cves").glob("*.hea")):
        if path.stem not in ("c0376", "s0230"):
            table = analysed(sigman.open(path).waveforms).tables["Markers"]
            noted += (table["note"] != "").sum()
            empty += table[["HR", "SBP", "DBP", "MAP"]].isna().any(axis=1).sum()
            epochs += len(table)
    return noted, empty, epochs


def delayed(path):
    """For each delay: the share of SBPs in their own beat, and BRS over the true."""
    signals = dict(sigman.open(path).waveforms)
    name = next(name for name, signal in signals.items() if signal.role == "pressure")
    values, results = signals[name].values, []
    for seconds in (0, *DELAYS):
        count = round(seconds * signals[name].rate)
        late = np.append(np.full(count, values[0]), values[: len(values) - count])
        project = analysed(signals | {name: signals[name].with_values(late)})
        project.run("baroreflex", start=5, end=290)
        results.append((project.beats()["SBP"].to_numpy(), sensitivity_of(project)))
    (pressures, sensitivity), *others = results
    known = ~np.isnan(pressures)
    # A stiff heart may have no sequence at all, whatever the delay.
    ratios = [1.0 if np.isnan([brs, sensitivity]).all() else brs / sensitivity for _, brs in others]
    return [
        (np.mean(sbp[known] == pressures[known]), r)
        for (sbp, _), r in zip(others, ratios, strict=True)
    ]


def sensitivity_of(project):
    return project.tables["Baroreflex"].iloc[0]["BRS"]
