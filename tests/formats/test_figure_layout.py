import matplotlib.figure
import numpy as np

import sigman
from sigman.formats.figure_image import as_png


def test_labels_line_up_and_no_panel_overlaps_another_or_the_edge(monkeypatch):
    panels = [
        sigman.Panel([sigman.Series("line", [0, 1], [-size, size])], title="A", y_label=label)
        for size, label in zip([1, 2e7, 50_000, 3, 0.1, 900], "abcdef", strict=True)
    ]
    canvases, save = [], matplotlib.figure.Figure.savefig
    monkeypatch.setattr(
        matplotlib.figure.Figure,
        "savefig",
        lambda canvas, *a, **k: (canvases.append(canvas), save(canvas, *a, **k)),
    )
    as_png(sigman.Figure(panels, columns=2))
    (canvas,) = canvases
    lefts = np.reshape([axes.yaxis.label.get_window_extent().x0 for axes in canvas.axes], (3, 2))
    assert np.ptp(lefts, axis=0).max() < 1
    boxes = [axes.get_tightbbox() for axes in canvas.axes]
    for box in boxes:
        assert box.count_overlaps(boxes) == 1
        assert canvas.bbox.contains(*box.p0) and canvas.bbox.contains(*box.p1)
