"""What combine_waveforms and combine_points share: the four operations and their units."""

from typing import Annotated, Literal, TypeVar

import numpy as np

import sigman

_OPERATIONS = {
    "plus": ("Add", "The first plus the second."),
    "minus": ("Subtract", "The first less the second."),
    "times": ("Multiply", "The first times the second."),
    "over": ("Divide", "The first over the second."),
}
Operation = Annotated[Literal["plus", "minus", "times", "over"], sigman.Param(choices=_OPERATIONS)]
Item = TypeVar("Item", sigman.Waveform, sigman.PointSet)

OPERATIONS = {"plus": np.add, "minus": np.subtract, "times": np.multiply, "over": np.divide}


def matched(first: Item, operation: Operation, second: Item) -> tuple[Item, str]:
    """`second` in the unit of `first` where they measure the same thing, and the result's unit."""
    try:
        second = second.in_unit(first.unit)
    except sigman.SigmanError:
        if operation in ("plus", "minus"):
            raise sigman.SigmanError(
                f"'{first.name}' ({first.unit or 'no unit'}) and '{second.name}' "
                f"({second.unit or 'no unit'}) measure different things, so they cannot be added "
                "or subtracted. Calibrate one to the other's unit, or name its unit."
            ) from None
    if operation == "times":
        return second, "·".join(_grouped(unit) for unit in (first.unit, second.unit) if unit)
    if operation == "over" and first.unit == second.unit:
        return second, ""
    if operation == "over" and second.unit:
        return second, f"{_grouped(first.unit) or 1}/{_grouped(second.unit)}"
    return second, first.unit


def _grouped(unit: str) -> str:
    return f"({unit})" if "/" in unit or "·" in unit else unit


def calculated(first: np.ndarray, operation: Operation, second: np.ndarray) -> np.ndarray:
    """The result, with NaN where it is no finite number."""
    with np.errstate(all="ignore"):
        result = OPERATIONS[operation](first, second)
    return np.where(np.isfinite(result), result, np.nan)
