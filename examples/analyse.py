"""From a recording to a workbook beside it: python examples/analyse.py FILE"""

import sys
from pathlib import Path

import sigman

if __name__ == "__main__":
    path = Path(sys.argv[1])
    project = sigman.open(path)
    project.set_subject(height_cm=180, electrode_distance_cm=30)
    project.run("hemodynamics")
    print(project.tables["Markers"][["label", "HR", "MAP", "SV_Kubicek"]])
    project.export(path.with_suffix(".xlsx"))
