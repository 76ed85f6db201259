"""A small file that would unpack to gigabytes is refused before the work."""

import gzip
import io
import struct
import subprocess
import sys
import zipfile
import zlib

import h5py
import openpyxl
import pytest

import sigman

CAPPED = """import resource, sys, time
import h5py, openpyxl, scipy.io, sigman
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30,) * 2)
started = time.process_time()
try:
    sigman.open(sys.argv[1], rate=100)
except sigman.SigmanError as error:
    print(time.process_time() - started, error)
"""


def workbook(path, piece, times):
    openpyxl.Workbook().save(empty := io.BytesIO())
    sheet = "xl/worksheets/sheet1.xml"
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in set(old.namelist()) - {sheet}:
            new.writestr(name, old.read(name))
        with new.open(sheet, "w") as content:
            content.write(old.read(sheet).partition(b"<sheetData")[0] + b"<sheetData>")
            for _ in range(times):
                content.write(piece)
            content.write(b"</sheetData></worksheet>")


def many_rows(path):
    workbook(path, b"<row><c><v>1</v></c></row>" * 100_000, 30)


def a_far_row(path):
    workbook(path, b'<row r="40000000"><c><v>1</v></c></row>', 1)


def a_long_text(path):
    workbook(path, b" " * (1 << 20), 300)


def level_5(path, kind, claimed):
    """Only the start of 20,000 by 20,000 numbers: no more may be needed to refuse them."""
    matrix = struct.pack("<10I", 14, claimed, 6, 8, kind, 0, 5, 8, 20_000, 20_000)
    packed = zlib.compress(matrix + struct.pack("<HH4sII", 1, 1, b"x", 2, 0) + bytes(1 << 20))
    head = b"MATLAB 5.0".ljust(124) + b"\0\1IM"
    path.write_bytes(head + struct.pack("<II", 15, len(packed)) + packed)


def a_large_struct(path):
    level_5(path, 2, 3_200_000_000)


def numbers_stored_as_bytes(path):
    level_5(path, 6, 200_000_000)


def version_7_3(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("x", (20_000, 20_000), "f8", compression="gzip")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3".ljust(124) + b"\0\2IM")


def packed_text(path):
    path.write_bytes(gzip.compress(b"1.5\n" * (1 << 22)) * 200)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
@pytest.mark.parametrize(
    ("write", "limit"),
    [(many_rows, "1,048,576 rows"), (a_far_row, "1,048,576 rows")]
    + [
        (write, "at most 50 times")
        for write in (
            a_long_text,
            a_large_struct,
            numbers_stored_as_bytes,
            version_7_3,
            packed_text,
        )
    ],
)
def test_it_is_refused_within_five_seconds_and_2_gb(tmp_path, write, limit):
    write(tmp_path / "large")
    words = [sys.executable, "-c", CAPPED, str(tmp_path / "large")]
    done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=100, check=True)
    assert limit in done.stdout and float(done.stdout.split()[0]) < 5


def test_a_table_of_subjects_has_the_same_limit(tmp_path):
    many_rows(tmp_path / "subjects.xlsx")
    with pytest.raises(sigman.SigmanError, match="1,048,576 rows"):
        sigman.read_table(tmp_path / "subjects.xlsx")
