"""Averages on real recordings are right or plainly marked, and are not marked without need."""

import numpy as np
import pytest

import sigman
from tests.validation import spoiling

CVES = ("c0044", "c0064", "c0157", "c0210", "c0246", "s0244", "s0331", "s0355")


def test_no_average_is_silently_wrong_in_a_spoilt_stretch(data):
    tallies = spoiling.tallies(data, seed=1).values()
    assert sum(each.silently_wrong for each in tallies) == 0
    assert sum(each.noted for each in tallies) > 500
    assert sum(each.kept for each in tallies) >= 0.95 * sum(each.outside for each in tallies)


def test_unspoilt_recordings_raise_few_alarms(data):
    noted, empty, epochs = spoiling.false_alarms(data)
    assert epochs == 80 and noted <= 0.1 * epochs and empty <= 0.01 * epochs


@pytest.mark.parametrize(
    ("number", "start", "end", "ratio"),
    [(1, 24, 44.5, 3.30), (4, 56.5, 74.5, 1.20), (8, 26, 42.5, 1.43)],
)
def test_a_valsalva_strain_keeps_its_narrow_pulses_and_its_ratio(data, number, start, end, ratio):
    project = sigman.open(data / "autonomic" / f"valsalva_{number}.mat")
    project.run("hemodynamics")
    project.run("valsalva", start=start, end=end)
    pulses, beats = (project.points[name].crop(start, end) for name in ("PP", "R"))
    assert len(pulses) >= 0.9 * len(beats) and (pulses.quality >= 0.5).mean() >= 0.75
    assert project.tables["Valsalva"]["ratio"][0] == pytest.approx(ratio, abs=0.01)


@pytest.mark.parametrize("name", CVES[::2])
def test_a_late_pressure_is_joined_to_its_own_beats(data, name):
    for own, sensitivity in spoiling.delayed(data / "autonomic" / "cves" / f"{name}.hea"):
        assert own >= 0.95 and abs(sensitivity - 1) <= 0.02


def test_bigeminy_has_the_rate_that_a_count_of_its_beats_gives(data):
    project = sigman.open(data / "autonomic" / "cves" / "c0376.hea")
    project.run("hemodynamics")
    row = project.tables["Markers"].iloc[1]
    assert row["HR"] == pytest.approx(66, abs=0.6) and "ectopic" in row["note"]


def test_the_polygraphic_recordings_have_a_sound_stroke_volume_in_most_beats(data):
    for path in (data / "polygraphy").glob("*.acq"):
        project = spoiling.analysed(spoiling.signals_of(path))
        sound = np.sum(project.points["SV_Kubicek"].quality >= 0.5)
        assert sound >= 0.9 * len(project.points["R"])
