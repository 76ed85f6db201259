import threading

import matplotlib

import sigman
from sigman.formats import figure_image
from sigman.gui.panels.figure_view import FigureView


def test_an_export_and_the_window_do_not_mix_their_settings(qtbot, monkeypatch):
    figure = sigman.Figure([sigman.Panel([sigman.Series("line", [0, 1], [0, 1])], title="心")])
    expected, before = figure_image.as_png(figure), dict(matplotlib.rcParams.copy())
    draw, images, exporting, shown = figure_image.draw, [], threading.Event(), threading.Event()

    def overlapping(*arguments):
        if threading.current_thread() is export:
            exporting.set()
            shown.wait(0.5)  # only without a lock would the window get this far
        else:
            shown.set()
            export.join()
        draw(*arguments)

    monkeypatch.setattr(figure_image, "draw", overlapping)
    qtbot.addWidget(view := FigureView())
    view.show()
    view.show_figure(sigman.Figure([sigman.Panel([sigman.Series("line", [0, 1], [1, 0])])]))
    export = threading.Thread(target=lambda: images.append(figure_image.as_png(figure)))
    export.start()
    assert exporting.wait(60)
    view.draw_now()
    view.canvas.draw()
    assert images == [expected]
    assert {key: matplotlib.rcParams[key] for key in ("font.size", "text.color")} == {
        key: before[key] for key in ("font.size", "text.color")
    }
