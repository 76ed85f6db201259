from typing import Annotated

import sigman


@sigman.procedure(outputs="RPP", reach=sigman.Reach(beats=1))
def rate_pressure_product(
    heart_rate: Annotated[sigman.PointSet, sigman.Input(name="HR")],
    systolic: Annotated[sigman.PointSet, sigman.Input(name="SBP", unit="mmHg")],
    beats: sigman.Beats,
) -> sigman.PointSet:
    """Heart rate times systolic pressure, in each beat."""
    return beats.series(beats.values_of(heart_rate) * beats.values_of(systolic), unit="mmHg/min")
