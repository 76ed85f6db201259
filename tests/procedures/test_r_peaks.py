import numpy as np
import pytest

import sigman
from procedures.ecg._bands import band_passed
from sigman import dsp
from sigman.simulation import waves
from tests.support import project_of


def ecg_of(beats, seconds, rate=500.0, t_wave=0.0):
    times = np.arange(round(seconds * rate)) / rate
    interval = np.median(np.diff(beats))
    values = 0.01 * np.random.default_rng(0).normal(size=len(times))
    for beat in beats:
        near = np.abs(times - beat) < 0.7
        after = times[near] - beat
        tall = t_wave * np.exp(-0.5 * ((after - 0.265 * interval**0.5) / 0.04) ** 2)
        values[near] += waves.ecg(after, interval) + tall
    return values, times


def found(values, rate=500.0):
    project = project_of(ECG=sigman.Waveform(values, rate, role="ecg"))
    project.run("r_peaks")
    return project


def regular(bpm, seconds):
    beats = np.arange(0.3, seconds - 0.1, 60 / bpm)
    return beats + 0.004 * np.sin(np.arange(len(beats)))


@pytest.mark.parametrize("bpm", [30, 60, 120, 180, 220])
@pytest.mark.parametrize("rate", [125, 360, 10_000])
def test_any_heart_rate_at_any_sampling_rate(bpm, rate):
    beats = regular(bpm, 10)
    np.testing.assert_allclose(
        found(ecg_of(beats, 10, rate)[0], rate).points["R"].times, beats, atol=0.002
    )


DISTURBANCES = {
    "inverted": lambda v, t: -v,
    "in volts with an offset": lambda v, t: v / 1000 + 2.5,
    "hum at 50 Hz": lambda v, t: v + 0.5 * np.sin(2 * np.pi * 50 * t),
    "hum at 60 Hz": lambda v, t: v + 0.5 * np.sin(2 * np.pi * 60 * t),
    "wander": lambda v, t: v + 2 * np.sin(2 * t),
    "muscle noise": lambda v, t: v + 0.15 * np.random.default_rng(1).normal(size=len(v)),
    "a fall to a fifth": lambda v, t: v * np.where(t > 20.4, 0.2, 1),
    "a rise to five times": lambda v, t: v * np.where(t > 20.4, 5, 1),
}


@pytest.mark.parametrize("kind", DISTURBANCES)
def test_disturbances_move_no_beat(kind):
    beats = regular(70, 40)
    values = DISTURBANCES[kind](*ecg_of(beats, 40))
    np.testing.assert_allclose(found(values).points["R"].times, beats, atol=0.004)


def test_t_waves_taller_than_r_are_no_beats():
    beats = regular(65, 30)
    np.testing.assert_allclose(
        found(ecg_of(beats, 30, t_wave=1.3)[0]).points["R"].times, beats, atol=0.002
    )


def test_beats_at_the_very_edges_are_found():
    beats = np.linspace(0.03, 9.97, 12)
    np.testing.assert_allclose(found(ecg_of(beats, 10)[0]).points["R"].times, beats, atol=0.003)


@pytest.mark.parametrize("filling", [np.nan, 0.0, "noise"])
def test_no_beat_or_interval_is_taken_from_a_lost_stretch(filling):
    beats = regular(70, 90)
    values, times = ecg_of(beats, 90)
    lost = (times > 30) & (times < 55)
    values[lost] = (
        0.2 * np.random.default_rng(2).normal(size=lost.sum()) if filling == "noise" else filling
    )
    project = found(values)
    r = project.points["R"].times
    assert not ((r > 31) & (r < 54)).any() and len(r) >= ((beats < 29) | (beats > 56)).sum()
    assert (
        project.points["RR"].values.max() < 1000
        and "missing, flat or only noise" in project.notes[0]
    )


@pytest.mark.parametrize("kind", ["flat", "white", "brown", "hum", "spike"])
@pytest.mark.parametrize("seconds", [10, 300])
def test_flat_or_noise_gives_no_beats_and_says_so(kind, seconds):
    noise = np.random.default_rng(3).normal(size=500 * seconds)
    values = {
        "flat": 0 * noise + 1,
        "white": noise,
        "brown": noise.cumsum(),
        "hum": np.sin(np.arange(len(noise)) * np.pi / 5) + noise / 100,
        "spike": noise + 100 * (np.arange(len(noise)) == 2000),
    }[kind]
    project = project_of(ECG=sigman.Waveform(values, 500, role="ecg"))
    assert "No heartbeats" in " ".join(project.run("r_peaks").notes)
    assert len(project.points["R"]) == 0


def test_a_premature_beat_is_labelled_and_no_doubt():
    beats = regular(60, 30)
    beats[15] -= 0.35
    r = found(ecg_of(beats, 30)[0]).points["R"]
    assert [at for at, label in enumerate(r.labels) if label] == [15]
    assert r.quality.argmin() == 15 and r.quality[15] >= 0.5


def test_a_real_ecg_keeps_its_peaks_when_inverted_rescaled_or_resampled(data):
    ecg = sigman.open(data / "polygraphy" / "267Task1_RAW.acq").waveforms["ECG - ECG100C"]
    expected = found(ecg.values, ecg.rate).points["R"].times
    for rate in (125, 250, 360, 4000):
        other = sigman.dsp.resample(ecg, rate)
        times = found(-1e-3 * other.values, rate).points["R"].times
        np.testing.assert_allclose(times, expected, atol=0.004)


def test_the_valsalva_recording_has_no_false_beat(data):
    project = sigman.open(data / "autonomic" / "valsalva_1.mat")
    project.run("r_peaks")
    assert project.points["RR"].crop(50, 58).values.min() > 900


@pytest.mark.parametrize("length", [1001, 1024, 40_000])
@pytest.mark.parametrize(("rate", "band"), [(100, (9, 38)), (360, (9, 38)), (100, (5, 15))])
def test_the_quick_band_pass_is_butterworths_whatever_the_drift(length, rate, band):
    values = np.random.default_rng(0).normal(size=length) + np.linspace(1e4, 2e4, length)
    plain = dsp.butterworth(values, rate, band, "bandpass", 2)
    np.testing.assert_allclose(
        band_passed(values, rate, band)[200:-200], plain[200:-200], atol=2e-3
    )


def test_no_interval_is_taken_across_a_saturated_second():
    values, times = ecg_of(regular(60, 60), 60)
    project = found(np.where((times > 30.1) & (times < 31.1), 0.0, values))
    assert project.points["RR"].values.max() < 1100
    assert len(project.points["R"]) == 59


def test_a_long_pause_is_kept_and_named_and_counts_in_hrv_once_accepted():
    beats = np.delete(regular(60, 60), [30, 31, 32])
    project = found(ecg_of(beats, 60)[0])
    assert project.points["RR"].values.max() == pytest.approx(4000, abs=15)
    assert any("no beat for over 3 s" in note for note in project.notes)
    project.run("hrv")
    assert project.tables["HRV"]["RMSSD"][0] < 10
    assert any("leaves out doubtful beats" in note for note in project.notes)
    project.accept_point("R", beats[29])
    assert project.tables["HRV"]["RMSSD"][0] > 500


@pytest.mark.parametrize("hz", [50, 60])
def test_hum_does_not_move_q(hz):
    values, times = ecg_of(regular(71, 40), 40)
    clean, humming = (found(values + size * np.sin(2 * np.pi * hz * times)) for size in (0, 0.25))
    for project in (clean, humming):
        project.run("q_points")
    np.testing.assert_allclose(humming.points["Q"].times, clean.points["Q"].times, atol=0.004)
