"""Markers from trigger lines of every usual kind."""

import numpy as np
import pytest
from scipy.signal import lfilter

import sigman
from sigman.simulation import rest
from tests.support import project_of

RATE = 250
CODES = [(10, 10.1, 1), (20, 20.1, 2), (30, 30.1, 4), (40, 40.1, 17), (50, 50.1, 128)]
BLOCKS = [(5, 25, 5), (30, 55, 5)]
HELD = [(10, 20, 1), (20, 30, 2), (30, 35, 128), (35, 45, 1), (45, 60, 3)]
PLAIN = [(10, 10.2, 5), (25, 25.2, 5), (40, 40.2, 5)]


def drawn(spans, idle=0.0, rate=RATE):
    values = np.full(60 * rate, float(idle))
    for start, end, level in spans:
        values[round(start * rate) : round(end * rate)] = level
    return values


def line(values, unit="", rate=RATE):
    return sigman.Waveform(values, rate, unit=unit, role="marker")


def found(values, unit="", rate=RATE, **arguments):
    project = project_of(Trigger=line(values, unit, rate))
    notes = project.run("marker_pulses", **arguments).notes
    return project.points["Pulses"], notes


def noise(values, sd, seed=0):
    return values + np.random.default_rng(seed).normal(0, sd, len(values))


def slow(values, seconds, rate=RATE):
    keep = np.exp(-1 / (seconds * rate))
    return lfilter([1 - keep], [1, -keep], values - values[0]) + values[0]


def bouncing(values):
    values = values.copy()
    for edge in np.flatnonzero(np.diff(values)) + 1:
        values[[edge + 1, edge + 3]] = values[edge - 1]
    return values


def with_gap(values, start, end):
    values = values.copy()
    values[round(start * RATE) : round(end * RATE)] = np.nan
    return values


TIMES = np.arange(60 * RATE) / RATE
SPOILT = {
    "clean": lambda v: v,
    "noise": lambda v: noise(v, 0.05),
    "hum": lambda v: noise(v, 0.005) + 0.05 * np.sin(2 * np.pi * 50 * TIMES),
    "drift": lambda v: noise(v, 0.002) + 0.002 * TIMES,
    "bounce": bouncing,
    "slow edges": lambda v: slow(v, 0.01),
    "slow and noisy": lambda v: noise(slow(v, 0.01), 0.03),
    "gaps": lambda v: with_gap(with_gap(v, 13, 17), 57, 58),
}


@pytest.mark.parametrize("spoil", SPOILT)
@pytest.mark.parametrize(
    ("spans", "idle", "labels"),
    [
        (PLAIN, 0, "M1 M2 M3"),
        ([(a, b, 0) for a, b, _ in PLAIN], 5, "M1 M2 M3"),
        ([(a, b, -5) for a, b, _ in PLAIN], 0, "M1 M2 M3"),
        (BLOCKS, 0, "M1 M2"),
        (CODES, 0, "1 2 4 17 128"),
        (HELD, 0, "1 2 128 1 3"),
    ],
    ids=["plain", "active low", "negative", "mostly high", "codes", "held"],
)
def test_each_event_gets_one_marker_and_no_note(spans, idle, labels, spoil):
    pulses, notes = found(SPOILT[spoil](drawn(spans, idle)))
    assert pulses.times == pytest.approx([start for start, *_ in spans], abs=0.012)
    assert (pulses.labels, notes) == (labels.split(), ())


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("spans", "sd", "lag"), [(BLOCKS, 0.4, 0.001), (HELD, 0.02, 0.15)])
def test_heavy_noise_and_very_slow_edges_add_no_marker(spans, sd, lag, seed):
    pulses, _ = found(noise(slow(drawn(spans), lag), sd, seed))
    assert pulses.times == pytest.approx([start + 0.7 * lag for start, *_ in spans], abs=0.05)


