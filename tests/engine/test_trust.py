"""Which beats count, and what is said of those that do not."""

import numpy as np
import openpyxl
import pytest

import sigman
from sigman.engine import workbench
from sigman.engine.summaries import review
from tests.support import assert_same_results, command, project_of, with_values

RATE = 250


def bump(times, at, width):
    return np.exp(-0.5 * ((times[:, None] - at) / width) ** 2).sum(axis=1)


def beat_times(seconds=90, swing=0.05):
    numbers = np.arange(int(seconds / 0.85))
    wander = np.random.default_rng(1).normal(size=len(numbers)) * swing / 3
    beats = 0.5 + np.cumsum(0.85 + swing * np.sin(numbers / 1.3) + wander) - 0.85
    return beats[beats < seconds - 0.7]


def ecg(beats, seconds=90, t_wave=0.25):
    times = np.arange(seconds * RATE) / RATE
    values = bump(times, beats, 0.01) - 0.2 * bump(times, beats + 0.03, 0.01)
    values += t_wave * bump(times, beats + 0.25, 0.035)
    values += 0.005 * np.random.default_rng(2).normal(size=len(times))
    return sigman.Waveform(values, RATE, unit="mV", role="ecg")


def pressure(beats, seconds=90):
    times = np.arange(seconds * RATE) / RATE
    after = np.maximum(times[:, None] - beats - 0.2, 0) / 0.1
    heights = 45 + 5 * np.sin(beats)
    values = 75 + (after**1.5 * np.exp(1.5 * (1 - after)) * heights).sum(axis=1)
    return sigman.Waveform(
        values + 8 * bump(times, beats + 0.58, 0.05), RATE, unit="mmHg", role="pressure"
    )


def plus(signal, more):
    return signal.with_values(signal.values + more)


def analyse(**signals):
    project = project_of(**signals)
    project.run("hemodynamics")
    return project


def doubts_of(project):
    return review.doubts(workbench.state_of(project))


def rate_in(beats, start, end):
    return 60 / np.diff(beats)[(beats[:-1] >= start) & (beats[:-1] < end)].mean()


BEATS = beat_times()


@pytest.fixture(scope="module")
def _clean():
    return analyse(ECG=ecg(BEATS), BP=pressure(BEATS))


@pytest.fixture
def clean(_clean):
    return _clean.copy()


@pytest.fixture
def doubted():
    """Ten beats a second apart, whose fourth level is doubtful."""
    times = np.arange(10.0)
    level = sigman.PointSet(
        times,
        np.where(times == 3, 100, 10),
        beats=times,
        quality=np.where(times == 3, 0.2, 1),
        reasons=np.where(times == 3, "odd", ""),
    )
    return project_of(R=sigman.PointSet(times, role="beat"), Level=level)


def test_doubt_passes_through_a_users_plug_in_and_stays_out_until_accepted(doubted):
    @sigman.procedure(outputs="Twice")
    def twice(level: sigman.PointSet, beats: sigman.Beats) -> sigman.PointSet:
        return beats.series(2 * beats.values_of(level))

    doubted.run(twice, level="Level")
    doubted.run("marker_averages")
    assert doubted.points["Twice"].doubts[3] == "doubtful Level (odd)"
    assert doubted.beats()["Twice"][3] == 200
    assert doubted.tables["Markers"].loc[0, ["Twice", "Twice n"]].tolist() == [20, 9]
    (entry,) = doubts_of(doubted)
    workbench.accept(doubted, entry)
    assert doubted.tables["Markers"].loc[0, ["Twice", "Twice n"]].tolist() == [38, 10]


def test_doubtful_beats_can_be_included_and_the_note_says_so(doubted):
    doubted.run("marker_averages", include_doubtful=True)
    row = doubted.tables["Markers"].iloc[0]
    assert row["Level"] == 19
    assert row["note"].endswith("; Level: 1 of 10 beats are doubtful, and included")


@pytest.mark.parametrize("annotated", [True, False])
def test_a_users_table_counts_sound_beats_and_says_what_it_left_out(doubted, annotated):
    def highest(level: sigman.PointSet):
        return sigman.Table({"highest": [level.values.max()]})

    highest.__annotations__ |= {"return": sigman.Table} if annotated else {}
    outcome = doubted.run(sigman.procedure(outputs="Top")(highest), level="Level")
    assert doubted.tables["Top"]["highest"][0] == 10
    assert "1 of Level" in outcome.notes[0]


