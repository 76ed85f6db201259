"""A project's samples take less room, and come back bit for bit."""

import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import sigman
from tests.support import assert_same_results, project_of

FORMAT_1 = Path(__file__).parents[1] / "release" / "format-1" / "project.sigman"
# -0.0, 0.0, NaNs of either sign and with a payload, and the smallest number.
ODD_BITS = np.array([1 << 63, 0, 0x7FF8 << 48, 0xFFF8 << 48, (0x7FF8 << 48) + 5, 1], np.uint64)
TYPES = st.sampled_from(["u1", "<i2", ">i2", "<i4", "<i8", "<f2", "<f4", "<f8", ">f8", "?"])


@pytest.fixture(autouse=True)
def _always_from_the_file(monkeypatch):
    monkeypatch.setattr("sigman.formats.project_file.chunks._CACHED_CHUNKS", 0)
    monkeypatch.setattr("sigman.formats.project_file.chunks._cache", {})


def converted(count=100_000):
    """What a 16-bit converter gives, with a gain that is no round number."""
    counts = np.round(
        900 * np.sin(np.arange(count) / 99) + np.random.default_rng(0).normal(size=count)
    )
    return sigman.Waveform(0.0123 * counts + 0.7, 1000)


@settings(max_examples=60, deadline=None)
@given(
    pool=arrays(TYPES, st.integers(1, 20)),
    others=st.sampled_from([0, 230, 250, 3000, 16_000, 90_000]),
    length=st.sampled_from([1, 2, 700, 32_767, 32_768, 32_769, 70_000]),
    odd=st.booleans(),
)
def test_no_bit_is_lost(tmp_path_factory, pool, others, length, odd):
    random = np.random.default_rng(length)
    with np.errstate(invalid="ignore"):  # a signalling NaN
        if odd or others:
            pool = np.concatenate([pool, random.normal(size=others), ODD_BITS.view(float)])
        project = project_of(x=sigman.Waveform(random.choice(pool, length), 1000))
        path = project.save(tmp_path_factory.mktemp("bits") / "a")
    kept, stored = project.waveforms["x"], sigman.open(path).waveforms["x"]
    assert stored.values.tobytes() == kept.values.tobytes()


@pytest.mark.parametrize("different", [1, 255, 256, 257, 16_384, 16_385])
def test_at_the_limits_of_each_way_of_storing(tmp_path, different):
    values = np.resize(np.append(ODD_BITS.view(float), 1 + np.arange(20_000))[:different], 32_768)
    path = project_of(x=sigman.Waveform(values, 1000)).save(tmp_path / "a")
    assert sigman.open(path).waveforms["x"].values.tobytes() == values.tobytes()


def test_a_converters_samples_take_under_half_the_room(tmp_path):
    path = project_of(x=converted(1_000_000)).save(tmp_path / "a")
    assert path.stat().st_size < 0.45 * 8_000_000


@pytest.mark.parametrize("name", ["217Task2_DZ.acq", "267Task1_RAW.acq"])
def test_an_analysed_project_is_not_much_larger_than_its_recording(data, tmp_path, name):
    source = data / "polygraphy" / name
    project = sigman.open(source)
    project.set_subject(height_cm=178, weight_kg=75, electrode_distance_cm=30)
    project.run("hemodynamics")
    assert project.save(tmp_path / "a").stat().st_size <= 1.8 * source.stat().st_size


def test_a_file_of_format_1_takes_packed_samples_beside_its_own(tmp_path):
    released, path = sigman.open(FORMAT_1), Path(shutil.copyfile(FORMAT_1, tmp_path / "a.sigman"))
    project = sigman.open(path)
    project.add("x", converted())
    again = sigman.open(project.save())
    assert_same_results(again, released)
    for name, signal in {**released.waveforms, "x": converted()}.items():
        assert again.waveforms[name].values.tobytes() == signal.values.tobytes()
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT sum(packed) FROM chunks").fetchone() == (3,)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[:-2],
        lambda data: data + bytes(1 << 20),
        lambda data: b"\xff" * 8 + data[8:],
        lambda data: bytes(8 + 32_768),
        lambda data: data[:-2] + b"\xff\xff",
    ],
    ids=["empty", "cut", "too long", "endless list", "no list", "beyond the list"],
)
def test_spoilt_packing_is_told_even_under_a_right_checksum(tmp_path, spoil):
    path = project_of(x=converted()).save(tmp_path / "a")
    with closing(sqlite3.connect(path)) as database, database:
        where = "WHERE packed AND first = 0"
        data = spoil(database.execute(f"SELECT data FROM chunks {where}").fetchone()[0])
        database.execute(f"UPDATE chunks SET data = ?, crc = ? {where}", (data, zlib.crc32(data)))
    with pytest.raises(sigman.SigmanError, match=r"damaged.*packed samples"):
        sigman.open(path).waveforms["x"].values.sum()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("UPDATE chunks SET packed = 0", "samples are missing"),
        ("DELETE FROM chunks WHERE level = 1 AND first = 32768", "samples are missing"),
        ("UPDATE signals SET length = 1 << 40", "over 50 times its size"),
    ],
)
def test_a_wrong_account_of_the_samples_is_told(tmp_path, change, cause):
    path = project_of(x=converted()).save(tmp_path / "a")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(change)
    with pytest.raises(sigman.SigmanError, match=f"damaged.*{cause}"):
        sigman.open(path).waveforms["x"].values.sum()
