import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import sigman
from sigman.formats.writing import write_recording
from tests.support import command, project_of

RESOLUTIONS = {"edf": 1e-4, "hea": 1e-7, "mat": 0, "csv": 1e-10}


@settings(max_examples=25, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@pytest.mark.parametrize("ending", RESOLUTIONS)
@given(
    rates=st.lists(st.sampled_from([62.5, 125, 250, 1000]), min_size=1, max_size=3),
    size=st.sampled_from([1e-3, 1, 5e3]),
    gap=st.booleans(),
    label=st.sampled_from(["H30", "=1+1", "ściśnij; 30,5 %", 'a "b"', "12"]),
    decimal=st.sampled_from(".,"),
)
def test_what_is_written_reads_back(tmp_path_factory, ending, rates, size, gap, label, decimal):
    random, signals = np.random.default_rng(0), {}
    for number, rate in enumerate(rates):
        values = size * random.normal(1, 1, round(4 * rate))
        values[50 : 50 + 20 * gap] = np.nan
        signals[f"Lead {number}"] = sigman.Waveform(
            values, rate, unit=["mV", "ohm/s", "µV"][number]
        )
    project = project_of(
        **signals, Events=sigman.PointSet([0, 1.25], labels=["start", label], role="marker")
    )
    recording = sigman.Recording(waveforms=dict(project.waveforms), points=dict(project.points))
    read = sigman.open(
        *write_recording(recording, tmp_path_factory.mktemp("w") / f"a.{ending}", decimal=decimal)
    )
    for name, signal in signals.items():
        other = read.waveforms[name]
        assert (other.rate, other.start, other.unit) == (signal.rate, 0, signal.unit)
        np.testing.assert_allclose(
            other.values, signal.values, rtol=0, atol=8 * size * RESOLUTIONS[ending]
        )
    assert read.points["Events"].labels == ["start", label]
    np.testing.assert_allclose(read.points["Events"].times, [0, 1.25], atol=1.1e-4)


@pytest.mark.parametrize("ending", RESOLUTIONS)
def test_a_tab_or_a_line_break_in_a_label_loses_no_marker(tmp_path, ending):
    markers = sigman.PointSet([1, 2, 3], labels=["a\tb", "c\r\nd", "e\nf"], role="marker")
    signal = sigman.Waveform(np.sin(np.arange(400)), 100)
    recording = sigman.Recording(waveforms={"x": signal}, points={"Events": markers})
    read = sigman.open(*write_recording(recording, tmp_path / f"a.{ending}")).points["Events"]
    assert [label.split() for label in read.labels] == [["a", "b"], ["c", "d"], ["e", "f"]]
    np.testing.assert_allclose(read.times, [1, 2, 3])


@pytest.mark.parametrize("ending", ["dat", "hea", "mat", "csv"])
def test_convert_keeps_an_odd_rate_and_a_start_before_zero(tmp_path, ending):
    signal = sigman.Waveform(np.sin(np.arange(999)), 200.4, start=-4)
    assert (
        command(
            "convert", project_of(x=signal).save(tmp_path / "a"), "--out", tmp_path / f"x.{ending}"
        ).returncode
        == 0
    )
    other = sigman.open(tmp_path / f"x.{ending}").waveforms["x"]
    assert (other.rate, other.start) == pytest.approx((200.4, -4))
    np.testing.assert_allclose(other.values, signal.values, atol=1e-8)


@pytest.mark.parametrize("level", [0, 3e-5, -3e-5, 1.1e-4, -1.1e-4, 0.5, -120])
@pytest.mark.parametrize("size", [0, 1e-5, 1])
def test_edf_holds_values_at_and_near_zero(tmp_path, level, size):
    values = level + size * np.linspace(0, 1, 100)
    recording = sigman.Recording(waveforms={"x": sigman.Waveform(values, 100)})
    read = sigman.open(*write_recording(recording, tmp_path / "a.edf"))
    np.testing.assert_allclose(read.waveforms["x"].values, values, atol=1e-7 + size * 2e-5)


@pytest.mark.parametrize("ending", ["edf", "hea", "mat", "csv", "dat", "sigman"])
def test_bare_file_names_work(tmp_path, monkeypatch, ending):
    monkeypatch.chdir(tmp_path)
    project_of(x=sigman.Waveform(np.sin(np.arange(500)), 250)).save("a.sigman")
    assert command("convert", "a.sigman", "--out", f"x.{ending}").returncode == 0
    assert len(sigman.open(f"x.{ending}").waveforms["x"]) == 500


def test_no_companion_file_replaces_an_input(tmp_path):
    source = tmp_path / "ECG.dat"
    source.write_text(text := "0 1\n0.01 2\n0.02 3\n", "utf-8")
    done = command("convert", source, "--out", tmp_path / "ECG.hea")
    assert "ECG.dat" in done.stderr and source.read_text("utf-8") == text
    assert command("convert", source, "--out", tmp_path / "a.hea").returncode == 0
    assert (
        "would be lost"
        in command("convert", tmp_path / "a.dat", "--out", tmp_path / "a.hea").stderr
    )


def test_out_replaces_no_project_with_corrections(analysed, tmp_path):
    source = project_of(x=sigman.Waveform(np.ones(9), 10)).save(tmp_path / "a")
    analysed.exclude(3, 4)
    kept = analysed.save(tmp_path / "b")
    assert "corrections of its own" in command("convert", source, "--out", kept).stderr
    assert command("run", "hrv", kept, "--out", kept).returncode == 0
    assert len(sigman.open(kept).exclusions) == 1


@pytest.mark.parametrize("ending", ["csv", "dat", "edf", "hea"])
def test_a_format_that_would_hold_nothing_is_refused(tmp_path, ending):
    comments = sigman.PointSet([1.0], labels=["cough"], role="comment")
    with pytest.raises(
        sigman.SigmanError, match=r"no phases, comments or segments|needs a waveform"
    ):
        write_recording(sigman.Recording(points={"Comments": comments}), tmp_path / f"a.{ending}")
    assert not list(tmp_path.iterdir())
