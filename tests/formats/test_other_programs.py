"""Spike2, XDF, BrainVision, BIDS, OpenSignals and Polar."""

import gzip
import json
import sys

import numpy as np
import pytest

import sigman
from sigman.formats.recognising import parts_read
from tests.formats.building import smr, xdf, xdf_header
from tests.formats.samples import HRM, OPENSIGNALS, VALUES, VHDR, VMRK, rows

COUNTS = np.arange(40, dtype="<i2")
ECG = 1, "ECG", 1000, [(0, COUNTS)]


def test_spike2_channels_keep_their_rates_pauses_and_events(opened):
    paused = 1, "Tętno", 1000, [(0, COUNTS[:10]), (10_000, COUNTS[10:20]), (100_000, COUNTS[20:])]
    slow = 9, "Slow", 50_000, [(0, np.float32([1, 2]))]
    keys = 5, "Keyboard", 0, [(5000, np.int32([[5000, 74], [900_000, 75]]))]
    texts = 8, "Notes", 0, [(0, np.array([(100, 0, b"grip\0old")], "<i4,<i4,S8"))]
    project = opened(smr(ECG, paused, slow, keys, texts, (3, "Stim", 0, [(7, np.int32([7000]))])))
    signals, points = project.waveforms, project.points
    assert [(each.rate, each.unit) for each in signals.values()] == [(100, "bpm")] * 2 + [
        (2, "bpm")
    ]
    assert signals["ECG"].values == pytest.approx(VALUES)
    assert signals["Tętno"].at([0.19, 0.5, 1]) == pytest.approx([19.5, np.nan, 20.5], nan_ok=True)
    assert {name: (list(each.times), each.labels) for name, each in points.items()} == {
        "Keyboard": ([0.05, 9], ["J", "K"]),
        "Notes": ([0.001], ["grip"]),
        "Stim": ([0.07], ["Stim"]),
    }
    assert {each.role for each in points.values()} == {"marker"} and not project.notes


@pytest.mark.parametrize("first", [0, 1])
def test_spike2_channels_may_pause_at_different_times(opened, first):
    paused = 1, "BP", 1000, [(0, COUNTS[:20]), (100_000, COUNTS[20:])]
    assert opened(smr(*[ECG, paused, ECG][first : first + 2])).waveforms["BP"].end == 1.2


def test_a_cut_spike2_file_is_not_filled_up_and_spikes_are_told_of(opened):
    spikes = 6, "Unit", 4, [(0, np.int32([[5, 1, 0, 0]]))]
    project = opened(smr(spikes, ECG)[:-21])
    assert project.waveforms["ECG"].values == pytest.approx(VALUES[:29])
    assert "'Unit'" in project.notes[0] and "cut short" in project.notes[1]


