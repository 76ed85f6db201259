import re

import numpy as np
import pytest

import sigman
from sigman.simulation import cuff_reading
from tests.support import project_of, with_values


def simulated(*pressures, **options):
    return project_of(**cuff_reading(*pressures, **options).waveforms)


def test_the_default_on_real_deflations(data):
    errors = {"smooth": [], "classic": []}
    inside = []
    for file in sorted((data / "cuff").glob("deflation_*")):
        project = sigman.open(file, roles={"Column 3": "cuff"})
        project.run("calibrate", signal="Column 3", a=400, b=40, unit="mmHg")
        for method, found in errors.items():
            project.run("cuff_oscillometric", method=method)
            reference = list(map(int, re.findall(r"(\d+)-(\d+)", file.name)[0]))
            found.append(project.tables["Cuff"][["SBP", "DBP"]].to_numpy()[0] - reference)
            if method == "smooth":
                row = project.tables["Cuff"].iloc[0]
                assert "nois" not in row["note"]
                inside += [
                    row[f"{n} low"] <= v <= row[f"{n} high"]
                    for n, v in zip(("SBP", "DBP"), reference, strict=True)
                ]
    assert sum(inside) == 19
    own = np.array(errors["smooth"])
    assert (
        own.shape == (10, 2)
        and (np.abs(own.mean(axis=0)) < 2).all()
        and (own.std(axis=0, ddof=1) < 5.5).all()
    )
    assert np.mean(own**2) < np.mean(np.square(errors["classic"]))


@pytest.mark.parametrize(("sbp", "dbp"), [(90, 60), (140, 90), (200, 120)])
@pytest.mark.parametrize("bpm", [45, 80, 150])
@pytest.mark.parametrize("band", ["auto", "40-80", "lowpass"])
def test_sounds_give_the_pressures_within_one_beats_fall(sbp, dbp, bpm, band):
    before_sbp, after_dbp = (sbp + 30) / 25 + 12, (sbp + 30) / 25 + 2.2 + (sbp + 30 - dbp) / 2.5
    project = simulated(
        sbp, dbp, bpm, hum=0.2, knocks=[before_sbp - 5, before_sbp, before_sbp + 6, after_dbp]
    )
    project.run("cuff_auscultatory", band=band)
    row = project.tables["Auscultation"].iloc[0]
    np.testing.assert_allclose(list(row[["SBP", "DBP"]]), [sbp, dbp], atol=2.5 * 60 / bpm)
    assert row["HR"] == pytest.approx(bpm, rel=0.02)


def test_no_sounds_give_no_reading():
    project = simulated(loudness=0, knocks=[20, 25, 31])
    assert "no run of sounds" in " ".join(project.run("cuff_auscultatory").notes)
    assert project.tables["Auscultation"][["SBP", "DBP"]].isna().all().all()


def test_an_auscultatory_gap_does_not_lower_sbp():
    project = with_values(
        simulated(180, 90),
        "Sound",
        lambda v, t: np.where((t > 26) & (t < 33), np.roll(v, 40_000), v),
    )
    assert "auscultatory gap" in " ".join(project.run("cuff_auscultatory").notes)
    assert project.tables["Auscultation"]["SBP"][0] == pytest.approx(180, abs=2.4)


def test_deleting_a_sound_or_moving_the_threshold_updates_the_reading():
    project = simulated()
    project.run("cuff_reading", keep_as_original=True)
    project.remove_point("Korotkoff", project.points["Korotkoff"].times[0])
    row = project.tables["Reading"].iloc[0]
    assert row["original"] - row["value"] == pytest.approx(2.5 * 60 / 64, abs=0.2)
    project.edit_step("Korotkoff", threshold=5)
    assert np.isnan(project.tables["Reading"]["value"][0])