@pytest.mark.parametrize(
    ("spans", "idle", "times"),
    [
        ([(5, 25, 5), (30, 60, 5)], 0, [5, 30]),
        ([(a, b, 0) for a, b, _ in BLOCKS], 5, [5, 30]),
        ([(0, 0.5, 0), (20, 20.1, 0), (40, 40.1, 0)], 5, [0, 20, 40]),
    ],
)
def test_a_resting_level_that_is_in_doubt_is_named(spans, idle, times):
    pulses, notes = found(drawn(spans, idle), "V")
    assert list(pulses.times) == times
    assert f"taken to rest at {idle} V" in notes[0]


def test_the_resting_level_can_be_given():
    pulses, _ = found(drawn(BLOCKS), "V", rest=5)
    assert list(pulses.times) == [25, 55]


@pytest.mark.parametrize(
    ("values", "seen_at"),
    [(drawn([(0, 12, 5), (30, 40, 5)]), 0), (with_gap(drawn([(5, 12, 5), (30, 40, 5)]), 3, 8), 8)],
)
def test_a_block_whose_start_was_not_recorded_gets_a_note_and_no_marker(values, seen_at):
    pulses, (note,) = found(values)
    assert list(pulses.times) == [30]
    assert f"already on at {seen_at} s" in note


def test_codes_that_never_return_to_zero_are_each_marked():
    pulses, _ = found(drawn([(10, 20, 2), (20, 30, 3), (40, 50, 2)], idle=1))
    assert (list(pulses.times), pulses.labels) == ([10, 20, 30, 40, 50], list("23121"))


def test_a_code_of_one_sample_counts_and_a_port_that_settles_gives_one():
    pulses, _ = found(drawn([(10, 10.004, 1), (20, 20.004, 255), (20.004, 20.02, 17)]))
    assert (list(pulses.times), pulses.labels) == ([10, 20], ["1", "17"])


def test_pulses_of_two_voltages_are_numbered_unless_codes_are_asked_for():
    values = noise(drawn([(10, 10.2, 0.2), (20, 20.2, 5)]), 0.003)
    assert found(values, "V")[0].labels == ["M1", "M2"]
    assert found(values, "V", by_code=True)[0].labels == ["0.2", "5"]
    assert found(drawn(CODES), by_code=False)[0].labels[-1] == "M5"


def test_a_threshold_and_labels_work_as_ever():
    pulses, _ = found(drawn(CODES), threshold=10)
    assert (list(pulses.times), pulses.labels) == ([40, 50], ["M1", "M2"])
    assert list(found(drawn(BLOCKS), threshold=2.5, labels="a, b")[0].times) == [5, 30]
    with pytest.raises(sigman.SigmanError, match="2 labels for 5 pulses"):
        found(drawn(CODES), labels="a, b")


@pytest.mark.parametrize("share", [0.005, 0.02, 0.2])
def test_an_ecg_that_leaks_in_gives_no_marker(share):
    ecg = rest(60, rate=RATE).recording.waveforms["ECG"].values
    pulses, _ = found(noise(drawn(PLAIN), 0.0005) + share * ecg, "V")
    assert list(pulses.times) == [10, 25, 40]


@pytest.mark.parametrize("seconds", [0.02, 0.3, 2])
def test_the_rebound_of_an_ac_coupled_line_gives_no_marker(seconds):
    values = drawn(PLAIN)
    pulses, _ = found(noise(values - slow(values, seconds), 0.01), "V")
    assert list(pulses.times) == [10, 25, 40]


@pytest.mark.parametrize("sd", [0.15, 0.2, 0.3, 2])
def test_the_flicker_of_a_converter_gives_no_marker(sd):
    pulses, _ = found(noise(600 * drawn(PLAIN), sd).round())
    assert (list(pulses.times), pulses.labels) == ([10, 25, 40], ["M1", "M2", "M3"])


@pytest.mark.parametrize("values", [drawn([]), noise(drawn([]), 0.1)])
def test_a_line_without_pulses_says_so(values):
    pulses, (note,) = found(values)
    assert not len(pulses) and "has no pulses" in note


