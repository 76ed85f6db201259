from typing import Annotated

import sigman

from ._markers import provide_markers
from ._quantities import provide_quantities

Seconds = Annotated[float, sigman.Param(unit="s", min=0, max=3600)]


@sigman.macro(title="Averages over trials")
def event_averages(
    project: sigman.Project,
    labels: Annotated[tuple[str, ...], sigman.Param(label="Marker labels")] = (),
    before_s: Seconds = 3.0,
    after_s: Seconds = 10.0,
    rate_hz: Annotated[float, sigman.Param(unit="Hz", min=0.1, max=50)] = 4.0,
    signals: Annotated[tuple[str, ...], sigman.Param(label="Further channels")] = (),
) -> None:
    """The mean response to markers that repeat: the tables Trials and Trial courses, and a figure.

    Each quantity is put on an even grid around each marker, less its mean before that marker.
    Trials gives the largest change of the mean over the trials, with its latency and the half-width
    of its 95 % confidence interval. A trial counts if two thirds of its baseline and of its
    response have sound beats.

    Args:
        labels: The markers' labels. Empty takes each that comes twice or more. Pulses that are
            only numbered count as one kind, `Pulses`.
        before_s: The length of a trial's baseline.
        after_s: How long after the marker a trial ends.
        rate_hz: The rate of the grid.
        signals: Channels to average too. Empty takes force, mouth pressure and other slow ones.
    """
    provide_quantities(project, signals)
    provide_markers(project)
    project.run("event_table", labels=labels, before_s=before_s, after_s=after_s, rate_hz=rate_hz)
