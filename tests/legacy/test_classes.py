import os
import pickle

import numpy as np
import pytest

import sigman
from sigman import file_manager, visualizer


@pytest.fixture
def wave():
    return sigman.Wave([0, 10, 20, 30], 2, "ecg", offset=-1)


@pytest.fixture
def points():
    return sigman.Points([3, 1, 2], [30, 10, 20], "r")


def test_a_wave(wave):
    assert (len(wave), wave[1], wave.sample_length, wave.complete_length) == (4, 10, 0.5, 2)
    assert [wave.sample_at(t) for t in (-1, -0.01, 1)] == [0, 1, 3]
    assert [wave.value_at(t) for t in (-0.75, 1)] == [5, 30]
    with pytest.raises(ValueError, match="outside"):
        wave.sample_at(1.1)
    assert list(wave.data_slice(-0.5, 0.5)) == [10, 20]
    assert (
        list(wave.data_slice(-1, 0, value_every=0.25))
        == list(wave.data_slice(-1, 0, value_count=4))
        == [0, 5, 10, 15]
    )
    np.testing.assert_array_equal(wave.generate_coordinate_tables(begin_x=5), [[5, 5.5], [20, 30]])
    twins = wave.copy(), sigman.Wave.fromWave(wave)
    wave.replace_slice(-0.5, 0.5, sigman.Wave([1, 2], 2, "x"))
    assert list(wave.data) == [0, 1, 2, 30] and [twin[1] for twin in twins] == [10, 10]


def test_points(points, wave):
    assert points[0] == (1, 10) and points.slice_range(1.5, 9) == range(1, 3)
    assert points.data_slice(5, 6) is None and list(points.data_slice(2, 3, left_offset=1)[0]) == [
        1,
        2,
    ]
    twin = sigman.Points.fromPoints(points)
    points.move_point(1, 10, 4, 40)
    points.delete_point(2.1)
    points.add_points(twin, begin_time=10)
    points.delete_slice(12, 13)
    points.replace_slice(3, 4.5, twin)
    assert list(points.data_x) == [4, 11, 13] and points.closest_point_id(12, 29) == 2
    twin.offset(-1)
    twin.move_in_time(-1)
    twin.align_to_line(wave)
    assert list(twin.data_y) == [0, 20, 30]
    with pytest.raises(sigman.EmptyPointsError):
        sigman.Points([], [], "r")


def test_parameters_and_composite_data(wave, points):
    rate, data = sigman.Parameter("hr"), sigman.Composite_data()
    rate.add_value(2, 5, 70)
    rate.add_value(0, 3, 60)
    assert [rate.copy().value_at(t) for t in (1, 2.5, 9)] == [60, 65, None]
    for add, item in ((data.add_wave, wave), (data.add_points, points), (data.add_parameter, rate)):
        add(item, "a")
        with pytest.raises(ValueError, match="taken"):
            add(item, "a")
    data.add_points(points.copy(), "a", join=True)
    data.add_wave(wave, "a", replace=True)
    assert len(data.points["a"]) == 6
    assert (data.calculate_complete_time_span(), data.calculate_time_range(["a"])) == (
        (-1, 5),
        (-1, 1),
    )
    for delete in (data.delete_wave, data.delete_points, data.delete_parameter):
        delete("a")
    assert not (data.waves or data.points or data.parameters)


def test_files_round_trip(wave, points, tmp_path):
    file_manager.export(tmp_path / "w.dat", wave)
    file_manager.export(tmp_path / "p.dat", points)
    read = file_manager.import_wave(tmp_path / "w.dat", "bp", offset=3)
    assert (read.sample_rate, read.offset, read.type, list(read.data)) == (
        2,
        3,
        "bp",
        [0, 10, 20, 30],
    )
    read = file_manager.import_wave(tmp_path / "w.dat", "bp")
    assert [read.value_at(0), read.value_at(read.complete_length)] == [0, 30]
    assert file_manager.import_points(tmp_path / "p.dat", "r")[2] == (3, 30)
    file_manager.save_composite_data(
        tmp_path / "a.pickle", sigman.Composite_data({"e": wave}, {"r": points})
    )
    loaded = file_manager.load_composite_data(tmp_path / "a.pickle")
    assert isinstance(loaded.waves["e"], sigman.Wave) and loaded.points["r"][1] == (2, 20)


@pytest.mark.parametrize("name", ["gui_project", "library_project"])
@pytest.mark.parametrize("older", [False, True])
def test_real_projects_open_whole(data, tmp_path, name, older):
    path = data / "sigman1" / f"{name}.pickle"
    if older:
        content = pickle.dumps(file_manager.load_composite_data(path), 2).replace(
            b"._core", b".core"
        )
        (path := tmp_path / "older.pickle").write_bytes(content)
    project = sigman.open(path)
    assert [(len(w), w.start) for w in project.waveforms.values()] == [(4000, 0), (4000, -4)]
    assert len(project.points["r"]) == 22 and ("hr" in project.tables) == (
        name == "library_project"
    )


def test_a_pickle_that_names_another_class_is_refused_unrun(tmp_path):
    class Other:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    (tmp_path / "a.pickle").write_bytes(pickle.dumps(sigman.Composite_data({"a": Other()})))
    for load in (sigman.open, file_manager.load_composite_data):
        with pytest.raises(sigman.SigmanError, match="mkdir"):
            load(tmp_path / "a.pickle")
    assert not (tmp_path / "ran").exists()


def test_a_monitors_table_lands_on_the_reference_points(data):
    folder = data / "finapres" / "portapres"
    sbp = file_manager.import_points(folder / "sbp.dat", "sbp")
    sets, names = file_manager.import_modelflow_data(folder / "meas102.A00", sbp, "sbp")
    monitors = sets[names.index("fiSYS")]
    assert np.median(np.abs(monitors.data_y - np.interp(monitors.data_x, *sbp[:]))) < 3


def test_the_visualizer_plots_the_range(wave, points, monkeypatch):
    import matplotlib

    matplotlib.use("agg")
    from matplotlib import pyplot

    counts = []
    monkeypatch.setattr(
        pyplot,
        "show",
        lambda: counts.append([len(line.get_xdata()) for line in pyplot.gca().lines]),
    )
    visualizer.show_wave(wave, begin_time=0)
    visualizer.show_points(points, end_time=2)
    visualizer.show_composite_data(sigman.Composite_data({"w": wave}, {"p": points}))
    pyplot.close("all")
    assert counts == [[2], [2], [4, 3]]