def test_a_clean_recording_has_no_note_and_nothing_to_review(clean):
    assert list(clean.tables["Markers"]["note"]) == [""] * 3
    assert list(clean.tables["Markers"])[-1] == "note"
    assert not doubts_of(clean) and not clean.unusable and len(clean.waveforms) == 2
    assert list(clean.tables["Quality"]["sound"]) == [100, 100]
    assert all(kind == np.float64 for kind in clean.beats().dtypes)


def test_rate_and_output_are_weighted_by_time():
    times = np.cumsum([0.5, 1.5] * 10)
    volume = sigman.PointSet(times, [40, 80] * 10, beats=times, unit="mL")
    project = project_of(R=sigman.PointSet(times, role="beat"), SV=volume)
    project.run("heart_rate")
    project.run("cardiac_output", stroke_volume="SV")
    project.add_marker(5.2)
    project.run("marker_averages")
    assert project.tables["Markers"].loc[0, ["HR", "CO"]].tolist() == pytest.approx(
        [300 / 5.5, 16.8 / 5.5]
    )
    project.run("marker_averages", by_time=False)
    assert project.tables["Markers"]["HR"][0] == pytest.approx(72)


@pytest.mark.parametrize("with_pressure", [False, True])
@pytest.mark.parametrize("after_s", [0.22, 0.45])
def test_spikes_in_the_ecg_do_not_raise_the_rate(with_pressure, after_s):
    signal = ecg(BEATS)
    signals = {"ECG": plus(signal, 1.5 * bump(signal.times, BEATS[[44, 54]] + after_s, 0.008))}
    project = analyse(**signals | ({"BP": pressure(BEATS)} if with_pressure else {}))
    assert project.tables["Markers"]["HR"][1] == pytest.approx(rate_in(BEATS, 30, 60), abs=0.6)
    if with_pressure or after_s < 0.3:
        np.testing.assert_allclose(project.points["R"].times, BEATS, atol=0.005)


def test_tall_t_waves_are_no_beats():
    project = analyse(ECG=ecg(BEATS, t_wave=2.5))
    assert project.tables["Markers"]["HR"][1] == pytest.approx(rate_in(BEATS, 30, 60), abs=0.3)


@pytest.mark.parametrize("bpm", [300, 380])
def test_a_rate_beyond_the_limit_is_refused_with_the_limit(bpm):
    signal = ecg(BEATS)
    with pytest.raises(sigman.SigmanError, match="limit of 300 a minute"):
        analyse(ECG=sigman.Waveform(signal.values, RATE * bpm / 70.6, role="ecg"))


def test_a_faint_beat_is_found_again_where_a_pulse_has_none():
    signal = ecg(BEATS)
    faint = signal.with_values(
        signal.values * (1 - 0.92 * bump(signal.times, BEATS[[50]] + 0.05, 0.25))
    )
    project = project_of(ECG=faint, BP=pressure(BEATS))
    project.run("r_peaks", vouch=False)
    assert len(project.points["R"]) == len(BEATS) - 1
    project.run("r_peaks")
    np.testing.assert_allclose(project.points["R"].times, BEATS, atol=0.01)


def test_a_pause_is_doubted_alone_and_counts_when_the_pressure_confirms_it():
    beats = np.delete(BEATS, 50)
    assert [each.beat for each in doubts_of(analyse(ECG=ecg(beats)))] == pytest.approx(
        [BEATS[49]], abs=0.01
    )
    confirmed = analyse(ECG=ecg(beats), BP=pressure(beats))
    assert confirmed.tables["Markers"]["HR"][1] == pytest.approx(rate_in(beats, 30, 60), abs=0.05)


def test_real_early_beats_count_even_without_a_pulse():
    beats = BEATS.copy()
    beats[36:70:2] -= 0.35
    project = analyse(ECG=ecg(beats), BP=pressure(np.delete(beats, np.s_[36:70:2])))
    row = project.tables["Markers"].iloc[1]
    assert len(project.points["R"]) == len(beats) and project.points["R"].quality.min() >= 0.5
    assert row["HR"] == pytest.approx(rate_in(beats, 30, 60), abs=0.05) and "ectopic" in row["note"]


