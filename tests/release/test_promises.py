"""What a release offered, and what users stored with it, must keep working."""

import shutil
from pathlib import Path

import pytest

import sigman
from sigman.acquisition.protocols import load_protocol
from sigman.acquisition.setups import load_setup
from sigman.study.study_file import read_study
from tools import reference

HERE = Path(__file__).parent
FORMAT_1, FORMAT_2 = HERE / "format-1", HERE / "format-2"


def offered():
    for name, value in reference.python_names():
        yield from [name, *(f"{name}({each})" for each in reference.parameters_of(value))]
    for plugin in reference.built_ins():
        yield from [plugin.name, *(f"{plugin.name} -> {each}" for each in plugin.results or ())]
        for each in plugin.parameters:
            yield from [
                f"{plugin.name}: {each.name}",
                *(f"{plugin.name}: {each.name}={c}" for c in each.choices),
            ]
    for name, command in reference.commands():
        yield from [name, *(f"{name} {flag}" for flag in reference.flags_of(command))]


def test_the_public_names_are_those_in_the_list():
    listed, now = set((HERE / "public-names.txt").read_text("utf-8").splitlines()), set(offered())
    assert not listed - now, "A public name must keep working."
    assert not now - listed, "Add a new public name to public-names.txt, or make it private."


def test_a_project_of_format_1_opens_whole_and_takes_a_correction(tmp_path):
    project = sigman.open(shutil.copy(FORMAT_1 / "project.sigman", tmp_path))
    assert (len(project.steps), len(project.corrections), len(project.exclusions)) == (20, 3, 1)
    assert project.subject["height_cm"] == 180 and project.view["layouts"][0]["name"] == "Signals"
    assert project.waveforms["ECG"].values.sum() == pytest.approx(100.293006)
    assert list(project.tables["Markers"]["SV_Kubicek"]) == pytest.approx([81.623619, 83.382608])
    assert "Impact chart" in project.figures and not project.modified
    project.revert(project.exclusions[0])
    assert sigman.open(project.save()).beats().equals(project.beats())


def test_a_project_of_format_2_opens_whole_and_takes_a_correction(tmp_path):
    project = sigman.open(shutil.copy(FORMAT_2 / "project.sigman", tmp_path))
    assert (len(project.steps), len(project.corrections), len(project.exclusions)) == (9, 4, 1)
    assert project.waveforms["ECG"].values.sum() == pytest.approx(276.92)
    assert [each.label for each in project.phases] == ["Rest", "Grip"]
    assert project.points["Comments"].labels == ["cough"] and not project.modified
    assert list(project.tables["Phases"]["MAP"]) == pytest.approx([84.053810, 88.274662])
    assert "the cuff is off" in project.tables["Phases"]["note"][1]
    project.revert(project.exclusions[0])
    assert "the cuff is off" in project.tables["Phases"]["note"][1]
    assert sigman.open(project.save()).beats().equals(project.beats())


def test_a_study_as_first_released_loads():
    study = read_study(FORMAT_2 / "group.study")
    first, second = study.members
    assert (first.shown_state, first.values) == ("done", {"height_cm": 180, "group": "control"})
    assert (second.files[1], second.values) == (FORMAT_2 / "S02/pressure.txt", {"window_s": 10})
    assert (study.settings, study.reading) == ({"include_doubtful": True}, {"rate": 125})
    assert study.compare == ("SV_Kubicek", "SV_Sramek")


def test_a_recipe_of_format_1_applies(raw):
    raw.run(FORMAT_1 / "recipe.toml")
    assert raw.origin("B").parameters["method"] == "chord" and len(raw.points["TPR"]) > 25


def test_a_setup_and_a_protocol_of_format_1_load():
    setup, protocol = load_setup(FORMAT_1 / "setup.toml"), load_protocol(FORMAT_1 / "protocol.toml")
    assert (setup.rate, setup.channels[0].a, setup.channels[1].range) == (3000, 56.11, 2)
    assert (protocol.phases[1].target, protocol.phases[1].markers[-1]) == (30, (180, "H180"))
