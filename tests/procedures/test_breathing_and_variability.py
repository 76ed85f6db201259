"""Breaths, the fuller measures of variability, indices, and less than a full rig."""

import numpy as np
import pytest

import sigman
from sigman.simulation import Physiology, perform
from tests.support import project_of


def modulated(interval, pressure=None, seconds=600):
    times = [0.0]
    while times[-1] < seconds:
        times.append(times[-1] + interval(times[-1]) / 1000)
    items = {"R": sigman.PointSet(times, role="beat")}
    if pressure:
        items["SBP"] = sigman.PointSet(times, pressure(np.array(times)), beats=times, unit="mmHg")
    return project_of(**items)


def wave(hz, size, delay=0.0):
    return lambda time: size * np.sin(2 * np.pi * hz * (time - delay))


def virtual(task="rest", channels=("ECG", "Z"), **physiology):
    person = Physiology(jitter=0, baroreflex_gain=0, **physiology)
    project = sigman.Project()
    project.add_recording(
        perform([(task, 120, "")], channels=channels, rate=250, physiology=person).recording
    )
    return project


@pytest.mark.parametrize(("heart_rate", "swing"), [(64, 22), (85, 50)])
def test_the_impedance_gives_the_breathing_rate_and_a_known_rsa(heart_rate, swing):
    project = virtual(heart_rate=heart_rate, sinus_arrhythmia_ms=swing)
    assert not project.run("breaths").notes
    assert project.points["BR"].values.mean() == pytest.approx(15, abs=0.5)
    assert project.points["RSA"].values.mean() == pytest.approx(2 * swing, rel=0.1)
    breath = project.points["Breath"].times[10]
    project.remove_point("Breath", breath)
    assert project.points["BR"].crop(breath - 1, breath + 1).values == pytest.approx(7.5, abs=0.2)


def test_breathing_outside_the_hf_band_is_said_beside_the_hf_power():
    project = virtual("breathe")
    assert "outside the HF band" in project.run("breaths").notes[0]
    project.run("hrv")
    assert "HF, LF/HF, LFnu, HFnu: breathing at 6" in project.tables["HRV"]["note"][0]


def test_breaths_in_a_real_belt_are_as_many_as_neurokit2_finds(data):
    import neurokit2

    project = sigman.open(data / "autonomic" / "breathing_100Hz.csv", rate=100)
    project.run("breaths")
    theirs = (
        neurokit2.rsp_process(project.waveforms["RSP"].values.copy(), 100)[1]["RSP_Peaks"] / 100
    )
    own = project.points["Breath"].times
    assert abs(len(own) - len(theirs)) <= 0.05 * len(theirs)
    assert np.abs(own[:, None] - theirs).min(axis=0).max() < 0.5


def test_known_waves_give_their_bands_peaks_and_shares():
    waves = [wave(0.02, 50), wave(0.09, 40), wave(0.3, 20)]
    project = modulated(lambda time: 800 + sum(each(time) for each in waves))
    project.run("hrv")
    row = project.tables["HRV"].iloc[0]
    powers = row[["VLF", "LF", "HF", "total_power", "LFnu", "HFnu"]].tolist()
    assert powers == pytest.approx([1250, 800, 200, 2250, 80, 20], rel=0.05)
    assert row[["VLF_peak", "LF_peak", "HF_peak"]].tolist() == pytest.approx(
        [0.02, 0.09, 0.3], abs=0.002
    )
    project.run("hrv", lf_band=(0.04, 0.35), hf_band=(0.35, 0.55))
    assert project.tables["HRV"]["LF"][0] == pytest.approx(1000, rel=0.05)
    project.run("hrv", detrend="smoothness_priors")
    assert project.tables["HRV"]["VLF"][0] < 30 and project.tables["HRV"]["HF"][0] == pytest.approx(
        200, rel=0.05
    )
    assert project.figures["HRV plot"].panels[1].square


def test_ectopic_beats_are_left_out_or_filled_in():
    clean = modulated(lambda time: 800 + wave(0.1, 40)(time))
    times, labels = (
        clean.points["R"].times.copy(),
        np.full(len(clean.points["R"]), "", dtype=object),
    )
    times[20::40] -= 0.3
    labels[20::40] = "ectopic"
    project = project_of(R=sigman.PointSet(times, labels=labels, role="beat"))
    for how, used in (("leave_out", 95), ("interpolate", 100)):
        project.run("hrv", ectopic=how)
        row = project.tables["HRV"].iloc[0]
        assert row["used"] == pytest.approx(used, abs=0.5) and row["LF"] == pytest.approx(
            800, rel=0.08
        )
    assert row["interpolated"] == pytest.approx(5, abs=0.3)


@pytest.mark.filterwarnings("ignore")
def test_the_nonlinear_measures_agree_with_neurokit2():
    import neurokit2

    steps = np.random.default_rng(4).normal(size=900)
    intervals = 800 + 8 * np.convolve(steps, 0.8 ** np.arange(30))[:900] + 10 * steps[::-1]
    project = project_of(R=sigman.PointSet(np.cumsum([0, *intervals]) / 1000, role="beat"))
    project.run("hrv")
    row = project.tables["HRV"].iloc[0]
    tolerance = 0.2 * intervals.std(ddof=1)
    assert row["SampEn"] == pytest.approx(
        neurokit2.entropy_sample(intervals, dimension=2, tolerance=tolerance)[0], rel=0.005
    )
    for name, scales in (("DFA_alpha1", np.arange(4, 17)), ("DFA_alpha2", np.arange(17, 65))):
        assert row[name] == pytest.approx(
            neurokit2.fractal_dfa(intervals, scale=scales, overlap=False)[0], rel=0.005
        )
    theirs = neurokit2.hrv_time({"RRI": intervals, "RRI_Time": np.cumsum(intervals) / 1000})
    assert row["triangular_index"] == pytest.approx(theirs["HRV_HTI"][0], rel=0.005)