@pytest.mark.parametrize("signals", [("ECG",), ("ECG", "BP")])
@pytest.mark.parametrize("edit", ["remove_point", "add_point"])
def test_a_wrong_edit_stands_but_is_doubted_until_it_is_accepted(clean, signals, edit):
    project = analyse(**{name: clean.waveforms[name] for name in signals})
    project.add_marker(BEATS[48])
    before = project.tables["Markers"]["HR"][0]
    getattr(project, edit)("R", BEATS[50] + (0.42 if edit == "add_point" else 0))
    assert abs(len(project.points["R"]) - len(BEATS)) == 1
    assert project.tables["Markers"]["HR"][0] == pytest.approx(before, rel=0.04)
    (entry,) = (each for each in doubts_of(project) if each.signal == "ECG")
    assert "by hand" in entry.reason
    workbench.accept(project, entry)
    assert project.tables["Markers"]["HR"][0] != pytest.approx(before, rel=0.1)


def test_mending_a_false_beat_clears_the_doubts_beside_it():
    signal = ecg(BEATS)
    project = analyse(ECG=plus(signal, bump(signal.times, BEATS[[44]] + 0.45, 0.01)))
    assert doubts_of(project)
    project.remove_point("R", BEATS[44] + 0.45)
    assert not doubts_of(project)


def cuff_off(values, times):
    values[(times > 35) & (times < 55)] = 2


def shaken(values, times):
    values += 25 * np.sin(2 * np.pi * 1.9 * times) * ((times > 35) & (times < 55))


def slipping(values, times):
    values *= np.where((times > 35) & (times < 55), 1 - (times - 35) / 40, 1)


@pytest.mark.parametrize(
    ("spoil", "cause"), [(cuff_off, "cuff is off"), (shaken, "movement"), (slipping, "slipped")]
)
def test_an_unusable_pressure_gives_no_values_and_one_entry(clean, spoil, cause):
    project = with_values(clean, "BP", spoil)
    project.run("hemodynamics")
    ((start, end, signal, reason),) = project.unusable
    assert 25 < start < 37 and 54 < end < 58 and signal == "BP" and cause in reason
    assert not len(project.points["SBP"].crop(37, 54))
    assert [each.reason for each in doubts_of(project) if 30 < each.time < 60] == [reason]
    notes = project.tables["Markers"]["note"]
    assert notes[1].startswith("SBP, DBP, MAP, PP: ") and reason in notes[1] and not notes[2]
    assert reason in project.tables["Quality"]["causes"][1]


def test_an_unusable_stretch_can_be_overruled_and_that_is_kept(clean, tmp_path):
    project = with_values(clean, "BP", slipping)
    project.run("hemodynamics")
    workbench.accept(project, doubts_of(project)[0])
    assert not project.unusable and len(project.points["SBP"].crop(37, 52)) > 15
    project.run("hemodynamics")
    assert_same_results(project, reopened := sigman.open(project.save(tmp_path / "p")))
    reopened.revert(reopened.corrections[0])
    assert not len(reopened.points["SBP"].crop(37, 52))
    with pytest.raises(sigman.SigmanError, match="No unusable stretch"):
        reopened.accept_stretch(70, 80)


def test_beats_in_a_noisy_ecg_are_held_back_until_the_stretch_is_accepted(tmp_path):
    signal = ecg(BEATS)
    noise = np.random.default_rng(3).normal(size=len(signal)) * (np.abs(signal.times - 45) < 10)
    project = sigman.open(analyse(ECG=plus(signal, noise)).save(tmp_path / "p"))
    assert (
        not len(project.points["R"].crop(38, 52))
        and "only noise" in project.tables["Markers"]["note"][1]
    )
    project.accept_stretch(30, 60, signal="ECG")
    assert len(project.points["RR"].crop(38, 52)) > 10


@pytest.mark.parametrize("seconds", [0.5, 1, 4, -2])
def test_a_late_pressure_is_moved_by_a_step_that_a_recipe_does_not_freeze(clean, seconds, tmp_path):
    project = analyse(ECG=ecg(BEATS), BP=pressure(BEATS).shifted(seconds))
    assert project.origin("BP aligned").procedure == "align_pressure"
    assert any(f"about {abs(seconds):.1f} s" in note for note in project.notes)
    np.testing.assert_array_equal(project.beats()["SBP"][1:-1], clean.beats()["SBP"][1:-1])
    other = project_of(ECG=ecg(BEATS), BP=pressure(BEATS))
    other.run(project.export(tmp_path / "late.toml")[0])
    np.testing.assert_array_equal(other.beats()["SBP"], clean.beats()["SBP"])


