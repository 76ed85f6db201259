"""A large text file is read by shortcuts, which must change nothing."""

import numpy as np
import pytest

import sigman
from sigman.formats.text import decoding

ROWS = [f"{n / 100:.2f};{n % 7}.5;{n % 5}.25" for n in range(3000)]
HEAD = "time (s);ECG (mV);Force (N)"


def with_row(row):
    return "\n".join([HEAD, *ROWS[:2500], row, *ROWS[2501:], ""])


TEXTS = {
    "clean": with_row(ROWS[2500]),
    "title": "Grip test\r\n\r\n" + with_row(ROWS[2500]).replace("\n", "\r\n"),
    "quoted title": '"Grip; left\n' + with_row(ROWS[2500]),
    "old line ends": with_row(ROWS[2500]).replace("\n", "\r"),
    "typeset minus": with_row("25.00;\u22121.5;0.25"),
    "zero byte": with_row("25.00;1\x007.5;0.25"),
    "empty row": with_row(""),
    "word": with_row("25.00;over;0.25"),
    "cut": with_row(ROWS[2500])[:-8],
}


def outcome(path):
    try:
        project = sigman.open(path)
    except sigman.SigmanError as error:
        return str(error)
    return {name: (w.start, w.rate, w.unit, w.values) for name, w in project.waveforms.items()}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", TEXTS)
def test_a_large_file_reads_like_a_small_one(tmp_path, monkeypatch, kind):
    path = tmp_path / "signals.csv"
    path.write_bytes(TEXTS[kind].encode())
    small = outcome(path)
    assert list(small) == ["ECG", "Force"]
    monkeypatch.setattr(decoding, "_LARGE_BYTES", 0)
    np.testing.assert_equal(outcome(path), small)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("lost", [32_767, 32_768, 32_769, 69_998])
def test_one_lost_row_among_many_is_a_gap(tmp_path, lost):
    path = tmp_path / "signals.csv"
    rows = [f"{n / 1000:.3f},{n % 9}" for n in range(70_000) if n != lost]
    path.write_text("\n".join(["time (s),ECG", *rows, ""]), encoding="ascii")
    ecg = sigman.open(path).waveforms["ECG"]
    assert (ecg.rate, np.flatnonzero(np.isnan(ecg.values)).tolist()) == (1000, [lost])
