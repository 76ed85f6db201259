"""Every built-in, on input that is of little use, gives a result or a message: never a fault."""

import contextlib

import numpy as np
import pytest

import sigman
from sigman.model.errors import PluginError
from sigman.plugins.discovery import ANALYSES, catalogue
from sigman.plugins.parameters import Kind
from sigman.simulation import cuff_reading, perform
from tests.support import project_of

CHANGES = {
    "empty": lambda v: v[:0],
    "one sample": lambda v: v[:1],
    "very short": lambda v: v[:40],
    "one beat": lambda v: v[:300],
    "two beats": lambda v: v[:500],
    "flat": lambda v: np.full(len(v), 80.0),
    "zero": lambda v: np.zeros(len(v)),
    "all gap": lambda v: v * np.nan,
    "gaps": lambda v: np.where(np.arange(len(v)) % 2000 > 1500, np.nan, v),
    "whole": lambda v: v,
}
ARGUMENTS = {
    "reference": "SV_Kubicek",
    "vti_cm": "M1: 20",
    "diameter_cm": 2,
    "mean_pressure": 90,
    "diastolic_pressure": 70,
}
ARGUMENTS |= {
    "start": 12,
    "end": 27,
    "systolic": 120,
    "carotid": "Z",
    "brachial": "ΔZ",
    "distal": "Pressure",
    "second": None,
}


@pytest.fixture(scope="module")
def signals():
    test = perform([("rest", 10, ""), ("grip", 60, "grip")], rate=250)
    return {**test.recording.waveforms, **cuff_reading(rate=250).waveforms}, test


def arguments_for(plugin):
    given = {}
    for each in plugin.parameters:
        by_itself = each.roles or each.standard_name or each.from_subject or not each.required
        if each.name in ARGUMENTS and ARGUMENTS[each.name] and (not each.store or each.required):
            given[each.name] = ARGUMENTS[each.name]
        elif not by_itself and each.kind in (Kind.WAVEFORM, Kind.POINTS, Kind.TABLE, Kind.NUMBER):
            given[each.name] = {
                Kind.WAVEFORM: "Z",
                Kind.POINTS: "C",
                Kind.TABLE: "Markers",
                Kind.NUMBER: 5,
            }[each.kind]
    return given


@pytest.mark.parametrize("kind", CHANGES)
@pytest.mark.parametrize("beats", ["found", "none", "one", "all"])
def test_every_plugin(signals, kind, beats):
    channels, test = signals
    project = project_of(
        **{name: each.with_values(CHANGES[kind](each.values)) for name, each in channels.items()}
    )
    project.set_subject(**test.recording.subject)
    if beats != "found":
        project.add(
            "R", sigman.PointSet(test.truth["R"][: {"none": 0, "one": 1, "all": None}[beats]])
        )
    faults = []
    for name in ("pressure_points", "dicrotic_notch", "stroke_volume_icg", "hemodynamics"):
        with contextlib.suppress(sigman.SigmanError):
            project.run(name)
    for plugin in catalogue().listed(*ANALYSES):
        copy = project.copy()
        try:
            copy.run(plugin.name, **arguments_for(plugin))
        except PluginError as error:
            faults.append(str(error))
        except sigman.SigmanError:
            assert copy.steps == project.steps
    assert not faults, "\n".join(faults)
    if kind in ("empty", "flat", "zero", "all gap"):
        assert not any(len(project.points.get(name, ())) for name in ("SBP", "C", "SV_Kubicek"))
