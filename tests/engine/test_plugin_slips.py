"""A beginner's slips get a message that shows the right way, and sound plug-ins get none."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import find_peaks

import sigman
from sigman import Beats, PointSet, Reach, Table, Waveform
from tests.support import command, project_of

GRID = np.arange(60.0) * 0.8


def per_beat(values, lacking=(), grid=GRID, **options):
    values = np.where(np.isin(np.arange(len(grid)), lacking), np.nan, values)
    return PointSet(grid + 0.1, values, beats=grid, **options)


def two_sets(hr_lacks, sbp_lacks, **options):
    count = np.arange(len(GRID))
    return project_of(
        R=PointSet(GRID, role="beat"),
        HR=per_beat(60 + count % 7, hr_lacks),
        SBP=per_beat(110 + count % 11, sbp_lacks, **options),
    )


def declared(formula, **options):
    @sigman.procedure(outputs="Mine", **options)
    def mine(hr: PointSet, sbp: PointSet, beats: Beats):
        return formula(hr, sbp, beats)

    return mine


def truncated(hr, sbp, _):
    n = min(len(hr), len(sbp))
    return PointSet(hr.times[:n], hr.values[:n] * sbp.values[:n])


BY_POSITION = {
    "arrays": lambda hr, sbp, _: hr.with_values(hr.values * sbp.values),
    "on the second": lambda hr, sbp, _: PointSet(sbp.times, hr.values * sbp.values),
    "times": lambda hr, sbp, _: hr.with_values(sbp.times - hr.times),
    "truncated": truncated,
    "a loop": lambda hr, sbp, _: PointSet(
        *np.transpose(
            [(t, a * b) for t, a, b in zip(hr.times, hr.values, sbp.values, strict=False)]
        )
    ),
    "a table": lambda hr, sbp, _: Table({"r": [np.corrcoef(hr.values, sbp.values)[0, 1]]}),
    "a frame": lambda hr, sbp, _: pd.DataFrame({"hr": hr.values, "sbp": sbp.values}),
}


def by_beat(hr, sbp, beats):
    return beats.series(beats.values_of(hr) * beats.values_of(sbp))


SOUND = {
    "by beat": by_beat,
    "a lag": lambda hr, sbp, b: b.series(b.values_of(hr) * np.roll(b.values_of(sbp), 1)),
    "a lead": lambda hr, sbp, b: b.series(b.values_of(hr) * np.roll(b.values_of(sbp), -1)),
    "by time": lambda hr, sbp, _: hr.with_values(np.interp(hr.times, sbp.times, sbp.values)),
    "the one before": lambda hr, sbp, _: hr.with_values(
        sbp.values[np.searchsorted(sbp.times, hr.times) - 1]
    ),
    "a mean": lambda hr, sbp, _: hr.with_values(hr.values * sbp.values.mean()),
    "each alone": lambda hr, sbp, _: Table({"sd": [np.diff(s.values).std() for s in (hr, sbp)]}),
}
UNLIKE = [([59], [0]), ([59], [5, 20]), ([10], [40]), ([3, 59], [])]


@pytest.mark.parametrize("lacks", UNLIKE, ids=str)
@pytest.mark.parametrize("formula", BY_POSITION)
def test_sets_paired_by_position_are_refused(formula, lacks):
    project = two_sets(*lacks)
    with pytest.raises(sigman.SigmanError, match=r"beats.values_of\(hr\) \* beats.values_of\(sbp"):
        project.run(declared(BY_POSITION[formula]))
    assert not project.steps


@pytest.mark.parametrize("lacks", UNLIKE, ids=str)
@pytest.mark.parametrize("formula", SOUND)
def test_sound_ways_of_joining_pass(formula, lacks):
    outcome = two_sets(*lacks).run(declared(SOUND[formula]))
    assert len(outcome.items) == 1 and not outcome.notes


@pytest.mark.parametrize("formula", BY_POSITION)
def test_position_serves_while_the_beats_are_the_same(formula):
    project = two_sets([7], [7])
    assert not project.run(declared(BY_POSITION[formula])).notes
    project.remove_point("SBP", GRID[20] + 0.1)
    (note,) = project.notes
    assert "Mine is missing" in note and "Join them by beat" in note


def test_sets_that_were_lined_up_by_hand_pass():
    project = two_sets([0], [])
    project.run(declared(lambda hr, sbp, _: hr.with_values(hr.values * sbp.values[1:])))
    assert project.points["Mine"].values[0] == 61 * 111


def test_a_doubt_in_one_set_does_not_put_a_table_out_of_step():
    project = two_sets([], [], quality=np.arange(len(GRID)) != 4)
    project.run(declared(BY_POSITION["a frame"]))
    assert project.tables["Mine"].iloc[4].tolist() == [65, 115]


def centred(hr, _, beats):
    return beats.series(beats.values_of(hr) - np.nanmean(beats.values_of(hr)))


def smoothed(hr, _, beats):
    return beats.series(pd.Series(beats.values_of(hr)).rolling(9, min_periods=1).mean())


@pytest.mark.parametrize("formula", [centred, smoothed])
@pytest.mark.parametrize("count", [200, 7000])
def test_a_reach_that_is_too_short_is_never_used(formula, count):
    grid = np.arange(count) * 0.8
    rates = per_beat(np.random.default_rng(1).normal(70, 5, count), grid=grid)
    project = project_of(R=PointSet(grid, role="beat"), HR=rates, SBP=rates)
    (note,) = project.run(declared(formula, reach=Reach(beats=1))).notes
    assert "Take reach= out" in note
    for beat in (50, 120):
        project.remove_point("HR", grid[beat] + 0.1)
        whole = formula(project.points["HR"], None, Beats(project.points["R"]))
        np.testing.assert_array_equal(project.points["Mine"].values, whole.values)
    assert project.notes == [note]


def test_a_true_reach_is_used():
    sizes = []

    def formula(hr, sbp, beats):
        sizes.append(len(beats))
        return smoothed(hr, sbp, beats)

    project = two_sets([], [])
    assert not project.run(declared(formula, reach=Reach(beats=8))).notes
    sizes.clear()
    project.remove_point("HR", GRID[3] + 0.1)
    assert 0 < max(sizes) < len(GRID)


PEAKS = {
    "bare": lambda ecg, found, _: PointSet(found),
    "with values": lambda ecg, found, _: PointSet(found, ecg.values[found]),
    "on the signal": lambda ecg, found, _: ecg.points_at(found),
    "per beat": lambda ecg, _, beats: beats.points((beats.times * ecg.rate).round(), on=ecg),
}


@pytest.mark.parametrize("formula", PEAKS)
def test_sample_numbers_are_no_times(raw, formula):
    @sigman.procedure(needs="r_peaks")
    def peaks(ecg: Waveform, beats: Beats) -> PointSet:
        return PEAKS[formula](ecg, find_peaks(ecg.values, height=0.6)[0], beats)

    with pytest.raises(sigman.SigmanError, match=r"sample numbers.*ecg.start \+ i / ecg.rate"):
        raw.run(peaks)


def test_whole_seconds_are_times(raw):
    @sigman.procedure
    def protocol(ecg: Waveform) -> PointSet:
        return PointSet([0, 10, 20, 30, 40, 50], role="marker")

    assert not raw.run(protocol).notes


@pytest.mark.parametrize(
    "formula",
    [
        lambda hr, _, beats: beats.series(beats.values_of(hr) - beats.values_of(hr).mean()),
        lambda hr, _, beats: Table({"what": ["HR"], "mean": [beats.values_of(hr).mean()]}),
        lambda hr, _, beats: Waveform(np.cumsum(beats.values_of(hr)), 1),
    ],
)
def test_a_result_that_is_all_missing_gets_a_note(formula):
    (note,) = two_sets([0], [0]).run(declared(formula)).notes
    assert "mine is all missing" in note and "np.nanmean" in note


def test_finding_nothing_is_no_slip():
    assert not two_sets([], []).run(declared(lambda *_: PointSet([]))).notes


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"needs": "r_peak"}, "mine has needs='r_peak'.*Did you mean 'r_peaks'"),
        ({"then": "heartrate"}, "Did you mean 'heart_rate'"),
        ({"needs": "SBP"}, "write needs='pressure_"),
        ({"needs": "r_peaks, heart_rate"}, r"Write needs=\('r_peaks', 'heart_rate'\)"),
        ({"needs": "hemodynamics"}, "It is a macro"),
        ({"needs": "mine"}, "mine needs mine"),
        ({"need": "r_peaks"}, "no option 'need'. Did you mean 'needs'"),
    ],
)
def test_a_misspelt_need_is_spelt_right(options, advice):
    with pytest.raises(sigman.SigmanError, match=advice):
        two_sets([], []).run(declared(by_beat, **options))


def test_the_check_of_a_file_finds_a_misspelt_need(tmp_path):
    (file := tmp_path / "mine.py").write_text(
        "import sigman\n@sigman.procedure(needs='rpeaks')\n"
        "def mine(hr: sigman.PointSet) -> sigman.PointSet:\n    return hr\n",
        encoding="utf-8",
    )
    done = command("plugins", "check", file)
    assert done.returncode and "Did you mean 'r_peaks'" in done.stderr


def test_parameters_find_their_sets_by_name(analysed):
    @sigman.procedure(outputs="Names")
    def names(
        sbp: PointSet,
        Hr: PointSet,
        markers: PointSet,
        sv_kubicek: PointSet,
        mine: PointSet,
        impact: Table,
        lvet: PointSet | None = None,
        b: PointSet | None = None,
    ) -> Table:
        given = (sbp, Hr, markers, sv_kubicek, mine, impact, lvet)
        return Table({"name": [each.name for each in given] + [str(b)]})

    analysed.run(declared(by_beat))
    analysed.run(names)
    found = ["SBP", "HR", "Pulses", "SV_Kubicek", "Mine", "Impact", "LVET", "None"]
    assert list(analysed.tables["Names"]["name"]) == found


def test_a_name_never_finds_another_standard_set(raw):
    @sigman.procedure(outputs="Doubled")
    def doubled(sbp: PointSet) -> PointSet:
        return sbp.with_values(2 * sbp.values)

    raw.add_step("r_peaks")
    with pytest.raises(sigman.SigmanError, match=r"'SBP', which is not there. Run pressure_"):
        raw.run(doubled)
    imported = project_of(Systolic=PointSet([1, 2], [120, 121]))
    imported.run(doubled)
    assert list(imported.points["Doubled"].values) == [240, 242]
