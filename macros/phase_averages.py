from typing import Annotated

import sigman

from ._markers import provide_markers
from ._quantities import provide_quantities


@sigman.macro(title="Averages in phases")
def phase_averages(
    project: sigman.Project,
    rule: str | None = None,
    bin_s: Annotated[float | None, sigman.Param(unit="s", min=1)] = None,
    signals: Annotated[tuple[str, ...], sigman.Param(label="Further channels")] = (),
    drop_outliers: bool = False,
    include_doubtful: Annotated[
        bool, sigman.Param(like="marker_averages.include_doubtful")
    ] = False,
    by_time: Annotated[bool, sigman.Param(like="marker_averages.by_time")] = True,
) -> None:
    """The table Phases: the mean, SD and count of every per-beat quantity in each phase.

    The whole analysis is run first, if it has not been. A beat counts if its R peak lies in the
    phase and its value is sound.

    Args:
        rule: Phases between markers, as in `Rest: H0-60 to H0; Grip: H0 to H180`; see
            phases_between. Empty takes the project's phases.
        bin_s: Cut each phase into bins of this length. A last bin under half of it is dropped.
        signals: Channels to average too. Empty takes force, mouth pressure and other slow ones.
        drop_outliers: Leave out values that lie 2 SD or more from the phase's mean.
    """
    provide_quantities(project, signals)
    ruled = None
    if rule is not None:
        provide_markers(project)
        ruled = [project.run("phases_between", rule=rule).items[0].name]
    project.run(
        "phase_table",
        phases=ruled,
        bin_s=bin_s,
        drop_outliers=drop_outliers,
        include_doubtful=include_doubtful,
        by_time=by_time,
    )
