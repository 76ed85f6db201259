"""The tuned routines give what the plain ones do."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from sigman import dsp


@pytest.mark.parametrize("length", [20, 301, 300_000])
@pytest.mark.parametrize("mirror", [False, True])
def test_butterworth_is_scipys(length, mirror):
    values = 5 + np.random.default_rng(0).normal(size=length)
    sections = signal.butter(4, 30, fs=1000, output="sos")
    plain = signal.sosfiltfilt(
        sections, values, -1, "even" if mirror else "odd", min(100, length - 1)
    )
    np.testing.assert_allclose(dsp.butterworth(values, 1000, 30, mirror=mirror), plain, rtol=1e-12)


@pytest.mark.parametrize("shape", [(1,), (2,), (501,), (40, 3), (3001, 50)])
@pytest.mark.parametrize("each_side", [0, 1, 6])
def test_local_median_is_that_of_pandas(shape, each_side):
    random = np.random.default_rng(0)
    rows = np.where(random.random(shape) < 0.05, np.nan, random.normal(size=shape))
    plain = pd.DataFrame(rows).rolling(2 * each_side + 1, min_periods=1, center=True).median()
    np.testing.assert_array_equal(
        dsp.local_median(rows, each_side), np.reshape(plain.to_numpy(), shape)
    )
