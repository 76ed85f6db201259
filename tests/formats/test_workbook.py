import csv

import numpy as np
import openpyxl
import pytest

import sigman
from tests.support import cells


def test_sheets_have_numbers_units_frozen_panes_and_a_chart(analysed, tmp_path):
    analysed.remove_point("B", analysed.points["B"].times[3])
    book = openpyxl.load_workbook(analysed.export(tmp_path / "a.xlsx")[0])
    assert book.sheetnames == ["Overview", "Markers", "Impact", "Quality", "Beats", "Methods"]
    assert all(sheet.freeze_panes for sheet in book.worksheets[1:])
    assert len(book["Impact"]._charts) == 1
    header, *rows = book["Beats"].iter_rows(values_only=True)
    volumes = [row[header.index("SV_Kubicek (mL)")] for row in rows]
    assert volumes[3] is None and volumes[4] == pytest.approx(analysed.beats()["SV_Kubicek"][4])
    methods = " ".join(str(cell) for row in book["Methods"].values for cell in row)
    for part in (sigman.__version__, "b_points", "method=ensemble", "removed by hand", "height_cm"):
        assert part in methods


@pytest.mark.parametrize("label", ["=1+1", "+cmd", "-2", "@x"])
def test_a_marker_that_looks_like_a_formula_stays_text(analysed, tmp_path, label):
    analysed.add_marker(2, label)
    cell = openpyxl.load_workbook(analysed.export(tmp_path / "a.xlsx")[0])["Markers"]["A2"]
    assert (cell.value, cell.data_type) == (label, "s")
    with analysed.export(tmp_path / "a.csv")[0].open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1][0] == f"'{label}"


def test_csv_for_a_decimal_comma_excel(analysed, tmp_path):
    line = analysed.export(tmp_path / "a.csv", decimal=",")[0].read_text("utf-8-sig").split("\n")[1]
    assert "." not in line and line.startswith("Rest;8;")


def test_a_table_longer_than_a_worksheet_is_split(monkeypatch, tmp_path):
    monkeypatch.setattr("sigman.formats.workbook.MOST_ROWS", 10)
    project = sigman.Project()
    project.add("Long", sigman.Table({"n": range(25)}))
    sheets = [
        rows
        for name, rows in cells(project.export(tmp_path / "a.xlsx")[0]).items()
        if "Long" in name
    ]
    assert len(sheets) == 3 and [row[0] for rows in sheets for row in rows[1:]] == list(range(25))


def test_a_workbook_that_is_open_in_excel_stays_and_is_named(analysed, monkeypatch, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"earlier")

    def locked(*_):
        raise PermissionError(13, "in use")

    monkeypatch.setattr("pathlib.Path.replace", locked)
    with pytest.raises(sigman.SigmanError, match="open in another program, such as Excel"):
        analysed.export(tmp_path / "a.xlsx")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def test_every_kind_of_cell_comes_back_with_its_look(monkeypatch, tmp_path):
    monkeypatch.setattr("sigman.formats.sheet_rows._CELLS_AT_ONCE", 12)
    texts = [" <b> & </c> ", "=A1", "", "ż\x07\ud800", "long " * 9000]
    columns = {
        "label": texts,
        "x": [1 / 3, -2.5e-300, np.nan, np.nan, 1e22],
        "n": np.arange(5),
        "yes": np.arange(5) == 1,
        "note": ["", "x: odd", "x: lost", "", ""],
    }
    project = sigman.Project()
    project.add("Odd", sigman.Table(columns))
    sheet = openpyxl.load_workbook(project.export(tmp_path / "a.xlsx")[0])["Odd"]
    label, x, n, yes, note = sheet.iter_cols(min_row=2)
    assert [cell.value for cell in label] == [*texts[:2], None, "ż ?", texts[4][:32_767]]
    assert [cell.value for cell in x] == [1 / 3, -2.5e-300, None, None, 1e22]
    assert [cell.value for cell in n] == [0, 1, 2, 3, 4]
    assert yes[0].value is False and yes[1].value is True
    assert [bool(cell.alignment.wrap_text) for cell in label] == [False] * 4 + [True]
    assert (label[1].data_type, label[1].number_format, x[0].number_format) == ("s", "@", "0.000")
    shaded = [cell.coordinate for cell in label + x + n + note if cell.fill.fill_type]
    assert shaded == ["B3", "B4", "E3", "E4"]
