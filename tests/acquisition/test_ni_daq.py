import numpy as np
import pytest
from nidaqmx.constants import TerminalConfiguration
from nidaqmx.stream_readers import AnalogMultiChannelReader

import sigman
from sigman.acquisition.device import described_devices
from sigman.acquisition.recorder import Recorder
from tests.acquisition.stand_in import StandIn, sample

CHANNELS = (
    sigman.Channel(name="ECG", input="Dev1/ai0", range=5, terminal="rse"),
    sigman.Channel(name="P", input="Dev1/ai1", role="pressure", unit="mmHg", a=100, b=-2),
)


@pytest.fixture
def daq():
    yield (stand_in := StandIn())
    stand_in.server.stop(0).wait()


def recorder_for(daq):
    return Recorder(
        sigman.Setup(device="ni_daq", rate=3000, channels=CHANNELS, options={"server": daq.address})
    )


def recorded(daq, path, seconds):
    recorder = recorder_for(daq)
    recorder.record(path / "a.sigman", seconds=seconds)
    assert recorder.ended.wait(60)
    return recorder.stop()


def test_sample_for_sample_at_the_rounded_rate(daq, tmp_path, monkeypatch):
    read, layouts = AnalogMultiChannelReader.read_many_sample, set()

    def watched(self, data, count, timeout):
        layouts.add((data.flags.c_contiguous, data.dtype == np.float64, data.shape == (2, count)))
        return read(self, data, count, timeout)

    monkeypatch.setattr(AnalogMultiChannelReader, "read_many_sample", watched)
    signals, indices = recorded(daq, tmp_path, 1).waveforms, np.arange(3030)
    assert signals["ECG"].rate == 100_000 / 33 and layouts == {(True, True, True)}
    np.testing.assert_array_equal(signals["ECG"].values, sample(0, indices))
    np.testing.assert_array_equal(signals["P raw"].values, sample(1, indices))
    np.testing.assert_array_equal(signals["P"].values, 100 * sample(1, indices) - 2)
    first = daq.channels[0]
    assert (first.min_val, first.max_val, first.terminal_config_raw) == (
        -5,
        5,
        TerminalConfiguration.RSE.value,
    )


@pytest.mark.parametrize(
    ("code", "message"),
    [(-200279, "ran over"), (-200284, "in time"), (-88705, "stopped answering")],
)
def test_after_a_fault_it_goes_on_with_a_gap_of_the_true_length(daq, tmp_path, code, message):
    daq.faults[6] = code
    project = recorded(daq, tmp_path, 4)
    values = project.waveforms["ECG"].values
    ((first, stop),) = sigman.dsp.runs(np.isnan(values))
    np.testing.assert_array_equal(values[:first], sample(0, np.arange(first)))
    np.testing.assert_allclose(np.diff(values[stop:]), 1e-6)
    assert stop - first > 900 and abs(values[stop] * 1e6 - stop) < 600
    assert message in project.points["Gaps"].labels[0]


def test_a_server_that_goes_away_leaves_what_was_read(daq, tmp_path):
    recorder = recorder_for(daq)
    recorder.listeners.append(lambda start, _: start > 0.3 and daq.server.stop(0))
    recorder.record(tmp_path / "a.sigman", seconds=2)
    assert recorder.ended.wait(60) and len(recorder.stop().waveforms["ECG"]) > 900
    assert "does not answer" in recorder.problem


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        ("start", -50103, "Another program"),
        ("channel", -200220, "no such NI device"),
        ("channel", -200170, "no such input"),
        ("start", -200077, "range, terminal mode or rate"),
    ],
)
def test_a_refusal_says_what_to_do(daq, call, code, message):
    daq.refusals[call] = code, np.inf
    with pytest.raises(sigman.SigmanError, match=message):
        recorder_for(daq)


def test_devices_are_listed_with_what_they_support(daq):
    (line,), _ = described_devices(server=daq.address)["ni_daq"]
    assert line.startswith(
        "Dev1 (USB-6363, simulated): Dev1/ai0 to Dev1/ai1; ±5, ±10 V; rse, differential"
    )


def test_without_the_driver_it_says_what_to_install(monkeypatch):
    import nidaqmx

    def lacking():
        raise nidaqmx.errors.DaqNotFoundError("no driver")

    monkeypatch.setattr(nidaqmx.system.System, "local", lacking)
    assert "Install NI-DAQmx" in described_devices()["ni_daq"][1]
