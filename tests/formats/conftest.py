import pytest

import sigman


@pytest.fixture
def opened(tmp_path):
    """Writes a text or bytes to a file, and opens that."""

    def open_it(content, name="a.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return sigman.open(tmp_path / name, **options)

    return open_it
