import re
import runpy
import shlex
from pathlib import Path

import pytest

import sigman
from sigman.acquisition.protocols import load_protocol
from sigman.formats.writing import write_recording
from tests.support import command
from tools import reference

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The tutorial's commands go with steps in the window: see tests/gui/test_tutorial.py.
WITH_EXAMPLES = [
    page
    for page in PAGES
    if re.search("```(python|sh)", page.read_text("utf-8")) and page.name != "tutorial.md"
]


@pytest.fixture
def folder(analysed, tmp_path, monkeypatch):
    """Holds the files that the examples name."""
    signals = {
        name: analysed.waveforms[name] for name in ("ECG", "Z", "dZ/dt", "Pressure", "Marker")
    }
    for name in ("test", "s01", "s02"):
        write_recording(sigman.Recording(waveforms=signals), tmp_path / f"{name}.edf")
    (tmp_path / "subjects.csv").write_text(
        "subject,height,distance\ns01,170,28\ns02,180,30", "utf-8"
    )
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_generated_pages_are_current(qapp):
    generated = reference.generated()
    for name, made in generated.items():
        assert (ROOT / "docs" / name).read_text("utf-8") == made, "Run python -m tools.reference"
    assert {f"reference/{each.name}" for each in PAGES if each.parent.name == "reference"} <= set(
        generated
    )


def test_every_link_leads_somewhere():
    links = [
        page.parent / link
        for page in PAGES
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    ]
    assert len(links) > 15 and [link for link in links if not link.exists()] == []


def test_every_link_to_a_heading_finds_it():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
        return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}

    links = [
        (page.parent / file if file else page, anchor)
        for page in PAGES
        for file, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)\)", page.read_text("utf-8"))
    ]
    assert len(links) > 10 and [each for each in links if each[1] not in anchors(each[0])] == []


def test_the_reference_has_each_listed_plugin_once():
    pages = "".join(reference.reference().values())
    listed = [each.name for each in reference.built_ins() if each.listed]
    assert sorted(re.findall(r"(?m)^## ([a-z]\w*)$", pages)) == listed


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda p: p.name)
def test_the_examples_run(page, folder):
    names = {"__name__": "example"}
    for kind, code in re.findall(r"```(python|sh)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if kind == "python":
            exec(code, names)
        for line in code.replace("\\\n", " ").splitlines() if kind == "sh" else ():
            done = command(*shlex.split(line)[1:])
            assert done.returncode == 0, f"{line}\n{done.stderr}"


def test_the_example_plugins_and_files(analysed, folder, monkeypatch):
    monkeypatch.setenv("SIGMAN_PLUGINS", str(ROOT / "examples"))
    analysed.run("workload")
    table = analysed.tables["Markers"]
    assert list(table["RPP"]) == pytest.approx(list(table["HR"] * table["SBP"]), rel=0.001)
    analysed.run("smooth_pressure")
    assert analysed.points["SBP"].on == "Pressure filtered"
    (folder / "a.bytes").write_bytes(bytes([1, 2]))
    assert list(sigman.open("a.bytes").waveforms["a"].values) == [1, 2]
    assert command("record", "--device", "sine", "--seconds", 0.1, "--out", "sine").returncode == 0
    assert load_protocol("cold_pressor").phases[1].seconds == 60
    monkeypatch.setattr("sys.argv", ["analyse.py", "test.edf"])
    runpy.run_path(str(ROOT / "examples" / "analyse.py"), run_name="__main__")
    assert (folder / "test.xlsx").exists()
