import numpy as np
import pytest

import sigman
from sigman.simulation import limb_impedance
from tests.support import project_of, with_values

DELAYS = {"CH1": 30, "CH13": 50, "CH15": 100.7, "CH9": 121.3, "CH7": 230}


@pytest.fixture(scope="module")
def simulation():
    return limb_impedance(DELAYS)


@pytest.fixture
def limbs(simulation):
    return project_of(**simulation.recording.waveforms)


@pytest.mark.parametrize("distal", list(DELAYS)[1:])
def test_transits_come_back_within_a_millisecond(limbs, distal):
    limbs.run("pulse_wave_velocity", proximal="CH1", distal=distal, distance_cm=60)
    assert len(limbs.points["Transit"]) > 60
    assert np.abs(limbs.points["Transit"].values - DELAYS[distal] + 30).mean() < 1


def test_one_missing_pulse_empties_only_its_beat(limbs, simulation):
    r = simulation.truth["R"][30]

    def bridged(values, times):
        kept = (times < r) | (times > r + 0.9)
        return np.interp(times, times[kept], values[kept])

    project = with_values(limbs, "CH9", bridged)
    project.run("pulse_wave_velocity", proximal="CH1", distal="CH9", distance_cm=60)
    transits = project.beats()["Transit"][:-1]
    assert list(np.flatnonzero(transits.isna())) == [30] and np.nanmax(np.abs(transits - 91.3)) < 3


@pytest.mark.parametrize(
    ("options", "metres"),
    [
        ({}, 0.6),
        ({"distance_is": "direct_0.8"}, 0.48),
        ({"distance_is": "subtracted", "notch_to_carotid_cm": 10}, 0.5),
        ({"distance_is": "subtracted", "notch_to_carotid_cm": 10, "convert": True}, 0.683),
        ({"convert": True}, 0.406),
    ],
)
def test_the_ways_of_giving_the_distance(limbs, options, metres):
    limbs.set_subject(height_cm=180)
    limbs.run("pulse_wave_velocity", proximal="CH1", distal="CH9", distance_cm=60, **options)
    np.testing.assert_allclose(
        limbs.points["PWV"].values * limbs.points["Transit"].values / 1000, metres
    )


def test_a_negative_transit_is_flagged(limbs):
    limbs.run("pulse_wave_velocity", proximal="CH9", distal="CH1", distance_cm=60)
    assert (
        not len(limbs.points["PWV"])
        and "the transit time is not positive" in limbs.points["PWV"].missing.values()
    )


def test_impedance_and_compliance_from_the_velocity():
    project = project_of(PWV=sigman.PointSet([1], [5], beats=[1], unit="m/s"))
    project.run("arterial_properties", area_cm2=4, length_cm=50)
    assert project.points["Z_aorta"].values[0] == pytest.approx(1055 * 5 / 4e-4 / 133.322e6)
    assert project.points["C_aorta"].values[0] == pytest.approx(
        4e-4 * 0.5 / (1055 * 25) * 133.322e6
    )


def test_ten_beats_for_each_note_beside_ultrasound(limbs, tmp_path):
    limbs.add("Events", sigman.PointSet([5, 25], labels=["cbi", "cti"], role="marker"))
    (tmp_path / "us.csv").write_text(
        "note;proximal;distal\ncbi;80;105\ncbi;0;104\ncbi;81;\ncbi;80;103,5\ncbi;80;106\ncti;80;290",
        "utf-8",
    )
    for source in (
        {"ultrasound_ms": "cbi: 25 0 0 23.5 26; cti: 210"},
        {"ultrasound_file": tmp_path / "us.csv"},
    ):
        limbs.run("limb_transits", skip_first=True, **source)
        rows, means = limbs.tables["Transits"], limbs.tables["Transit means"]
        assert list(rows["beat"]) == [*range(1, 11)] * 2 and list(means["site"]) == [
            "brachial",
            "tibial",
        ]
        assert rows["time"][0] == limbs.points["R"].crop(5, 9).times[1]
        np.testing.assert_allclose(means["transit"], [20, 200], atol=0.5)
        (row,) = limbs.tables["Comparison"][["method", "n", "bias"]].to_numpy()
        assert list(row) == ["brachial", 3, pytest.approx(-4.83, abs=0.7)]
        assert any("under 3 pairs with ultrasound: tibial" in note for note in limbs.notes)


def test_ultrasound_is_compared_segment_by_segment_and_each_value_once(limbs):
    limbs.add("Events", sigman.PointSet([5, 25, 40], labels=["cbi", "cti", "cbi"], role="marker"))
    limbs.run("limb_transits", ultrasound_ms="cbi: 29 30 31; cti: 189 190 191 190")
    rows = limbs.tables["Comparison"].set_index("method").loc[["brachial", "tibial"]]
    np.testing.assert_allclose(rows[["n", "bias"]], [[3, -10], [4, 10]], atol=0.7)
    outcome = limbs.run("limb_transits", ultrasound_ms="cbi: 29; rest: 50")
    assert "values of rest have no beat" in " ".join(outcome.notes)
    assert "Comparison" not in limbs.tables


def test_a_channel_that_points_the_other_way_is_turned_over(limbs):
    project = with_values(limbs, "CH9", lambda values, _: 2 * values.mean() - values)
    project.run("pulse_wave_velocity", proximal="CH1", distal="CH9", distance_cm=60)
    assert np.abs(project.points["Transit"].values - 91.3).mean() < 1
    assert any("turned over" in note for note in project.notes)
