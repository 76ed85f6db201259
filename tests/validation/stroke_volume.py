"""Prints how the stroke volumes from pressure score: python -m tests.validation.stroke_volume."""

import os
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat
from scipy.signal import find_peaks

import sigman

INDICES, MODELS = ("pp", "contour", "trapezoid"), ("adapted", "literal")
RECORDINGS = ("267Task1_RAW", "217Task2_DZ")
BESIDE_ICG = [
    *({"method": each} for each in ("pp", "pp_et", "contour", "trapezoid")),
    *({"model": each} for each in MODELS),
    *(
        {"method": method, "onsets": onsets}
        for method in ("regression", "min_max")
        for onsets in ("minima", "foot_b")
    ),
    {"method": "min_max", "match": "midway"},
]


def percentage_error(values, reference):
    """Calibrated on the mean."""
    return 196 * (values / values.mean() - reference / reference.mean()).std(ddof=1)


def volumes_by(project, **settings):
    """The stroke volumes of `model_flow` if a model is named, or else those of an index."""
    project.run("model_flow" if "model" in settings else "stroke_volume_reservoir", **settings)
    return project.points[f"SV_{settings.get('method', 'model_flow')}"]


def sound_values(points):
    return pd.Series(points.values, points.beats)[points.quality >= 0.5]


def sensor_volume(flow, rate):
    """The mean net volume of the whole cycles, which are found in the flow itself."""
    peaks = find_peaks(flow, height=0.6 * flow.max(), distance=0.3 * rate)[0]
    return flow[peaks[0] : peaks[-1]].sum() / rate / (len(peaks) - 1)


def mock_loop(data):
    """A row a flow step: its state, and the mean stroke volume by the sensor and each method."""
    rows = []
    for file in sorted((data / "mock_loop").glob("*.mat")):
        state = loadmat(file, squeeze_me=True)
        for pressure, flow in zip(state["pressure"], state["flow"], strict=True):
            project, rate = sigman.Project(), float(state["rate"])
            project.add("P", sigman.Waveform(pressure, rate, unit="mmHg", role="pressure"))
            project.set_subject(age=40, sex="male")
            found = {each: volumes_by(project, method=each) for each in INDICES}
            found |= {each: volumes_by(project, model=each) for each in MODELS}
            means = {name: sound_values(points).mean() for name, points in found.items()}
            rows.append({"state": file.stem, "sensor": sensor_volume(flow, rate), **means})
    return pd.DataFrame(rows)


def against_sensor(steps):
    """Each method's error with a calibration for each state, and with one for all."""
    volumes, scores = steps.drop(columns="state"), {}
    means = volumes.groupby(steps["state"]).transform("mean")
    by_state = volumes / means * means[["sensor"]].to_numpy()
    for name in (*INDICES, *MODELS):
        scores[name] = {
            "steps": steps[name].count(),
            "error, by state": percentage_error(by_state[name], steps["sensor"]),
            "error, all states": percentage_error(steps[name], steps["sensor"]),
            "r, all states": steps[name].corr(steps["sensor"]),
        }
    return pd.DataFrame(scores).T


def against_icg(data, recording, choices=BESIDE_ICG):
    """Beat by beat against Kubicek's, on the beats that are sound in both."""
    project, scores = sigman.open(data / "polygraphy" / f"{recording}.acq"), {}
    project.set_subject(age=25, sex="male", electrode_distance_cm=30, height_cm=175)
    project.run("hemodynamics")
    reference, count = sound_values(project.points["SV_Kubicek"]), len(project.points["R"])
    for settings in choices:
        points = volumes_by(project, **settings)
        own, wanted = sound_values(points).align(reference, join="inner")
        scores[" ".join(settings.values())] = {
            "with a value": 100 * len(points) / count,
            "sound": 100 * len(sound_values(points)) / count,
            "r": own.corr(wanted),
            "error": percentage_error(own, wanted),
        }
    return pd.DataFrame(scores).T


def resting_outputs(data, models=MODELS):
    """The median cardiac output of each older adult, taken as a man of 65, in L/min."""
    outputs = {}
    for header in sorted((data / "autonomic" / "cves").glob("*.hea")):
        project = sigman.open(header)
        project.set_subject(age=65, sex="male")
        for model in models:
            volume = sound_values(volumes_by(project, model=model)).median()
            interval = np.median(np.diff(project.points["R"].times))
            outputs.setdefault(model, {})[header.stem] = volume * 60 / interval / 1000
    return pd.DataFrame(outputs)


if __name__ == "__main__":
    if not (folder := Path(os.environ.get("SIGMAN_TEST_DATA", "no folder"))).is_dir():
        sys.exit("Set SIGMAN_TEST_DATA to the folder of labelled recordings.")
    warnings.simplefilter("ignore")
    tables = {"Against the flow sensor": against_sensor(mock_loop(folder))}
    tables |= {f"Against the ICG, {each}": against_icg(folder, each) for each in RECORDINGS}
    tables["Cardiac output at rest, L/min"] = resting_outputs(folder)
    for title, table in tables.items():
        print(title, table.round(2).to_string(), "", sep="\n")