@pytest.mark.parametrize(
    ("options", "note", "empty"),
    [({"above": -12}, "not pumped high enough", True), ({"fall": 6}, "too fast", False)],
)
def test_a_poor_deflation_is_named(options, note, empty):
    project = simulated(**options)
    project.run("cuff_reading")
    for name in ("Cuff", "Auscultation"):
        assert (
            note in project.tables[name]["note"][0]
            and np.isnan(project.tables[name]["SBP"][0]) == empty
        )


def test_a_cuff_without_pulses_gives_no_reading():
    times = np.arange(6000) / 100
    ramp = 170 - 2.4 * times + 0.1 * np.random.default_rng(0).normal(size=6000)
    project = project_of(Cuff=sigman.Waveform(ramp, 100, unit="mmHg", role="cuff"))
    project.run("cuff_oscillometric")
    assert project.tables["Cuff"][["SBP", "MAP", "DBP"]].isna().all().all()


def test_each_of_several_deflations_gets_a_row_and_the_hold_a_combined_dbp():
    parts = [
        cuff_reading(120, 80).waveforms["Cuff"],
        cuff_reading(140, 90, hold_s=30).waveforms["Cuff"],
    ]
    project = project_of(Cuff=parts[0].with_values(np.concatenate([part.values for part in parts])))
    project.run("cuff_phases")
    project.run("cuff_combined", systolic=120, mean_pressure=93)
    phases, combined = project.tables["Deflations"], project.tables["Combined"]
    np.testing.assert_allclose(phases["start"] - phases["hold_start"], [2, 31], atol=1)
    np.testing.assert_allclose(
        project.tables["Cuff"][["SBP", "DBP"]], [[120, 80], [140, 90]], atol=10
    )
    f = combined["f"][1]
    assert np.isnan(combined["DBP"][0]) and 0.25 < f < 0.55
    assert combined["DBP"][1] == pytest.approx((93 - f * 120) / (1 - f))


def test_without_a_cuff_channel_the_error_names_the_role(raw):
    with pytest.raises(sigman.SigmanError, match="role cuff"):
        raw.run("cuff_oscillometric")


@pytest.mark.parametrize(("at", "lost", "kept"), [(0, "SBP", "DBP"), (-1, "DBP", "SBP")])
def test_an_exclusion_over_the_first_or_last_sounds_empties_that_pressure(at, lost, kept):
    project = simulated(140, 80, 70)
    project.run("cuff_auscultatory")
    before, time = project.tables["Auscultation"].iloc[0], project.points["Korotkoff"].times[at]
    project.exclude(time - 3, time + 3)
    row = project.tables["Auscultation"].iloc[0]
    assert np.isnan(row[lost]) and "exclusion" in row["note"]
    assert row[kept] == pytest.approx(before[kept], abs=0.1)


@pytest.mark.parametrize(("seconds", "measured"), [(2, True), (6, False)])
def test_the_envelope_bridges_only_a_short_exclusion_and_says_so(seconds, measured):
    project = simulated(140, 80, 70)
    project.exclude(32, 32 + seconds)
    project.run("cuff_oscillometric")
    row = project.tables["Cuff"].iloc[0]
    assert np.isfinite(row["MAP"]) == measured
    assert "hides the pulses" in row["note"]


def test_a_cuff_that_stays_at_30_between_inflations_gives_each_reading():
    cuffs = [cuff_reading(*each, 70).waveforms["Cuff"] for each in ((140, 80), (115, 70))]
    rest = np.zeros(round(40 * cuffs[0].rate))
    values = np.concatenate([cuffs[0].values, rest, cuffs[1].values, rest])
    tables = []
    for floor in (0, 30):
        project = project_of(Cuff=cuffs[0].with_values(np.maximum(values, floor)))
        project.run("cuff_oscillometric")
        tables.append(project.tables["Cuff"][["SBP", "MAP", "DBP", "fall"]].to_numpy())
    assert np.isfinite(tables[0]).sum() == 8
    np.testing.assert_allclose(tables[1], tables[0], atol=0.5)