def test_known_waves_of_pressure_give_their_power():
    project = modulated(lambda _: 800, lambda time: 120 + wave(0.1, 6)(time) + wave(0.25, 2)(time))
    project.run("pressure_variability")
    row = project.tables["BPV"].iloc[0]
    assert row[["SBP_LF", "SBP_HF", "SBP_SD"]].tolist() == pytest.approx([18, 2, 20**0.5], rel=0.05)


@pytest.mark.parametrize("delay", [0.0, 1.5])
def test_the_transfer_function_gives_a_known_gain_and_delay(delay):
    waves = [(hz, 2) for hz in (0.055, 0.08, 0.1, 0.13, 0.18, 0.24, 0.3, 0.36)]

    def swing(time, late=0.0):
        return sum(wave(hz, size, late + 7 * hz**-0.5)(time) for hz, size in waves)

    project = modulated(lambda time: 900 + 8 * swing(time, delay), lambda time: 120 + swing(time))
    project.run("baroreflex")
    row = project.tables["Baroreflex"].iloc[0]
    assert row[["LF_gain", "HF_gain"]].tolist() == pytest.approx([8, 8], rel=0.05)
    assert row["LF_delay"] == pytest.approx(delay, abs=0.1)
    assert row["BEI"] > 0.95 if not delay else row["BEI"] < 0.5


def test_indices_follow_their_definitions_and_come_only_when_asked(analysed):
    assert "CI" not in analysed.points
    analysed.set_subject(height_cm=180, weight_kg=80)
    assert not analysed.run("indices").notes
    beat = analysed.beats().iloc[20]
    at_c = analysed.points["C"].crop(beat["time"], beat["time"] + 0.1).times[0]
    expected = {
        "CI": beat["CO"] / 2,
        "SVI": beat["SV_Kubicek"] / 2,
        "PEP/LVET": beat["PEP"] / beat["LVET"],
        "Heather": beat["C"] / (at_c - beat["Q"]),
        "RPP": beat["HR"] * beat["SBP"],
    }
    assert beat[list(expected)].to_dict() == pytest.approx(expected)
    rise = analysed.waveforms["Pressure"].crop(beat["Foot"], beat["Foot"] + 0.2).values
    assert beat["dP/dt max"] == pytest.approx(50 * (rise[10:] - rise[:-10]).max(), rel=0.1)
    assert "CI" in analysed.tables["Markers"]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("with_ecg", [True, False])
def test_a_ppg_gives_beats_and_arrival_times_and_never_a_pressure(analysed, sign, with_ecg):
    pulses = analysed.waveforms["Pressure"]
    project = project_of(PPG=pulses.with_values(sign * pulses.values / 100, unit="V", role="ppg"))
    if with_ecg:
        project.add("ECG", analysed.waveforms["ECG"])
    project.run("hemodynamics")
    beats = analysed.beats()
    assert project.points["HR"].values.mean() == pytest.approx(beats["HR"].mean(), abs=0.2)
    assert not {"SBP", "MAP"} & {
        ref.name for step in project.steps for ref in step.outputs.values()
    }
    if with_ecg:
        assert project.points["PAT"].values.mean() == pytest.approx(
            1000 * (beats["Foot"] - beats["R"]).mean(), abs=1
        )


def test_a_monitors_table_alone_gives_averages_and_impact_factors():
    times = np.delete(np.arange(0, 200, 0.8), [50, 51])
    later = times > 100

    def column(values, unit):
        return sigman.PointSet(times, values + 0 * times, unit=unit)

    project = project_of(
        fiSYS_monitor=column(150, "mmHg"),
        reSYS_monitor=column(120 + 12 * later, "mmHg"),
        reDIA_monitor=column(70, "mmHg"),
        reMAP_monitor=column(90 + 9 * later, "mmHg"),
        SV_monitor=column(80, "mL"),
        IBI_monitor=column(0.8, "s"),
        Events_monitor=sigman.PointSet([38, 150], labels=["Rest", "Grip"], role="marker"),
    )
    for _ in range(2):
        project.run("hemodynamics")
    assert project.tables["Markers"].loc[0, ["SBP", "HR", "CO"]].tolist() == pytest.approx(
        [120, 75, 6]
    )
    assert project.tables["Impact"].loc[1, ["p", "R"]].tolist() == pytest.approx([1.1, 1])


def test_real_lists_and_beat_tables_go_to_a_workbook(data, tmp_path):
    for path in (data / "formats" / "intervals").iterdir():
        (project := sigman.open(path)).run("hrv")
        assert project.tables["HRV"]["n"][0] > 900 and project.export(tmp_path / "a.xlsx")
    for path in (data / "finapres" / "beatscope").iterdir():
        (project := sigman.open(path)).run("hemodynamics")
        project.run("baroreflex")
        assert project.tables["Baroreflex"]["runs"][0] > 10 and "Impact" in project.tables
