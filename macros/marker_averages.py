from typing import Annotated, Any

import sigman


@sigman.macro(title="Averages at markers")
def marker_averages(
    project: sigman.Project,
    markers: sigman.PointSet | None = None,
    before_s: Annotated[float, sigman.Param(unit="s")] = 1.0,
    after_s: Annotated[float, sigman.Param(unit="s")] = 4.0,
    drop_outliers: bool = False,
    epoch_s: Annotated[float, sigman.Param(unit="s", min=1)] = 30.0,
    include_doubtful: Annotated[bool, sigman.Param(label="Include doubtful beats")] = False,
    by_time: Annotated[bool, sigman.Param(label="Weight HR and CO by time")] = True,
) -> None:
    """The table Markers: the mean, SD and count of every per-beat quantity at each marker.

    A beat counts if its R peak lies in the window and its value is sound. Without markers, epochs
    are averaged. The column `note` says where few beats count, and why.

    Args:
        markers: The one set of markers to use. Empty takes them all.
        before_s: How long before the marker the window starts.
        after_s: How long after the marker it ends.
        drop_outliers: Leave out values that lie 2 SD or more from the window's mean.
        epoch_s: The length of an epoch, where there are no markers.
        include_doubtful: Average doubtful values too, without waiting for them to be accepted.
        by_time: Take HR as 60 over the mean RR, and CO as the summed stroke volumes over the
            summed RR. Otherwise every beat weighs the same, and short ones raise the mean.
    """
    rules: dict[str, Any] = {"include_doubtful": include_doubtful, "by_time": by_time}
    project.run(
        "marker_table",
        markers=markers,
        before_s=before_s,
        after_s=after_s,
        drop_outliers=drop_outliers,
        epoch_s=epoch_s,
        **rules,
    )
    for step in project.steps:  # a baseline that is a range must be averaged alike
        if (step.procedure, step.suffix) == ("impact_table", project.suffix) and getattr(
            step.inputs["averages"], "name", ""
        ) == f"Markers{project.suffix}":
            project.edit_step(step, **rules)
