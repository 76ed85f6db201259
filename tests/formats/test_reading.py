import contextlib

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import sigman
from tests.formats import samples
from tests.formats.samples import FILES, VALUES, rows


def assert_is_the_ecg(project):
    signal = next(iter(project.waveforms.values()))
    assert (signal.rate, signal.start) == pytest.approx((100, 0))
    np.testing.assert_array_equal(signal.values, VALUES)


@pytest.mark.parametrize("name", FILES)
def test_each_layout_is_known_by_its_content(opened, name):
    assert_is_the_ecg(opened(FILES[name], "no ending"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ","), ("|", ".")])
@pytest.mark.parametrize("end", ["\n", "\r", "\r\r\n"])
def test_a_table_as_people_save_it(opened, encoding, separator, mark, end):
    text = (
        f"Próba 3\r\n\r\nCZAS{separator}Ciśnienie\r\ns{separator}mmHg\r\n"
        + rows("{t}~{v}")
        + "\r\n~\r\n"
    )
    project = opened(
        text.replace(".", mark).replace("~", separator).replace("\r\n", end).encode(encoding)
    )
    assert_is_the_ecg(project)
    assert (project.waveforms["Ciśnienie"].unit, project.waveforms["Ciśnienie"].role) == (
        "mmHg",
        "pressure",
    )


@pytest.mark.parametrize(
    "spelling", ["10:00:00.{:02}", "2024-03-01T10:00:00.{:02}0", "1.03.2024 10:00:00,{:02}"]
)
def test_clock_times(opened, spelling):
    assert_is_the_ecg(
        opened("time;ECG\n" + "".join(f"{spelling.format(n)};{v}\n" for n, v in enumerate(VALUES)))
    )


def test_a_worksheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["A title"], [], ["t [ms]", "ECG"], *zip(range(0, 400, 10), VALUES, strict=True)):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert_is_the_ecg(sigman.open(tmp_path / "a.xlsx"))


def test_a_hole_is_a_gap_a_blank_is_not_zero_and_uneven_rows_are_points(opened):
    lines = rows("{t},{v}").splitlines()
    values = (
        opened("\n".join(["time,x", *lines[:9], "0.09,", *lines[10:20], *lines[25:]]))
        .waveforms["x"]
        .values
    )
    assert list(np.flatnonzero(np.isnan(values))) == [9, 20, 21, 22, 23, 24]
    assert list(opened("time,SBP\n0.9,120\n1.7,122\n2.8,119\n").points["SBP"].times) == [
        0.9,
        1.7,
        2.8,
    ]


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("ECG\n1.5\n2.5\n0.5\n", "--rate", {"rate": 5}),
        (
            "t\tx\n0\t1,234\n1\t2,345\n2\t1,456\n",
            "--decimal",
            {"decimal": "comma", "time_unit": "s"},
        ),
    ],
)
def test_what_cannot_be_known_is_asked(opened, text, option, answer):
    with pytest.raises(sigman.SigmanError, match=option):
        opened(text)
    assert next(iter(opened(text, **answer).waveforms.values())).values.max() < 3


def test_a_pause_of_days_takes_no_memory(opened):
    block = rows("{t}\t{v}").replace(".", ",")
    project = opened(
        samples.LABCHART.format("44658,5")
        + block
        + samples.LABCHART.format("44688,5")
        + block.replace("1,5\r", "1,5\t#* a #1 b \r", 1)
    )
    assert [(part.start, len(part)) for part in project.waveforms["ECG"].blocks()] == [
        (0, 40),
        (30 * 86400, 40),
    ]
    assert project.points["Events"].labels == ["a", "b"]


def test_notes_beside_a_matlab_file_give_its_rate_and_markers(opened, tmp_path):
    (tmp_path / "p.txt").write_text(
        "Name: x\nSampling rate:  500\n11:28:37  0,0260  cbi\n", encoding="utf-8"
    )
    project = opened(samples.matlab({"CH1": VALUES}), "p.mat")
    assert project.waveforms["CH1"].rate == 500 and project.points["Events"].labels == ["cbi"]


def test_a_raw_nova_folder(tmp_path):
    (tmp_path / "m ECG.csv").write_bytes(FILES["nova.csv"])
    (tmp_path / "m Markers.csv").write_text(
        samples.NOVA + "Time(sec);Label\n0.2;grip\n", encoding="utf-8"
    )
    project = sigman.open(tmp_path)
    assert_is_the_ecg(project)
    assert project.points["Events"].labels == ["grip"] and project.subject["age"] == 21


def test_a_lab_adds_a_reader(opened, plugin_folder):
    (plugin_folder / "lab.py").write_text(
        "import sigman\n@sigman.reader('.lab')\ndef lab(path):\n"
        "    signal = sigman.Waveform([v + 0.5 for v in path.read_bytes()], 100)\n"
        "    return sigman.Recording(waveforms={'ECG': signal})\n",
        encoding="utf-8",
    )
    assert_is_the_ecg(opened(bytes(range(40)), "a.LAB"))


def test_too_many_columns_are_refused(opened):
    with pytest.raises(sigman.SigmanError, match="at most 1024"):
        opened("\n".join([",".join(["1.5"] * 2000)] * 5), rate=1)


@settings(
    max_examples=600, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
@given(
    st.sampled_from(sorted(samples.TEXTS)),
    st.floats(0, 1),
    st.integers(0, 30),
    st.binary(max_size=3) | st.none(),
)
def test_a_cut_or_damaged_text_gives_data_or_a_message(opened, name, share, lost, patch):
    content, at = FILES[name], int(share * len(FILES[name]))
    with contextlib.suppress(sigman.SigmanError):
        project = opened(
            content[:at] + (b"" if patch is None else patch + content[at + lost :]), name
        )
        assert project.waveforms or project.points or project.tables


@pytest.mark.parametrize(
    "name",
    ["polygraphy/267Task1_RAW.acq", "formats/edf/short_psg.edf", "formats/wav/S19_ECG_rest_5s.wav"],
)
def test_a_cut_file_gives_what_is_whole_with_a_warning(opened, data, name):
    content = (data / name).read_bytes()
    cut, whole = opened(content[: len(content) // 3 + 1], "cut"), sigman.open(data / name)
    assert "cut short" in cut.notes[0]
    for own, signal in cut.waveforms.items():
        assert len(signal) > len(whole.waveforms[own]) / 4
        np.testing.assert_array_equal(signal.values, whole.waveforms[own].values[: len(signal)])


def test_odd_headings_and_cells(opened):
    body = rows("{t},{v},1")
    assert opened("time (s),ECG （mV）,x\ns,-,-\n" + body).waveforms["ECG"].unit == "mV"
    project = opened("time,ECG,x\nabout " + body)
    assert len(project.waveforms["ECG"]) == 39 and "'about 0.0'" in project.notes[0]
    with pytest.raises(sigman.SigmanError, match="texts such as"):
        opened("time,ECG\n" + rows("{t} s,{v}"), rate=100)
