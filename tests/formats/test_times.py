"""Which column is the time, in which unit, and how files are lined up."""

import numpy as np
import pytest
from scipy.io import savemat

import sigman
from sigman.formats.writing import write_recording

N = np.arange(200)
WAVE = np.round(np.sin(N / 7), 4)


@pytest.fixture
def table(tmp_path):
    def written(heading, *columns, name="a.csv"):
        lines = [heading, *(";".join(map(str, row)) for row in zip(*columns, strict=True))]
        (tmp_path / name).write_text("\n".join([*lines, ""]), encoding="utf-8")
        return tmp_path / name

    return written


@pytest.mark.parametrize("name", ["Min", "S", "T", "T (°C)"])
@pytest.mark.parametrize("values", [80 + WAVE, 36.5 + N / 100])
def test_a_data_column_with_a_name_like_a_time_is_data(table, name, values):
    times = np.round(0.8 * N + WAVE / 5 + 1, 3)
    points = sigman.open(table(f"Czas pomiaru [s];{name}", times, values)).points
    np.testing.assert_array_equal(next(iter(points.values())).times, times)


def test_a_temperature_is_no_time(table):
    project = sigman.open(table("ECG (mV);T (°C)", WAVE, 36.5 + N / 100), rate=250)
    assert {name: each.rate for name, each in project.waveforms.items()} == {"ECG": 250, "T": 250}


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("minuty", 60),
        ("milisekundy", 1e-3),
        ("godz.", 3600),
        ("hours", 3600),
        ("µs", 1e-6),
        ("sek", 1),
    ],
)
def test_a_time_unit_as_people_spell_it(table, unit, size):
    project = sigman.open(table(f"Čas [{unit}];EKG", N / 100 / size, WAVE))
    assert project.waveforms["EKG"].rate == pytest.approx(100)


def test_an_unknown_time_unit_and_excels_dates_are_asked_for(table):
    with pytest.raises(sigman.SigmanError, match="with time_unit="):
        sigman.open(table("Time [ticks];ECG", N / 100, WAVE))
    path = table("Time;HR", np.round(45352.4 + N / 86400, 8), WAVE)
    with pytest.raises(sigman.SigmanError, match="with time_unit="):
        sigman.open(path)
    signal = sigman.open(path, time_unit="day").waveforms["HR"]
    assert (signal.start, signal.rate) == pytest.approx((0, 1), abs=1e-4)


def test_only_a_sampling_rate_above_the_table_is_taken(table):
    with pytest.raises(sigman.SigmanError, match="with rate="):
        sigman.open(table("Pulse rate: 72\nECG;BP", WAVE, WAVE))
    path = table("Baud rate: 9600\nSampling rate: 250 Hz\nECG;BP", WAVE, WAVE)
    assert sigman.open(path).waveforms["ECG"].rate == 250


def test_each_channel_may_have_its_own_times(table):
    project = sigman.open(table("Time (s);ECG;Time (s);BP", N / 500, WAVE, N / 100, WAVE))
    assert {name: each.rate for name, each in project.waveforms.items()} == {"ECG": 500, "BP": 100}


def test_times_coarser_than_the_samples_need_the_rate(table):
    path = table("Time;ECG", [f"10:00:{n // 20:02}" for n in N], WAVE)
    with pytest.raises(sigman.SigmanError, match="with rate="):
        sigman.open(path)
    np.testing.assert_array_equal(sigman.open(path, rate=20).waveforms["ECG"].values, WAVE)


@pytest.mark.parametrize(
    ("minute", "marker"),
    [("00:59", "01:00:02"), ("23:59", "00:00:02"), ("00:10", "00:11:02"), ("10:00", "00:00:07")],
)
def test_a_marker_file_lines_up_around_midnight(table, minute, marker):
    signal = table("Time;ECG", [f"{minute}:{55 + n / 50:05.2f}" for n in N], WAVE)
    project = sigman.open(signal, table("Time;Event", [marker] * 2, ["a", "b"], name="b.csv"))
    assert project.points["Events"].times[0] - project.waveforms["ECG"].start == pytest.approx(7)


def test_edf_files_line_up_by_their_start_times(tmp_path):
    for name, start in (("a", b"10.00.00"), ("b", b"10.05.00")):
        recording = sigman.Recording(waveforms={name: sigman.Waveform(WAVE, 100)})
        content = write_recording(recording, tmp_path / f"{name}.edf")[0].read_bytes()
        (tmp_path / f"{name}.edf").write_bytes(content[:176] + start + content[184:])
    assert [each.start for each in sigman.open(tmp_path).waveforms.values()] == [0, 300]


