import numpy as np
import pytest

import sigman
from tests.support import project_of

NAMES = {"mean_RR": "MeanNN"} | {name: name for name in ("SDNN", "RMSSD", "pNN50", "SD1", "SD2")}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("file", ["267Task1_RAW", "217Task2_DZ"])
def test_variability_matches_neurokit2(data, file):
    neurokit2 = pytest.importorskip("neurokit2")
    recorded = sigman.open(data / "polygraphy" / f"{file}.acq")
    recorded.run("r_peaks")
    samples = np.round(1000 * recorded.points["R"].times).astype(int)
    project = project_of(R=sigman.PointSet(samples / 1000))
    project.run("hrv")
    theirs = neurokit2.hrv_time(samples, 1000).join(neurokit2.hrv_nonlinear(samples, 1000))
    for own, other in NAMES.items():
        assert project.tables["HRV"][own][0] == pytest.approx(theirs[f"HRV_{other}"][0], rel=0.005)
