"""However a project came about, it equals one computed from its sources, steps and corrections."""

import contextlib

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import sigman
from sigman.engine.compute.next_state import next_state
from sigman.engine.workbench import state_of
from sigman.model.state import State
from tests.support import assert_same_results

KINDS = [
    "remove",
    "move",
    "add",
    "accept",
    "exclude",
    "revert",
    "undo",
    "redo",
    "method",
    "subject",
    "save",
    "reopen",
]
ACTIONS = st.tuples(
    st.sampled_from(KINDS),
    st.sampled_from(["R", "R", "B", "C", "X", "Foot", "SBP", "Notch", "Q"]),
    st.floats(0, 0.999),
)


def act(project, kind, name, share, path):
    times = project.points[name].times
    time = times[int(share * len(times))]
    changes = project.corrections + project.exclusions
    if kind in ("save", "reopen"):
        project.save(path)
        return sigman.open(path) if kind == "reopen" else project
    {
        "remove": lambda: project.remove_point(name, time),
        "move": lambda: project.move_point(name, time, time + 0.06 * share - 0.02),
        "add": lambda: project.add_point(name, time + (0.4 if name == "R" else 0.01)),
        "accept": lambda: project.accept_point(name, time),
        "exclude": lambda: project.exclude(
            time, time + 3 * share + 0.1, signal=project.points[name].on if name != "R" else None
        ),
        "revert": lambda: changes and project.revert(changes[int(share * len(changes))]),
        "undo": lambda: (
            project.undo_label != "Haemodynamics: the whole analysis" and project.undo()
        ),
        "redo": project.redo,
        "method": lambda: project.run("b_points", method="chord" if share < 0.5 else "fraction"),
        "subject": lambda: project.set_subject(electrode_distance_cm=20 + 20 * share),
    }[kind]()
    return project


@settings(max_examples=40, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(actions=st.lists(ACTIONS, min_size=4, max_size=12))
def test_after_any_edits_undos_saves_and_reopens(analysed, tmp_path_factory, actions):
    project, path = analysed.copy(), tmp_path_factory.mktemp("walk") / "walk.sigman"
    for action in actions:
        with contextlib.suppress(sigman.SigmanError):
            project = act(project, *action, path)
    fresh = sigman.Project()
    fresh._state = next_state(State(), state_of(project).document)
    assert_same_results(project, fresh)
