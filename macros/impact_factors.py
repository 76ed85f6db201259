from contextlib import suppress
from typing import Annotated, Literal

import sigman

from ._stroke_volume import stroke_volume_in_use

_ROWS = {
    "marker": ("Marker", "The averages at the markers."),
    "phase": ("Phase", "The averages in the phases."),
}


@sigman.macro
def impact_factors(
    project: sigman.Project,
    stroke_volume: sigman.PointSet | None = None,
    baseline: str | None = None,
    baseline_range: Annotated[tuple[float, float] | None, sigman.Param(unit="s")] = None,
    least_change_percent: Annotated[
        float, sigman.Param(unit="%", min=0.01, max=50, label="Smallest change in MAP")
    ] = 2.0,
    by: Annotated[
        Literal["marker", "phase"] | None, sigman.Param(label="A row for each", choices=_ROWS)
    ] = None,
) -> None:
    """The table Impact: the shares of rate, stroke volume and resistance in a pressure change.

    p, h and v are MAP, HR and SV over their baseline values, and r = p/(h·v). H = ln h / ln p,
    and V and R are made alike. The three add up to 1. Where there are several stroke volumes, the
    table Impact by method gives them under each, unless the baseline is a range.

    Args:
        stroke_volume: The stroke volume to use. Empty takes the one behind CO.
        baseline: The label of the marker or phase to compare with. Empty takes the protocol's, one
            that is called Rest or Baseline, or else the first.
        baseline_range: A time range to compare with, in place of a marker.
        least_change_percent: Where MAP has changed by less, the shares are left empty.
        by: Which averages to use. Empty is by phase if the table Phases is there, or if a phase has
            the baseline's label.
    """
    if baseline is not None and baseline_range is not None:
        raise sigman.SigmanError("Give either baseline or baseline_range, not both.")
    procedure = f"{by or _rows_meant(project, baseline)}_table"
    name = ("Phases" if procedure == "phase_table" else "Markers") + project.suffix
    project.provide(procedure)
    step = project.origin(name, store="tables") if name in project.tables else None
    averaging = step.parameters if step else {}
    project.run(
        "impact_table",
        averages=name,
        stroke_volume=stroke_volume_in_use(project) if stroke_volume is None else stroke_volume,
        baseline=baseline,
        baseline_range=baseline_range,
        least_change_percent=least_change_percent,
        include_doubtful=averaging.get("include_doubtful"),
        by_time=averaging.get("by_time"),
    )
    volumes = [each for each in project.points if each.startswith("SV_")]
    if len(volumes) > 1 and baseline_range is None:
        with suppress(sigman.SigmanError):  # the table Impact has said what is lacking
            project.run(
                "method_impact",
                averages=name,
                baseline=baseline,
                least_change_percent=least_change_percent,
            )
    elif f"Impact by method{project.suffix}" in project.tables:
        project.remove_step(f"Impact by method{project.suffix}")  # it has another baseline


def _rows_meant(project: sigman.Project, baseline: str | None) -> str:
    sets = [each for each in project.points.values() if each.role == "marker"]
    named = baseline in {phase.label for phase in project.phases}
    if not named and baseline in {label for each in sets for label in each.labels}:
        return "marker"
    return "phase" if named or f"Phases{project.suffix}" in project.tables else "marker"
