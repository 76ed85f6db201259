from typing import Annotated

import sigman

from ._stroke_volume import stroke_volume_in_use


@sigman.macro
def impact_factors(
    project: sigman.Project,
    stroke_volume: sigman.PointSet | None = None,
    baseline: str | None = None,
    baseline_range: Annotated[tuple[float, float] | None, sigman.Param(unit="s")] = None,
    least_change_percent: Annotated[float, sigman.Param(unit="%", min=0.01, max=50)] = 2.0,
) -> None:
    """The table Impact: the shares of rate, stroke volume and resistance in a pressure change.

    p, h and v are MAP, HR and SV over their baseline values, and r = p/(h·v). H = ln h / ln p,
    and V and R are made alike. The three add up to 1.

    Args:
        stroke_volume: The stroke volume to use. Empty takes the one behind CO.
        baseline: The label of the marker to compare with. Empty takes the first.
        baseline_range: A time range to compare with, in place of a marker.
        least_change_percent: Where MAP has changed by less, the shares are left empty.
    """
    if baseline is not None and baseline_range is not None:
        raise sigman.SigmanError("Give either baseline or baseline_range, not both.")
    project.provide("marker_table")
    averaging = next(
        (
            s.parameters
            for s in project.steps
            if (s.procedure, s.suffix) == ("marker_table", project.suffix)
        ),
        {},
    )
    project.run(
        "impact_table",
        stroke_volume=stroke_volume_in_use(project) if stroke_volume is None else stroke_volume,
        baseline=baseline,
        baseline_range=baseline_range,
        least_change_percent=least_change_percent,
        include_doubtful=averaging.get("include_doubtful"),
        by_time=averaging.get("by_time"),
    )
