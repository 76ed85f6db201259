import os
from importlib.util import find_spec

import pytest

import sigman
from tests.support import command
from tools.windows.sample_wheel import NEEDS_IT, write_wheel

pytestmark = pytest.mark.skipif(not find_spec("pip"), reason="needs pip")


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())


def test_a_plugin_runs_once_its_package_is_added(raw, plugin_folder, isolated_user, tmp_path):
    plugin = plugin_folder / "procedures" / "lab_gain.py"
    plugin.write_text(NEEDS_IT, "utf-8")
    assert "sigman plugins install" in command("plugins", "check", plugin).stderr

    write_wheel(tmp_path)
    done = command("plugins", "install", tmp_path / "lab_*.whl")
    assert done.returncode == 0, done.stderr
    added = [path.name for path in isolated_user.glob("packages/**/*.dist-info")]
    assert added == ["lab_constants-1.dist-info"]  # and no second NumPy

    path = raw.save(tmp_path / "a")
    assert command("run", "lab_gain", path, "--set", "signal=ECG", "--out", path).returncode == 0
    assert (
        list(sigman.open(path).waveforms.values())[-1].values[7]
        == 3 * raw.waveforms["ECG"].values[7]
    )


def test_no_package_displaces_one_of_sigmans(isolated_user, tmp_path, monkeypatch):
    own = tmp_path / "own"  # stands for Sigman's packages, so that a failure here harms none
    (own / "relied_on-1.dist-info").mkdir(parents=True)
    metadata = own / "relied_on-1.dist-info" / "METADATA"
    metadata.write_text("Metadata-Version: 2.1\nName: relied_on\nVersion: 1\n", "utf-8")
    metadata.with_name("RECORD").write_text("relied_on-1.dist-info/METADATA,,\n", "utf-8")
    monkeypatch.setenv("PYTHONPATH", str(own), prepend=os.pathsep)
    write_wheel(tmp_path, "relied_on", version="2", needs="")
    write_wheel(tmp_path, needs="relied_on>=2")
    done = command("plugins", "install", "lab_constants")
    assert done.returncode == 1 and "lab_constants could not be added" in done.stderr
    assert "relied" in done.stdout + done.stderr and metadata.exists()
    assert not list(isolated_user.glob("packages/**/*.py"))
