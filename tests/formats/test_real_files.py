import collections
import datetime
import json

import numpy as np
import pytest
from neo.rawio import BrainVisionRawIO, Spike2RawIO

import sigman
from sigman.formats.role_guessing import guess_roles
from sigman.model import units

WITHOUT_A_RATE = ("inverted_ecg.mat", "cuff_with_arterial.mat", "breathing_100Hz.csv")


def check_channel(signal, expected, count=None):
    assert signal.rate == pytest.approx(expected["rate_hz"])
    assert units.factor(signal.unit, expected["unit"] or "") == 1
    assert (count or len(signal)) == expected["n"]
    np.testing.assert_allclose(signal.values[:3], expected["first3"], rtol=1e-5, atol=1e-8)


def check_blocks(project, blocks):
    def clock(text):
        return (
            datetime.datetime.fromisoformat(text)
            if "-" in text
            else datetime.datetime.strptime(text, "%m/%d/%Y %H:%M:%S.%f")
        )

    starts = [
        (clock(block["start"]) - clock(blocks[0]["start"])).total_seconds() for block in blocks
    ]
    np.testing.assert_allclose(project.points["Segments"].times, starts, atol=0.01)
    for block, start, end in zip(blocks, starts, [*starts[1:], np.inf], strict=True):
        for channel in block["channels"]:
            signal = project.waveforms[channel["name"]]
            part = signal.crop(start - 0.5 / signal.rate, min(end - 0.5 / signal.rate, signal.end))
            check_channel(part, channel, np.isfinite(part.values).sum())


def test_other_programs_files_hold_what_their_own_readers_find(data):
    expected = json.loads((data / "formats" / "expected.json").read_text("utf-8"))
    for name, told in expected.items():
        project = sigman.open(data / "formats" / name)
        channels = [c for c in told.get("channels", []) if "Decimated" not in c.get("group", "")]
        if "with_comments" in name:
            assert [list(project.points[c["name"]].values[:3]) for c in channels] == [
                c["first3"] for c in channels
            ]
        elif channels:
            for (own_name, signal), channel in zip(
                project.waveforms.items(), channels, strict=True
            ):
                assert own_name.startswith(channel["name"].strip()), name
                check_channel(signal, channel)
        if "blocks" in told:
            check_blocks(project, told["blocks"])
        events = sorted(
            (t, label)
            for p in project.points.values()
            if p.role and p.role != "phase"
            for t, label in zip(p.times, p.labels, strict=True)
        )
        if name.endswith(".acq"):
            assert events == sorted(
                (e["sample"] / told["base_rate_hz"], e["text"]) for e in told["events"]
            )
        elif told.get("events") and "blocks" not in told:
            assert events[: len(told["events"])] == [(float(e[0]), e[-1]) for e in told["events"]]
            assert len(events) == told.get("event_count", len(told["events"]))
            lasting = [(e[0], e[0] + e[1], e[2]) for e in told["events"] if len(e) == 3 and e[1]]
            assert [tuple(each) for each in project.phases[: len(lasting)]] == lasting


def test_every_recording_opens(data):
    files = [
        f
        for f in data.rglob("*.*")
        if f.suffix not in (".md", ".json", ".atr") and "labels" not in f.name
    ]
    assert len(files) > 100
    for file in files:
        project = sigman.open(file, rate=250 if file.name in WITHOUT_A_RATE else None)
        assert project.waveforms or project.points or project.tables, file


def test_spike2_holds_what_neo_finds(data):
    path = data / "formats" / "spike2" / "physiology.smr"
    project, other = sigman.open(path), Spike2RawIO(str(path), try_signal_grouping=False)
    other.parse_header()
    assert [each.rate for each in project.waveforms.values()] == [2000] * 5
    assert [len(each) for each in project.points.values()] == [10, 20, 5]
    assert project.waveforms["HR"].unit == "bpm" and not project.notes
    for at, signal in enumerate(project.waveforms.values()):
        counts = other.get_analogsignal_chunk(stream_index=at)
        values = other.rescale_signal_raw_to_float(counts, "float64", at)[:, 0]
        np.testing.assert_allclose(signal.values, values, rtol=1e-6, atol=1e-6)


def test_brainvision_holds_what_neo_finds(data):
    path = next((data / "formats" / "brainvision").glob("*.vhdr"))
    project, other = sigman.open(path.parent), BrainVisionRawIO(str(path))
    other.parse_header()
    values = other.rescale_signal_raw_to_float(other.get_analogsignal_chunk(), "float64")
    assert [each.rate for each in project.waveforms.values()] == [512] * 34
    np.testing.assert_allclose([each.values for each in project.waveforms.values()], values.T)
    assert len(project.points["Events"]) == 12 and project.points["Events"].times[0] == 141 / 512


def test_xdf_keeps_every_sample_and_tells_of_its_clock(data):
    project = sigman.open(data / "formats" / "xdf" / "clock_resets.xdf")
    counts = [np.isfinite(each.values).sum() for each in project.waveforms.values()]
    assert counts == [27815] * 8 and len(project.points["Events"]) == 175
    assert project.waveforms["BioSemi 1"].end == pytest.approx(573, abs=0.5)
    assert "states 100 Hz" in project.notes[0] and "pauses 1 time" in project.notes[1]


def test_bids_opensignals_and_intervals(data):
    folder = data / "formats"
    signals = sigman.open(folder / "bids" / "sub-01" / "func").waveforms.values()
    assert [(len(s), s.rate, s.role) for s in signals] == [
        (30600, 50, "ppg"),
        (30600, 50, "respiration"),
    ]
    ecg = sigman.open(folder / "opensignals" / "SampleECG.txt").waveforms["ECG"]
    assert (len(ecg), ecg.rate, ecg.role, ecg.values[0]) == (22350, 1000, "ecg", 496)
    beats = sigman.open(folder / "intervals" / "exercise_rri.hrm").points["R"]
    assert len(beats) == 4118 and beats.times[-1] == pytest.approx(2561.7, abs=1)
    path = folder / "intervals" / "rest_rri.txt"
    assert np.diff(sigman.open(path).points["R"].times) == pytest.approx(np.loadtxt(path) / 1000)


def test_without_their_names_no_real_pressure_is_an_ecg(data):
    paths = [*(data / "autonomic").rglob("*.hea"), *(data / "polygraphy").glob("*.acq")]
    found = collections.Counter()
    for signal in (each for path in paths for each in sigman.open(path).waveforms.values()):
        for start in range(0, 180, 20) if signal.role in ("ecg", "pressure") else ():
            bare = sigman.Waveform(signal.crop(start, start + 20).values, signal.rate)
            found[signal.role, guess_roles({"x": bare}, {})["x"]] += 1
    assert not found["pressure", "ecg"] and not found["ecg", "pressure"]
    assert all(found[role, role] > 4 * found[role, None] for role in ("ecg", "pressure"))


def test_beatscope_markers_count_once_and_zero_is_missing(data):
    project = sigman.open(data / "finapres" / "beatscope" / "portapres_beats.txt")
    np.testing.assert_allclose(project.points["Events_monitor"].times, [314.54, 634.54], atol=0.006)
    assert len(project.points["HR_monitor"]) == 575
    project = sigman.open(data / "finapres" / "beatscope" / "easy_beats.Txt")
    assert len(project.points["Heart rate_monitor"]) == 3822
    assert project.points["Systolic Pressure_monitor"].values.min() > 0
