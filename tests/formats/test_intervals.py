"""A list of intervals opens as the beats R."""

import numpy as np
import pytest

import sigman
from sigman.simulation import rest

_random = np.random.default_rng(1)
RR = np.round(850 + 30 * np.sin(np.arange(300) / 0.7) + _random.normal(0, 10, 300)).astype(int)
ENDS = np.cumsum(RR) / 1000
ARRIVALS = np.ceil(ENDS / 0.975) * 0.975


def assert_has_the_intervals(project, kept=RR):
    lengths = sigman.Beats(project.points["R"]).lengths
    assert 1000 * lengths[~np.isnan(lengths)] == pytest.approx(kept)


def with_arrivals(rows):
    lines = (
        f"2021-02-03T10:{ARRIVALS[n] // 60:02.0f}:{ARRIVALS[n] % 60:06.3f};{RR[n]}" for n in rows
    )
    return "\n".join(["Phone timestamp;RR-interval [ms]", *lines])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("", "{ms}"),
        ("", "{s}"),
        ("RR", "{ms}"),
        ("", "{ms} ms"),
        ("IBI (s)", "{comma}"),
        ("No;RR;HR", "{n};{ms};70"),
    ],
)
def test_a_list_in_either_unit(opened, heading, cell):
    cells = (
        cell.format(n=n, ms=ms, s=ms / 1000, comma=f"{ms / 1000:.3f}".replace(".", ","))
        for n, ms in enumerate(RR)
    )
    project = opened("\n".join([heading, *cells]))
    assert_has_the_intervals(project)
    assert list(project.points) == ["R"]
    assert any("taken for the intervals" in note for note in project.notes) == (not heading)


def test_arrival_times_place_no_beat(opened):
    project = opened(with_arrivals(range(300)))
    project.run("hrv")
    found = project.tables["HRV"]
    assert found["RMSSD"][0] == pytest.approx(np.sqrt(np.mean(np.diff(RR) ** 2)))
    assert found["SDNN"][0] == pytest.approx(RR.std(ddof=1))


def test_lost_packets_leave_a_gap(opened, tmp_path):
    kept = [*range(100), *range(120, 300)]
    project = sigman.open(opened(with_arrivals(kept)).save(tmp_path / "a.sigman"))
    assert_has_the_intervals(project, RR[kept])
    assert project.points["R"].times[-1] == pytest.approx(ENDS[-1], abs=0.2)
    assert "1 gap" in project.notes[0]


@pytest.mark.parametrize("times", [ENDS, ENDS - RR / 1000])
def test_the_beats_own_times_give_the_start(opened, times):
    kept = [*range(100), *range(101, 300)]
    project = opened("t (s),IBI (ms)\n" + "".join(f"{10 + times[n]:.3f},{RR[n]}\n" for n in kept))
    assert_has_the_intervals(project, RR[kept])
    assert project.points["R"].times[[0, -1]] == pytest.approx([10, 10 + ENDS[-1]])


@pytest.mark.parametrize("cell", ["0", "inf", "n/a"])
def test_a_cell_that_is_no_interval_is_told_of(opened, cell):
    timed = with_arrivals(range(300)).rpartition(";")[0] + f";{cell}"
    for text in ("\n".join(["RR", *map(str, RR[:-1]), cell]), timed):
        project = opened(text)
        assert_has_the_intervals(project, RR[:-1])
        assert "first number 300" in project.notes[0]


def test_other_tables_with_intervals_stay_what_they_are(opened):
    resampled = "time,RR\n" + "".join(f"{n / 5},{ms}\n" for n, ms in enumerate(RR))
    assert opened(resampled).waveforms["RR"].rate == 5
    for heading, more in (("time (s),RR (ms)", ""), ("time,RR,SBP", ",120")):
        lines = (f"{end:.3f},{ms}{more}" for end, ms in zip(ENDS, RR, strict=True))
        assert list(opened("\n".join([heading, *lines])).points["RR"].values) == list(RR)


@pytest.mark.parametrize("name", ["ECG", "Pressure"])
@pytest.mark.parametrize("rate", [125, 1000])
def test_a_converters_counts_are_no_intervals(opened, name, rate):
    values = rest(20, rate=rate).recording.waveforms[name].values
    counts = 512 + 300 * (values - np.median(values)) / np.ptp(values)
    with pytest.raises(sigman.SigmanError, match="with rate="):
        opened("\n".join(f"{count:.0f}" for count in counts))


def test_a_rate_makes_a_signal_of_the_list(opened):
    assert opened("\n".join(map(str, RR)), rate=4).waveforms["a"].rate == 4
