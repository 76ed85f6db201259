from typing import Literal

import sigman

from ._icg import filtered_dzdt, provide_beats, provide_points


@sigman.macro(title="ICG points: B, C and X")
def icg_points(
    project: sigman.Project,
    dzdt: sigman.Waveform | None = None,
    b_method: Literal[
        "ensemble", "lozano", "zero_crossing", "fraction", "local_minimum", "chord"
    ] = "ensemble",
    c_method: Literal["ensemble", "maximum"] = "ensemble",
    x_method: Literal["ensemble", "minimum", "first_minimum"] = "ensemble",
) -> None:
    """Low-pass dZ/dt at 30 Hz, and find C, B and X in it, with LVET and PEP.

    R peaks are found and dZ/dt is derived first, if they are not there yet.

    Args:
        dzdt: The channel to use: dZ/dt, Z or ΔZ. Empty finds it by its role.
        b_method: How to find B; see b_points. Lozano's formula cannot exceed 87.2 ms.
        c_method: How to find C; see c_points.
        x_method: How to find X; see x_points.
    """
    provide_beats(project)
    provide_points(project, filtered_dzdt(project, dzdt), b=b_method, c=c_method, x=x_method)
