import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def isolated_user(monkeypatch, tmp_path_factory):
    """Keep the developer's own plug-ins and settings apart from those of the tests."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SIGMAN_HOME", str(home))
    monkeypatch.delenv("SIGMAN_PLUGINS", raising=False)
    monkeypatch.setattr("sigman.plugins.discovery._from_scripts", {})
    return home


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    folder = os.environ.get("SIGMAN_TEST_DATA", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real recordings: set SIGMAN_TEST_DATA to their folder")
    return Path(folder)
