import os
import subprocess
import sys

# Qt reads the scale once, so this needs a process of its own.
DRAWING = """
import numpy as np
import sigman
from sigman.gui.app import application
from sigman.gui.focus import Focus
from sigman.gui.lanes.view import SignalView
from sigman.gui.session import Session

app, project = application(), sigman.Project()
project.add("Wave", sigman.Waveform(80 + 40 * np.sin(np.arange(5000) / 100), 500))
view = SignalView(Session(project), Focus())
view.rebuild()
view.resize(600, 400)
view.show()
app.processEvents()
lane = view.lanes[0]
lane.grab().save("shown.png")
lane.axes["left"].setCacheMode(lane.axes["left"].NoCache)
lane.grab().save("direct.png")
"""


def test_at_150_per_cent_the_value_axis_is_as_sharp_as_one_drawn_directly(tmp_path):
    scaled = {**os.environ, "QT_SCALE_FACTOR": "1.5", "QT_FONT_DPI": "96"}
    subprocess.run([sys.executable, "-c", DRAWING], env=scaled, cwd=tmp_path, check=True)
    assert (tmp_path / "shown.png").read_bytes() == (tmp_path / "direct.png").read_bytes()
