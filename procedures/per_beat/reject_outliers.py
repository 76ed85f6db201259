from typing import Annotated, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import sigman

SD_PER_MAD = 1.4826
# Values that come in steps of a sample can have no spread at all among their neighbours.
LEAST_SPREAD = 0.02  # of the median


@sigman.procedure(outputs="{series} without outliers")
def reject_outliers(
    series: sigman.PointSet,
    method: Literal["nearby", "classic"] = "nearby",
    limit_sd: Annotated[float | None, sigman.Param(unit="SD", min=0.5)] = None,
    neighbours: Annotated[int, sigman.Param(unit="beats", min=2, max=100)] = 10,
) -> sigman.PointSet:
    """Leave the beats whose value is an outlier without one.

    Args:
        series: A per-beat set, such as C, LVET or Z0.
        method: `nearby` judges each beat by the median and the median deviation of its
            neighbours (Hampel's rule), so a true response stays. `classic` judges by the mean and
            SD of the whole recording, and also drops true responses.
        limit_sd: A beat this far out, or farther, is dropped. Empty means 4 for `nearby` and 2 for
            `classic`.
        neighbours: For `nearby`, how many beats to either side count.
    """
    values = series.values
    if series.beats is None or np.isnan(values).any():
        raise sigman.SigmanError(
            f"'{series.name}' has no value per beat. Choose a set such as HR, C or LVET."
        )
    if len(values) < 3:
        sigman.warn(f"'{series.name}' has too few beats to tell outliers, so all were kept.")
        return series.with_values(values)
    if method == "classic":
        limit, judge = limit_sd or 2.0, "the recording's mean"
        centre, spread = values.mean(), values.std(ddof=1)
    else:
        limit, judge = limit_sd or 4.0, "nearby beats"
        padded = np.pad(values, neighbours, constant_values=np.nan)
        nearby = sliding_window_view(padded, 2 * neighbours + 1)
        centre = np.nanmedian(nearby, axis=1)
        spread = SD_PER_MAD * np.nanmedian(np.abs(nearby - centre[:, None]), axis=1)
        spread = np.maximum(spread, LEAST_SPREAD * np.abs(centre))
    outlying = (np.abs(values - centre) >= limit * spread) & (values != centre)
    return series.with_values(
        np.where(outlying, np.nan, values), reason=f"{limit:g} SD or more from {judge}"
    )
