"""What has been reached on patients' recordings, so that it cannot slip."""

import numpy as np
import pytest

import sigman
from tests.validation import patients, scoring


def f1_of(records):
    records = list(records)
    return scoring.f1_percent(records, [scoring.own_r(each[0]).times for each in records])


def test_broad_complexes(data):
    ecg, pulses = patients.ecg_and_pulses(data, "s0355")
    assert len(scoring.own_r(ecg)) == pytest.approx(pulses, rel=0.01)
    assert f1_of(patients.broad_records(data)) >= 99.9


def test_short_noisy_records(data):
    assert f1_of(patients.short_noisy_records(data)) >= 95


def test_ectopic_beats_and_the_variability_without_them(data):
    ventricular, supraventricular, normal, right = patients.ectopy(data)
    assert ventricular >= 99 and supraventricular >= 85 and normal <= 0.5
    assert right >= 16


def test_fibrillation_is_named_and_frequent_ectopic_beats_are_not(data):
    within, outside = patients.irregular_percent(data, "201")
    assert within >= 90 and outside <= 12
    assert patients.irregular_percent(data, "208")[1] == 0


def test_fibrillation_gets_no_variability_unasked(data):
    project = sigman.Project()
    project.add("ECG", patients.first_lead(data, "203").crop(0, 300))
    project.run("r_peaks", ecg="ECG")
    assert "irregular from 0 to 300 s" in " ".join(project.run("hrv").notes)
    assert np.isnan(project.tables["HRV"]["RMSSD"][0])


def test_b_on_a_rise_with_a_shoulder(data):
    rb, beats = patients.rb_on_a_shoulder_ms(data)
    near = np.abs(rb - 103) <= 15
    assert near.mean() >= 0.96 and near.sum() >= 0.9 * beats


def test_the_notch_in_bigeminy(data):
    ejections = patients.ejection_after_a_pause_ms(data)
    assert len(ejections) > 100 and np.mean((ejections > 250) & (ejections < 340)) >= 0.98
