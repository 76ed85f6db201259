import pytest

from tests.gui.virtual_display import lacking, run_tests


@pytest.mark.skipif(bool(lacking()), reason=lacking())
def test_the_window_under_a_window_manager_with_real_keys_and_mouse():
    assert run_tests("-q") == 0, "The captured output says which of them failed."
