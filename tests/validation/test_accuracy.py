"""The accuracy that has been reached, so that it cannot slip."""

import pytest

from tests.validation import scoring


def test_r_on_the_arrhythmia_database(data):
    records = list(scoring.ecg_records(data / "ecg" / "mitdb"))
    found = [scoring.own_r(ecg) for ecg, _, _ in records]
    assert scoring.f1_percent(records, [each.times for each in found]) >= 99.75
    assert scoring.wrong_among_doubtful_percent(records, found) >= 85
    ventricular, _, normal = scoring.ectopic_percent(data / "ecg" / "mitdb", found)
    assert ventricular >= 94
    assert normal <= 3


def test_r_in_noise(data):
    records = list(scoring.ecg_records(data / "ecg" / "nstdb"))
    assert scoring.f1_percent(records, [scoring.own_r(each[0]).times for each in records]) >= 98.7


def test_b_c_and_x_against_cardiologists(data):
    errors = scoring.icg_errors(scoring.icg_records(data, "rebeat"))
    assert errors["B"].mean() <= 6.6
    assert (errors["C"] <= 30).mean() >= 0.995
    assert (errors["X"] <= 30).mean() >= 0.955


@pytest.mark.parametrize(("method", "low", "high"), [("ensemble", 0, 5.6), ("lozano", 46, 50)])
def test_b_on_another_labs_recording(data, method, low, high):
    errors = scoring.icg_errors(scoring.icg_records(data, "pepbench"), b_method=method)
    assert low < errors["B"].mean() <= high
