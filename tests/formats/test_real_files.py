import datetime
import json

import numpy as np
import pytest

import sigman
from sigman.model import units

WITHOUT_A_RATE = ("inverted_ecg.mat", "cuff_with_arterial.mat")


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
            if p.role
            for t, label in zip(p.times, p.labels, strict=True)
        )
        if name.endswith(".acq"):
            assert events == sorted(
                (e["sample"] / told["base_rate_hz"], e["text"]) for e in told["events"]
            )
        elif told.get("events") and "blocks" not in told:
            assert events[: len(told["events"])] == [(float(e[0]), e[-1]) for e in told["events"]]
            assert len(events) == told.get("event_count", len(told["events"]))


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


def test_beatscope_markers_count_once_and_zero_is_missing(data):
    project = sigman.open(data / "finapres" / "beatscope" / "portapres_beats.txt")
    np.testing.assert_allclose(project.points["Events_monitor"].times, [314.54, 634.54], atol=0.006)
    assert len(project.points["HR_monitor"]) == 575
    project = sigman.open(data / "finapres" / "beatscope" / "easy_beats.Txt")
    assert len(project.points["Heart rate_monitor"]) == 3822
    assert project.points["Systolic Pressure_monitor"].values.min() > 0
