"""No number that a user can give makes a built-in allocate without bound, or fail inside."""

import contextlib

import numpy as np
import pytest

import sigman
from sigman.model.errors import PluginError
from sigman.plugins.discovery import catalogue
from sigman.plugins.parameters import Kind

# So large that an array of that length is refused at once, and harms no other test.
HUGE = 1e15
USUAL = {"start": 8, "end": 40, "signal": "Z", "series": "HR", "reference": "SV_Kubicek", "a": 1}


def extremes(parameter):
    if parameter.kind in (Kind.NUMBER, Kind.INTEGER) and not parameter.from_subject:
        yield from [HUGE] * (parameter.max is None) + [-HUGE] * (parameter.min is None)
        yield from [1e-9] * (parameter.min == 0 and parameter.kind is Kind.NUMBER)


def test_every_open_ended_number_gives_a_result_or_a_message(analysed):
    tried = 0
    for plugin in catalogue().listed("procedure"):
        given = [each for each in plugin.parameters if each.required or each.unit == "s"]
        usual = {each.name: USUAL[each.name] for each in given if each.name in USUAL}
        choices = [{each.name: choice} for each in plugin.parameters for choice in each.choices]
        numbers = [{each.name: value} for each in plugin.parameters for value in extremes(each)]
        for settings in (choice | number for choice in choices or [{}] for number in numbers):
            tried += 1
            with contextlib.suppress(sigman.SigmanError), no_fault(plugin.name, settings):
                analysed.copy().run(plugin.name, **usual | settings)
    assert tried > 60


@contextlib.contextmanager
def no_fault(name, settings):
    try:
        yield
    except PluginError as error:
        pytest.fail(f"{name} with {settings}: {error}")


@pytest.mark.parametrize(
    ("name", "settings", "limit"),
    [
        ("standing", {"start": 8, "end": 1e10}, "limit is 48 hours"),
        ("hrv", {"by": "epoch", "end": 1e10}, "over 20000 epochs"),
        ("butterworth", {"signal": "Z", "cutoff_hz": 1e-9}, "between 0.0001 and 250 Hz"),
    ],
)
def test_the_refusal_names_the_limit(analysed, name, settings, limit):
    with pytest.raises(sigman.SigmanError, match=limit):
        analysed.run(name, **settings)


@pytest.mark.parametrize("order", [1, 4, 12])
def test_the_lowest_cut_off_keeps_a_steady_level(order):
    filtered = sigman.dsp.butterworth(np.full(20_000, 100.0), 1000, 2e-4, "lowpass", order)
    np.testing.assert_allclose(filtered, 100, rtol=1e-3)