def port(spans, skew=0.0):
    return {
        f"D{bit}": line(
            drawn([(a + bit * skew, b + bit * skew, 5) for a, b, code in spans if code >> bit & 1]),
            "V",
        )
        for bit in range(8)
    }


def analysed_with(lines):
    project = project_of(ECG=rest(60, rate=RATE).recording.waveforms["ECG"], **lines)
    project.run("hemodynamics")
    return project


@pytest.mark.parametrize("skew", [0, 0.002])
@pytest.mark.parametrize(
    "spans", [CODES, [(10, 20, 1), (20, 30, 3), (30, 40, 2), (40, 50, 6)]], ids=["pulses", "held"]
)
def test_the_lines_of_a_port_give_one_coded_marker_an_event(spans, skew):
    project = analysed_with(dict(reversed(port(spans, skew).items())))
    markers = project.tables["Markers"]
    assert list(markers["label"]) == [str(code) for *_, code in spans]
    assert list(markers["time"]) == pytest.approx([start for start, *_ in spans], abs=0.02)
    assert not [note for note in project.notes if "'D" in note]


def test_lines_with_names_of_their_own_name_their_markers():
    project = analysed_with(
        {
            "Tone": line(drawn([(10, 10.1, 5), (40, 40.1, 5)])),
            "Key": line(drawn([(10.1, 10.2, 0), (40, 40.3, 0)], idle=5)),
            "Port": line(drawn([(20, 20.1, 3), (30, 30.1, 9)])),
        }
    )
    labels = ["Tone", "Key", "Port 3", "Port 9", "Tone + Key"]
    assert list(project.tables["Markers"]["label"]) == labels
    steps = project.steps
    project.run("hemodynamics")
    assert project.steps == steps
    project.exclude(9, 11)
    assert project.points["Pulses"].labels == labels


def test_one_line_in_use_among_idle_ones_gives_plain_pulses():
    project = analysed_with(port([(10, 10.1, 4), (20, 20.1, 4)]))
    assert project.points["Pulses"].labels == ["M1", "M2"]


def test_a_line_that_was_chosen_stays_until_all_are_asked_for():
    project = project_of(ECG=rest(60, rate=RATE).recording.waveforms["ECG"], **port(CODES))
    project.run("marker_pulses", marker="D1")
    assert "run trigger_markers" in " ".join(project.run("hemodynamics").notes)
    assert list(project.tables["Markers"]["time"]) == [20]
    project.run("trigger_markers")
    assert list(project.tables["Markers"]["time"]) == [10, 20, 30, 40, 50]


def test_the_lines_are_saved_and_go_into_a_recipe(tmp_path):
    project = analysed_with(port(CODES))
    project.export(tmp_path / "steps.toml")
    other = project_of(ECG=project.waveforms["ECG"], **port([(15, 15.1, 6), (25, 25.1, 8)]))
    other.run(tmp_path / "steps.toml")
    assert other.points["Pulses"].labels == ["6", "8"]
    assert sigman.open(project.save(tmp_path / "p")).points["Pulses"].labels[-1] == "128"


def test_real_marker_channels(data):
    project = sigman.open(data / "autonomic" / "sit_stand.hea")
    assert not project.run("marker_pulses").notes
    assert project.points["Pulses"].times == pytest.approx([2.59, 323.63, 523.73], abs=0.01)
    assert project.points["Pulses"].labels == ["M1", "M2", "M3"]
    project = sigman.open(data / "autonomic" / "breathing_100Hz.csv", rate=100)
    assert not project.run("marker_pulses", marker="Photosensor").notes
    assert project.points["Pulses"].times == pytest.approx([10.24, 49.57, 92.24, 129.84])


def test_several_lines_do_not_stop_an_analysis_that_can_do_without_markers():
    project = project_of(ECG=rest(60, rate=RATE).recording.waveforms["ECG"], **port(CODES))
    assert "run trigger_markers" in project.run("hrv").notes[0]
    project.run("trigger_markers")
    assert "trigger_markers" not in " ".join(project.run("hrv", by="phase").notes)
    assert list(project.tables["HRV"]["label"])[-2:] == ["17", "128"]