@pytest.mark.parametrize(
    ("variables", "options", "expected"),
    [
        ({"Fs": 500, "time": N / 500 + 10 * (N >= 100)}, {}, (500, 0, 10.4)),
        ({"Fs": 500, "t": 5000 + 2 * N}, {}, (500, 5, 5.4)),
        ({"Fs": 500, "t": 1 + N}, {}, (500, 0, 0.4)),
        ({"fs": 1000, "fs_bp": 250}, {}, (250, 0, 0.8)),
        ({"freq": 50}, {"rate": 500}, (500, 0, 0.4)),
        ({"fs": 500, "T": 36 + WAVE}, {}, (500, 0, 0.4)),
    ],
)
def test_matlab_rates_and_times(tmp_path, variables, options, expected):
    savemat(tmp_path / "a.mat", {"bp": WAVE, **variables})
    signal = sigman.open(tmp_path / "a.mat", **options).waveforms["bp"]
    assert (signal.rate, signal.start, signal.end) == pytest.approx(expected)


def test_a_blank_in_labcharts_first_row_shifts_no_channel(tmp_path):
    rows = "".join(f"{n / 100}\t{WAVE[n]}\t{90 if n else ''}\n" for n in N)
    (tmp_path / "a.txt").write_text(f"Interval=\t0.01 s\nChannelTitle=\tECG\tBP\n{rows}", "utf-8")
    np.testing.assert_array_equal(sigman.open(tmp_path / "a.txt").waveforms["ECG"].values, WAVE)


def test_a_labview_comment_keeps_its_time_and_text(tmp_path):
    rows = "".join(f"\t{WAVE[n]}" + "\tgrip 1,5 kg" * (n == 20) + "\n" for n in range(200))
    head = "LabVIEW Measurement\t\nX0\t5\t\nDelta_X\t0.01\t\nX_Value\tECG\tComment\n"
    (tmp_path / "a.lvm").write_text(head + rows, "utf-8")
    events = sigman.open(tmp_path / "a.lvm").points["Events"]
    assert (events.times[0], events.labels) == (pytest.approx(5.2), ["grip 1,5 kg"])


def test_markers_named_by_numbers_stay_markers(table):
    project = sigman.open(table("time (s);label", [0, 10, 20, 30], [0, 30, 30, 90]))
    assert project.points["Events"].labels == ["0", "30", "30", "90"]


@pytest.mark.parametrize(("rate", "digits"), [(100, 2), (250, 3), (25, 2)])
def test_a_clock_time_with_a_fourth_part(table, rate, digits):
    per_row = 4 if digits == 3 else 1  # thousandths, or else hundredths and frames
    stamps = [f"09:00:{n // rate:02}:{n % rate * per_row:0{digits}}" for n in N]
    assert sigman.open(table("Time;ECG", stamps, WAVE)).waveforms["ECG"].rate == rate


@pytest.mark.parametrize("first", [0, 3])
def test_times_that_may_be_minutes_are_asked_about(table, first):
    path = table("", [f"{first + n / 15000:g}" for n in N], WAVE)
    with pytest.raises(sigman.SigmanError, match="minutes give 250 Hz"):
        sigman.open(path)
    for answer in ({"time_unit": "min"}, {"rate": 250}):
        signal = sigman.open(path, **answer).waveforms["a"]
        assert (signal.rate, signal.start) == pytest.approx((250, 60 * first))


def test_a_rate_corrects_a_files_own_and_its_markers_move_along(tmp_path):
    signals = {"ECG": sigman.Waveform(WAVE, 100), "BP": sigman.Waveform(WAVE[:100], 50)}
    markers = {"Events": sigman.PointSet([1], labels=["grip"], role="marker")}
    path = write_recording(sigman.Recording(waveforms=signals, points=markers), tmp_path / "a.edf")
    project = sigman.open(*path, rate=200)
    assert [each.rate for each in project.waveforms.values()] == [200, 100]
    assert list(project.points["Events"].times) == [0.5] and "100 Hz" in project.notes[0]
    assert not sigman.open(*path, rate=50).notes


def test_a_rate_for_one_file_leaves_the_others_alone(table):
    files = table("ECG", WAVE), table("Time (s);BP", N / 100, WAVE, name="b.csv")
    assert [each.rate for each in sigman.open(*files, rate=500).waveforms.values()] == [500, 100]
