import numpy as np
import pytest

import sigman
from sigman.simulation import waves
from tests.support import project_of, with_values

RATE = 500.0
R = np.arange(1.0, 41.0)


def analysed_dzdt(b=0.06, ejection=0.3, extra=lambda after, beat: 0.0, **methods):
    times = np.arange(round(42 * RATE)) / RATE
    values = 0.02 * np.random.default_rng(0).normal(size=len(times))
    for beat, (r, start, length) in enumerate(np.broadcast(R, b, ejection)):
        near = (times > r - 0.3) & (times < r + 1.3)
        values[near] += waves.dzdt(times[near] - r, start, length, 1.0) + extra(
            times[near] - r, beat
        )
    project = project_of(
        dzdt=sigman.Waveform(values, RATE, unit="ohm/s", role="dzdt"), R=sigman.PointSet(R)
    )
    project.run("icg_points", **methods)
    return {name: project.points[name].times - R for name in "BCX"}


def bump(after, centre, height, width=0.015):
    return height * np.exp(-0.5 * ((after - centre) / width) ** 2)


def test_a_step_in_pep_and_lvet_shows_within_three_beats():
    b, ejection = np.where(R < 20, 0.08, 0.05), np.where(R < 20, 0.31, 0.25)
    points, settled = analysed_dzdt(b, ejection), np.abs(R - 19.5) > 1.5
    np.testing.assert_allclose(points["B"][settled], b[settled], atol=0.008)
    np.testing.assert_allclose(points["X"][settled], (b + ejection)[settled], atol=0.012)


def test_c_stays_on_one_hump_of_a_double_wave():
    points = analysed_dzdt(extra=lambda after, beat: bump(after, 0.2, 0.62 if beat % 3 else 0.8))
    assert np.ptp(points["C"]) < 0.02


def test_a_tall_o_wave_is_neither_c_nor_moves_x():
    points = analysed_dzdt(extra=lambda after, beat: bump(after, 0.5, 1.2, 0.035))
    np.testing.assert_allclose(points["C"], 0.122, atol=0.012)
    np.testing.assert_allclose(points["X"], 0.36, atol=0.012)


@pytest.mark.parametrize(
    ("method", "low", "high"),
    [
        ("zero_crossing", 0.02, 0.07),
        ("fraction", 0.06, 0.08),
        ("local_minimum", 0.0, 0.062),
        ("chord", 0.05, 0.07),
    ],
)
def test_the_classic_b_methods_land_at_the_foot(method, low, high):
    assert low < np.median(analysed_dzdt(b_method=method)["B"]) < high


@pytest.mark.parametrize("method", ["minimum", "first_minimum"])
def test_the_classic_x_methods_find_the_trough(method):
    assert np.median(analysed_dzdt(x_method=method)["X"]) == pytest.approx(0.36, abs=0.008)


def test_an_inverted_dzdt_gives_the_same_volumes_and_a_note(raw):
    inverted = with_values(raw, "dZ/dt", lambda values, _: -values)
    raw.run("stroke_volume_icg")
    assert "turned over" in " ".join(inverted.run("stroke_volume_icg").notes)
    np.testing.assert_allclose(
        inverted.points["SV_Kubicek"].values, raw.points["SV_Kubicek"].values
    )


def test_a_beat_drowned_in_movement_is_doubted_or_empty_but_keeps_its_heart_rate(raw):
    project = with_values(
        raw, "dZ/dt", lambda v, t: v + 4 * np.sin(25 * t) * (np.abs(t - 15) < 0.8)
    )
    project.run("hemodynamics")
    c = project.points["C"]
    assert not ((np.abs(c.times - 15) < 0.6) & (c.quality >= 0.5)).any()
    assert (c.quality[np.abs(c.times - 15) > 2] >= 0.5).all()
    assert project.beats()["HR"][:-1].notna().all()


def test_a_noisy_end_sample_makes_no_spike_in_the_filtered_dzdt():
    values = np.zeros(2000)
    values[[0, -1]] = 5
    project = sigman.Project()
    project.add("dZ/dt", sigman.Waveform(values, 1000, unit="ohm/s", role="dzdt"))
    project.run("dzdt_filter")
    assert np.abs(project.waveforms["dZ/dt filtered"].values).max() < 0.5