def test_an_exclusion_moves_with_a_pressure_that_is_aligned():
    project = project_of(ECG=ecg(BEATS), BP=pressure(BEATS).shifted(4))
    project.exclude(44, 46, signal="BP")
    project.run("hemodynamics")
    assert (
        39
        < np.mean([t for t, why in project.points["SBP"].missing.items() if why == "excluded"])
        < 42
    )


def test_a_pressure_that_the_user_has_shifted_is_left_alone():
    project = project_of(ECG=ecg(BEATS), BP=pressure(BEATS))
    project.run("shift", signal="BP", seconds=1)
    project.run("hemodynamics")
    assert project.points["Foot"].on == "BP shifted"
    assert any("may be joined to the wrong beats" in note for note in project.notes)


def test_the_delay_of_a_paced_rhythm_cannot_be_told():
    paced = beat_times(swing=0)
    project = analyse(ECG=ecg(paced), BP=pressure(paced).shifted(1))
    assert len(project.waveforms) == 2
    assert any("cannot be told, as the rhythm is too even" in note for note in project.notes)


def test_implausible_results_name_their_likely_cause(analysed):
    analysed.set_subject(electrode_distance_cm=9)
    assert "SV_Kubicek: an electrode distance of 9 cm" in analysed.tables["Markers"]["note"][0]
    assert "inches" in analysed.tables["Impact"]["note"][1]
    signal = pressure(BEATS)
    in_kpa = analyse(ECG=ecg(BEATS), BP=signal.with_values(signal.values / 7.5))
    assert 12 < in_kpa.tables["Markers"]["SBP"][0] < 20
    assert any("median SBP" in note and "kPa" in note for note in in_kpa.notes)


def test_impact_names_its_baseline_and_repeats_the_baselines_note(analysed):
    assert set(analysed.tables["Impact"]["baseline"]) == {"Rest, at 8 s"}
    analysed.exclude(7, 10.5, signal="Pressure")
    assert "in the baseline, SBP, DBP, MAP" in analysed.tables["Impact"]["note"][2]
    analysed.run("impact_factors", baseline_range=(12, 25))
    assert analysed.tables["Impact"].loc[2, ["baseline", "note"]].tolist() == ["12 to 25 s", ""]


def test_the_console_the_workbook_and_a_batch_say_what_needs_a_look(clean, tmp_path):
    with_values(clean, "BP", cuff_off).save(tmp_path / "spoilt")
    with_values(clean, "BP", lambda *_: None).save(tmp_path / "clean")
    done = command("run", "hemodynamics", "spoilt.sigman", "--out", "one.xlsx", cwd=tmp_path)
    assert "Sound beats: ECG 100 %, BP 7" in done.stdout and "with a note: 1 of 3" in done.stdout
    book = openpyxl.load_workbook(tmp_path / "one.xlsx")
    headings, *rows = book["Markers"].iter_rows()
    shaded = [
        {h.value for h, c in zip(headings, row, strict=True) if c.fill.fill_type} for row in rows
    ]
    assert (
        {"SBP (mmHg)", "MAP n", "note"} <= shaded[1]
        and "HR (bpm)" not in shaded[1]
        and not shaded[0]
    )
    assert {row[-2] for row in book["Beats"].values} == {"state", "sound", "incomplete"}
    assert book["Quality"]["A3"].value == "BP"
    files = ("clean.sigman", "spoilt.sigman")
    done = command(
        "batch", "hemodynamics", *files, "--out", "all.xlsx", "--jobs", "1", cwd=tmp_path
    )
    assert "1 needs a look, as the sheet Subjects says: spoilt" in done.stdout
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    assert [round(row[-2], -1) for row in list(book["Subjects"].values)[1:]] in (
        [100, 70],
        [100, 80],
    )
    assert [bool(row[-1]) for row in book["Long"].values] == [True] + [False] * 4 + [True, False]
