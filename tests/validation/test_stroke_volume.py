"""The figures of the stroke volumes from pressure, so that they cannot slip."""

import pytest

from tests.validation import stroke_volume


def test_against_the_flow_sensor(data):
    scores = stroke_volume.against_sensor(stroke_volume.mock_loop(data))
    reached = {"pp": 7, "contour": 5, "trapezoid": 6, "adapted": 28, "literal": 44}
    assert scores["error, by state"].to_dict() == pytest.approx(reached, abs=1)
    assert list(scores["error, all states"]) == pytest.approx([18, 16, 20, 35, 55], abs=1)
    assert (scores["steps"] == 33).all()


def test_model_flow_gives_a_resting_adults_output(data):
    outputs = stroke_volume.resting_outputs(data, ["adapted"])["adapted"]
    assert outputs.between(3.5, 8).sum() >= 9


@pytest.mark.parametrize("recording", stroke_volume.RECORDINGS)
def test_the_reservoir_methods_against_the_icg(data, recording):
    choices = [each for each in stroke_volume.BESIDE_ICG if "onsets" in each]
    scores = stroke_volume.against_icg(data, recording, choices)
    assert (scores.filter(like="min_max", axis=0)["with a value"] >= 95).all()
    assert (scores.filter(like="foot_b", axis=0)["error"] <= 50).all()
