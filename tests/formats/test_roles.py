"""Roles from names and from shapes."""

import numpy as np
import pytest

import sigman
from sigman.formats.role_guessing import guess_roles
from sigman.simulation import rest
from tests.formats.samples import NOVA

RATE = 250
SIGNALS = rest(20, rate=RATE).recording.waveforms
ECG, PRESSURE, DZDT = (SIGNALS[name].values for name in ("ECG", "Pressure", "dZ/dt"))
TIMES = np.arange(len(ECG)) / RATE
PHASE = TIMES % 0.85
LINE = 5.0 * (TIMES % 7 > 6.5)


def roles(channels, chosen=None):
    signals = {name: sigman.Waveform(values, RATE) for name, values in channels.items()}
    return list(guess_roles(signals, chosen or {}).values())


def test_shapes_give_roles_where_names_say_nothing():
    channels = {"MW_Bio": ECG / 1000, "Column 2": PRESSURE, "x": LINE, "y": DZDT, "w": TIMES}
    assert roles(channels) == ["ecg", "pressure", "marker", None, None]
    assert roles({"Bio": -ECG + 512, "Flow": PRESSURE, "EEG": ECG}) == ["ecg", None, None]


def test_a_name_or_the_users_choice_comes_before_a_shape():
    assert roles({"Bio": ECG, "ECG": ECG}) == [None, "ecg"]
    assert roles({"Bio": ECG, "other": DZDT}, {"other": "ecg"}) == [None, "ecg"]


@pytest.mark.parametrize("name", ["Column 1", "V", "ECG"])
@pytest.mark.parametrize("scale", [1, 0.01])
@pytest.mark.parametrize(
    "pressure",
    [
        PRESSURE,
        75 + 45 * np.exp(-PHASE / 0.25),
        75 + 45 * np.interp(PHASE, [0, 0.1, 0.2, 0.32, 0.6], [0, 1, 0.8, 0.4, 0]),
    ],
    ids=["simulated", "sudden rise", "corners"],
)
def test_a_pressure_is_never_an_ecg(name, scale, pressure):
    assert roles({name: np.round(scale * pressure, 4)}) != ["ecg"]


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("PPG100C", "ppg"),
        ("PLETH", "ppg"),
        ("cardiac", "ppg"),
        ("Resp pleth", "respiration"),
        ("Pulse rate", None),
        ("Digital input 3", "marker"),
        ("Digital pressure", "pressure"),
        ("Calibrated BP", "pressure"),
    ],
)
def test_names(name, role):
    assert roles({name: PRESSURE / 100}) == [role]


def test_two_ecgs_that_are_no_leads_are_left_to_the_user():
    assert roles({"ECG 1": ECG, "ECG 2": ECG}) == ["ecg", "ecg"]


@pytest.fixture
def nova(tmp_path):
    signals = {"ECG I(mV)": ECG / 2, "ECG II(mV)": ECG, "PAirway(mmHg)": 8 * LINE}
    signals |= {"fiAP(mmHg)": PRESSURE - 10, "reBAP(mmHg)": PRESSURE}
    tables = {heading: zip(TIMES, values, strict=True) for heading, values in signals.items()}
    for heading, rows in (tables | {"reSYS(mmHg)": [(5.2, 120), (6.4, 121), (7.1, 119)]}).items():
        marked = 6.4 if "SYS" in heading else 6
        lines = (f"{t:.4f};{v:.4f};{'Valsalva' if t == marked else ''};;" for t, v in rows)
        text = "\n".join([NOVA + f"Time(sec);{heading};Marker;Region;", *lines])
        (tmp_path / f"m {heading.partition('(')[0]}.csv").write_text(text, "utf-8", newline="")
    (tmp_path / "m Markers.csv").write_text("Time;Label\n6.0;Valsalva\n", "utf-8")
    return tmp_path


def test_a_raw_nova_export_is_ready_to_analyse(nova):
    project = sigman.open(nova)
    found = {each.role: name for name, each in project.waveforms.items() if each.role}
    assert found == {"ecg": "ECG II", "pressure": "reBAP", "mouth_pressure": "PAirway"}
    assert ["was chosen" in note for note in project.notes] == [True, True]
    assert {n: list(p.times) for n, p in project.points.items() if p.role} == {"Events": [6]}
    project.run("hemodynamics")
    assert project.points["SBP"].on == "reBAP"


def test_the_users_choice_among_novas_signals_needs_no_note(nova):
    project = sigman.open(nova, roles={"fiAP": "pressure", "ECG I": "ecg"})
    assert (project.find("pressure"), project.find("ecg")) == ("fiAP", "ECG I")
    assert not project.notes


def test_a_monitors_table_beside_another_recording_must_still_be_aligned(nova):
    (nova / "rig.csv").write_text("time,Force\n0,1\n0.01,2\n0.02,1\n", "utf-8")
    assert any("align_beats" in note for note in sigman.open(nova).notes)
