import gzip

import numpy as np
import openpyxl
import pytest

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
        ("ECG\n1.5\n2.5\n0.5\n", "with rate=", {"rate": 5}),
        (
            "t\tx\n0\t1,234\n1\t2,345\n2\t1,456\n",
            "with decimal=",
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


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("label", ["Rest\nstart", 'a, "b"\n\n# c', "a\tb", "grip\n30 s"])
def test_a_quoted_cell_may_hold_line_breaks(opened, end, label):
    cell = '"' + label.replace('"', '""') + '"'
    text = f'"Time\n(s)",SBP,Marker,DBP\n1.0,120,,80\n1.9,121,{cell},81\n2.7,122,,82\n3.9,123,,83\n'
    project = opened(text.replace("\n", end))
    assert list(project.points["DBP"].values) == [80, 81, 82, 83] and not project.notes
    assert (project.points["Events"].labels, project.points["Events"].times[0]) == ([label], 1.9)


def test_ditto_marks_join_no_rows(opened):
    project = opened('time,SBP,note\n1.0,120,rest\n1.9,121,"\n2.7,122,"\n3.9,123,grip\n')
    assert list(project.points["SBP"].values) == [120, 121, 122, 123]


def test_a_line_break_in_a_table_of_subjects(tmp_path):
    (tmp_path / "s.csv").write_text('subject,note,height\ns01,"first\nvisit",180\n', "utf-8")
    table = sigman.read_table(tmp_path / "s.csv")
    assert (list(table["note"]), list(table["height"])) == (["first\nvisit"], [180])


@pytest.mark.parametrize("name", ["old.dat", "labchart.txt", "a.lvm", "nova.csv"])
def test_any_text_may_be_packed(opened, name):
    assert_is_the_ecg(opened(gzip.compress(FILES[name]), f"{name}.gz"))


def test_a_packed_table_that_is_cut_gives_its_whole_rows(opened):
    packed = gzip.compress(("t (s),x\n" + "".join(f"{n},{n * n}\n" for n in range(999))).encode())
    project = opened(packed[:-500], "a.csv.gz")
    values = project.waveforms["x"].values
    assert list(values) == [n * n for n in range(len(values))] and "cut short" in project.notes[0]


@pytest.mark.parametrize(
    ("name", "content", "way_out"),
    [
        ("a.adicht", b"\0\0\x40\0" * 99, "In LabChart, export"),
        ("a.smrx", b"S64\0" * 99, "32-bit .smr"),
        ("a", b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0\0\0", "locked Excel"),
        ("a.edf.gz", gzip.compress(b"\1\2\3" * 99), "Unpack it"),
        ("a.acq", b"version https://git-lfs.github.com/spec/v1\nsize 12\n", "git lfs pull"),
        ("a.vmrk", samples.VMRK, ".vhdr"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_known_kind_that_is_not_read_is_named_with_the_way_out(opened, name, content, way_out):
    with pytest.raises(sigman.SigmanError, match=way_out):
        opened(content, name)


def test_a_table_is_read_whatever_its_ending(opened):
    assert_is_the_ecg(opened(FILES["table.csv"], "a.xls"))