@pytest.mark.parametrize(
    ("content", "library"), [(smr(ECG), "neo"), (xdf(), "pyxdf")], ids=["smr", "xdf"]
)
def test_a_missing_library_is_named_with_how_to_get_it(opened, monkeypatch, content, library):
    for module in (library, "neo.rawio.spike2rawio"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(sigman.SigmanError, match=f"pip install {library}$"):
        opened(content)


def stream(times, rate=100):
    described = "<label>ECG</label><unit>microvolts</unit>"
    return xdf_header("Amplifier", rate, described=described), times, np.arange(len(times))


def test_xdf_streams_share_one_axis_and_a_short_pause_is_a_gap(opened):
    times = 500 + np.arange(600) / 100 + 0.5 * (np.arange(600) >= 300)
    markers = xdf_header("Task", 0, "string"), [499, 504], ["start", "ściśnij"]
    project = opened(xdf(stream(times), markers, (xdf_header("RR", 0), [501, 502], [800, 810])))
    ecg = project.waveforms["ECG"]
    assert (ecg.rate, ecg.start, ecg.unit) == (100, pytest.approx(1), "µV")
    assert ecg.at([3.99, 4.2, 4.5]) == pytest.approx([299, np.nan, 300], nan_ok=True)
    events = project.points["Events"]
    assert (list(events.times), events.labels) == ([0, 5], ["start", "ściśnij"])
    assert list(project.points["RR"].values) == [800, 810] and "pauses" in project.notes[0]


def test_xdf_times_give_the_rate_and_late_packets_are_no_pause(opened):
    project = opened(xdf(stream(np.arange(2000) / 98)))
    assert project.waveforms["ECG"].rate == pytest.approx(98) and "98 Hz" in project.notes[0]
    project = opened(xdf(stream(np.arange(2000) // 25 / 4)))
    assert list(project.waveforms["ECG"].values) == list(range(2000))
    assert project.waveforms["ECG"].rate == 100 and "unsteady" in project.notes[0]


def test_a_cut_xdf_file_invents_no_sample(opened):
    project = opened(xdf(stream(np.arange(60) / 100))[:-2])
    assert list(project.waveforms["ECG"].values) == list(range(40))
    assert len(project.notes) == 1 and "cut short" in project.notes[0]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250"])
@pytest.mark.parametrize("layout", ["MULTIPLEXED", "VECTORIZED"])
@pytest.mark.parametrize(
    ("kind", "dtype"),
    [("INT_16", "<i2"), ("IEEE_FLOAT_32", "<f4"), ("UINT_16\nUseBigEndianOrder=YES", ">u2")],
)
def test_brainvision_under_new_names(opened, tmp_path, encoding, layout, kind, dtype):
    samples = np.array([2 * VALUES, COUNTS], dtype)
    (tmp_path / "b.eeg").write_bytes(samples.tobytes("F" if layout == "MULTIPLEXED" else "C"))
    (tmp_path / "b.vmrk").write_text(VMRK, "ascii")
    header = VHDR.replace("INT_16", kind).replace("MULTIPLEXED", layout)
    project = opened(header.encode(encoding), "b.vhdr")
    ecg, events = project.waveforms["ECG"], project.points["Events"]
    assert (ecg.unit, project.waveforms["Tętno, ucho"].unit) == ("µV", "mV")
    assert events.labels == ["load=30", "S  1"] and events.times == pytest.approx([0.1, 5.1])
    assert ecg.at(events.times) == pytest.approx([10.5, 30.5])
    assert list(sigman.open(tmp_path / "b.eeg").waveforms) == list(project.waveforms)
    assert len(parts_read(tmp_path)) == 3


def test_brainvision_says_which_file_is_missing_or_cut(opened, tmp_path):
    with pytest.raises(sigman.SigmanError, match=r"needs a\.eeg"):
        opened(VHDR, "a.vhdr")
    (tmp_path / "a.eeg").write_bytes(COUNTS.tobytes()[:-1])
    project = opened(VHDR, "a.vhdr")
    assert len(project.waveforms["ECG"]) == 19
    assert "cut short" in project.notes[0] and "markers are missing" in project.notes[1]


def test_bids_descriptions_are_inherited_from_the_folders_above(opened, tmp_path):
    (tmp_path / "sub-1" / "func").mkdir(parents=True)
    for name, told in {
        "task-a_physio": {"Columns": ["ecg", "trigger"], "SamplingFrequency": 1, "StartTime": -2},
        "sub-1/sub-1_task-a_physio": {"SamplingFrequency": 100, "ecg": {"Units": "mV"}},
        "sub-1/sub-1_task-b_physio": {"SamplingFrequency": 7},
    }.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(told), "utf-8-sig")
    name = "sub-1/func/sub-1_task-a_run-1_physio.tsv.gz"
    signals = opened(
        gzip.compress(rows("{v}\t0").replace("\n1.5", "\nn/a").encode()), name
    ).waveforms
    assert (signals["ecg"].rate, signals["ecg"].start, signals["ecg"].unit) == (100, -2, "mV")
    np.testing.assert_equal(signals["ecg"].values[:3], [0.5, np.nan, 2.5])
    with pytest.raises(sigman.SigmanError, match="'Columns'"):
        opened(gzip.compress(rows("{v}").encode()), name)


def test_bids_without_its_description(opened):
    with pytest.raises(sigman.SigmanError, match=r"JSON.*with rate="):
        opened(rows("{v}\t0"), "sub-1_physio.tsv")
    project = opened(rows("{v}\t0"), "sub-1_physio.tsv", rate=50)
    assert list(project.waveforms["Column 1"].values) == list(VALUES) and "JSON" in project.notes[0]


def test_samples_that_opensignals_lost_are_gaps(opened):
    kept = [n for n in range(40) if n not in (15, 16, 17)]
    project = opened(OPENSIGNALS + "".join(f"{n % 16}\t{n}\t\n" for n in kept))
    np.testing.assert_equal(project.waveforms["ECG"].values[14:19], [14, *[np.nan] * 3, 18])
    assert "3 samples" in project.notes[0] and "counts" in project.notes[1]


def test_polar_gives_beats_and_laps_or_else_a_heart_rate(opened):
    project = opened(HRM)
    assert list(project.points["R"].times) == [0, 0.8, 1.65, 2.44] and not project.notes
    assert project.points["Events"].labels == ["Lap 1", "stand up"]
    assert list(opened(HRM[:-3]).points["R"].times) == [0, 0.8, 1.65]
    project = opened(HRM.replace("=238", "=5").replace("0\r\n", "\r\n"))
    assert list(project.waveforms["Heart rate"].values) == [80, 85, 79]
    assert "R" not in project.points and "no beats" in project.notes[0]
