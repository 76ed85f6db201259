from typing import Annotated

import numpy as np

import sigman

_QUANTITIES = {"SBP": "mmHg", "MAP": "mmHg", "DBP": "mmHg", "HR": "bpm"}


@sigman.procedure(outputs="Reading", listed=False, title="The reading, then and now")
def reading_review(
    oscillometric: Annotated[sigman.Table, sigman.Input(name="Cuff")],
    auscultatory: Annotated[sigman.Table | None, sigman.Input(name="Auscultation")] = None,
    original: Annotated[sigman.Table | None, sigman.Input(name="Original reading")] = None,
) -> sigman.Table:
    """Each value of each method, beside what it was when it was measured."""
    rows = [
        (f"{name} {method}" + f" {number}" * (len(table) > 1), value, unit)
        for method, table in (("by sound", auscultatory), ("by pulses", oscillometric))
        if table is not None
        for name, unit in _QUANTITIES.items()
        for number, value in enumerate(table.columns.get(name, ()), 1)
    ]
    columns = dict(zip(("label", "value", "unit"), zip(*rows, strict=True), strict=True))
    if original is not None:
        then = dict(zip(original["label"], original["value"], strict=True))
        columns["original"] = tuple(then.get(label, np.nan) for label in columns["label"])
    return sigman.Table(columns)
