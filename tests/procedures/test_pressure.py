import numpy as np
import pytest

import sigman
from sigman.simulation import rest
from tests.support import with_values


def test_points_match_the_virtual_subjects(raw):
    truth = rest(30, rate=500).truth[:-1]
    raw.run("hemodynamics")
    beats = raw.beats()[: len(truth)]
    np.testing.assert_allclose(beats["Foot"], truth["Foot"], atol=0.004)
    np.testing.assert_allclose(beats["Notch"], truth["Notch"], atol=0.015)
    np.testing.assert_allclose(beats["SBP"], truth["SBP"], atol=0.6)
    np.testing.assert_allclose(beats["MAP"][:-1], truth["MAP"][:-1], atol=0.2)


def staircase(values, times):
    held = (times > 10.2) & (times < 13.9)
    values[held] = 75 + 8 * np.floor(times[held] - 10.2)


def dropout(values, times):
    values[(times > 10.2) & (times < 13.9)] = 0


def gap(values, times):
    values[(times > 10.2) & (times < 13.9)] = np.nan


@pytest.mark.parametrize("fault", [staircase, dropout, gap])
@pytest.mark.parametrize("with_ecg", [True, False])
def test_no_value_comes_from_a_plateau_a_dropout_or_a_gap(raw, fault, with_ecg):
    project = with_values(raw, "Pressure", fault)
    if not with_ecg:
        project.delete("ECG")
    project.run("hemodynamics")
    beats = project.beats()
    assert beats.query("9.3 < time < 13.6")[["MAP"]].isna().all().all()
    assert beats.query("10.2 < time < 13.6")[["SBP", "DBP"]].isna().all().all()
    assert beats.query("1 < time < 8 or 15 < time < 28")[["SBP", "DBP", "MAP"]].notna().all().all()
    assert beats["HR"].min() > 50 and beats["DBP"].min() > 45


def test_a_clipped_top_gives_no_sbp_or_map(raw):
    project = with_values(raw, "Pressure", lambda v, t: np.where(t > 15, np.minimum(v, 100), v))
    project.run("hemodynamics")
    late = project.beats().query("16 < time < 28")
    assert late[["SBP", "MAP"]].isna().all().all() and late["DBP"].notna().all()
    assert "the pressure is clipped" in project.points["SBP"].missing.values()


def test_real_plateaus_give_no_values_and_clean_beats_keep_theirs(data):
    project = sigman.open(data / "autonomic" / "sit_stand")
    project.run("hemodynamics")
    beats, clean = project.beats()[:-1], True
    for start, end in [(15, 18.5), (170.2, 174.4), (191.6, 195)]:
        for name in ("SBP", "DBP", "MAP"):
            times = project.points[name].times
            assert not ((times > start) & (times < end)).any()
        clean &= ~beats["time"].between(start - 1, end + 0.3)
    assert beats[clean][["SBP", "DBP", "MAP"]].notna().all().all()


def test_pulses_with_only_an_inflection_get_a_notch(data):
    project = sigman.open(data / "sigman1" / "BP.dat")
    project.run("hemodynamics")
    beats = project.beats()
    assert len(beats) > 490 and beats["Notch"].notna().mean() >= 0.98
    assert (beats["Notch"] - beats["Foot"]).between(0.24, 0.4).mean() >= 0.98


def test_a_sharp_bend_after_the_dicrotic_wave_is_not_the_notch():
    times = [0, 0.06, 0.13, 0.19, 0.23, 0.27, 0.34, 0.41, 0.43, 0.9]
    pulse = np.interp(np.arange(450) / 500, times, [82, 124, 123, 101, 97, 100, 110, 110, 92, 82])
    project = sigman.Project()
    project.add("P", sigman.Waveform(np.tile(pulse, 30), 500, unit="mmHg", role="pressure"))
    project.run("hemodynamics")
    beats = project.beats()[:-1]
    np.testing.assert_allclose(beats["Notch"] - beats["Foot"], 0.22, atol=0.03)


def test_whole_mmhg_are_not_taken_for_clipping(data):
    project = sigman.open(data / "polygraphy" / "267Task1_RAW.acq")
    name = project.find("pressure")
    project = with_values(project, name, lambda values, _: np.round(values))
    project.run("hemodynamics")
    assert len(project.points["SBP"]) >= 210


def test_a_clipped_top_in_whole_mmhg_gives_no_sbp(raw):
    project = with_values(raw, "Pressure", lambda values, _: np.minimum(np.round(values), 100))
    project.run("hemodynamics")
    assert project.beats().query("time > 1")["SBP"].isna().all()  # the first pulse just reaches 100


def test_without_an_ecg_a_premature_pulse_is_ectopic(raw):
    raw.run("pressure_points")
    pressure, feet = raw.waveforms["Pressure"], raw.points["Foot"].times
    early, late = np.searchsorted(pressure.times, feet[15:17] - 0.05)
    parts = pressure.values[: early - 130], pressure.values[early:late], pressure.values[late:]
    values = np.concatenate([*parts[:2], np.linspace(parts[1][-1], parts[2][0], 130), parts[2]])
    project = sigman.Project()
    project.add("Pressure", pressure.with_values(values))
    project.run("pressure_points")
    assert [at for at, text in enumerate(project.points["Foot"].labels) if text] == [15]
