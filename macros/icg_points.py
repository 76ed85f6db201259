from typing import Annotated, Literal

import sigman

from ._icg import filtered_dzdt, provide_beats, provide_points


@sigman.macro(title="ICG points: B, C and X")
def icg_points(
    project: sigman.Project,
    dzdt: sigman.Waveform | None = None,
    b_method: Annotated[
        Literal["ensemble", "lozano", "zero_crossing", "fraction", "local_minimum", "chord"],
        sigman.Param(like="b_points.method"),
    ] = "ensemble",
    c_method: Annotated[
        Literal["ensemble", "maximum"], sigman.Param(like="c_points.method")
    ] = "ensemble",
    x_method: Annotated[
        Literal["ensemble", "minimum", "first_minimum"], sigman.Param(like="x_points.method")
    ] = "ensemble",
) -> None:
    """Low-pass dZ/dt at 30 Hz, and find C, B and X in it, with LVET and PEP.

    R peaks are found and dZ/dt is derived first, if they are not there yet.

    Args:
        dzdt: The channel to use: dZ/dt, Z or ΔZ. Empty finds it by its role.
    """
    provide_beats(project)
    provide_points(project, filtered_dzdt(project, dzdt), b=b_method, c=c_method, x=x_method)
