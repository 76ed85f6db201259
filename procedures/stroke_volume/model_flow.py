from typing import Annotated, Literal

import numpy as np

import sigman
from sigman import dsp

from ..pressure._ejection import NEEDS, Dbp, Notch, next_of, volumes
from ..pressure._pulses import Floats

_DENSITY = 1.055 / 1333.22  # of blood, in mmHg·s²/cm²
_AORTA_CM = 80.0  # the model's effective length
_FIRST_RESISTANCE = 100 / (3000 / 60)  # 100 mmHg at 3 L/min, in mmHg·s/mL
Sex = Literal["male", "female"]


def aorta(pressure: Floats | float, age: float, sex: Sex) -> tuple[Floats, Floats, Floats]:
    """Area (cm²), compliance (mL/mmHg) and impedance (mmHg·s/mL), after Langewouters."""
    max_area = 5.62 if sex == "male" else 4.12
    p0 = (76 if sex == "male" else 72) - 0.89 * age  # the pressure at which it is most compliant
    p1 = 57 - 0.44 * age  # this far from p0, the compliance has halved
    x = (np.asarray(pressure) - p0) / p1
    area = max_area * (0.5 + np.arctan(x) / np.pi)
    compliance_per_cm = max_area / (np.pi * p1) / (1 + x**2)
    impedance = np.sqrt(_DENSITY / (area * compliance_per_cm))
    return area, _AORTA_CM * compliance_per_cm, impedance


@sigman.procedure(
    outputs=("SV_model_flow", "Z_model_flow", "C_model_flow", "Rp_model_flow"),
    needs=NEEDS,
    title="Stroke volume by model flow",
)
def model_flow(
    pressure: sigman.Waveform,
    beats: sigman.Beats,
    dbp: Dbp,
    notch: Notch,
    age: Annotated[float, sigman.Param(unit="years")],
    sex: Sex,
) -> tuple[sigman.PointSet, sigman.PointSet, sigman.PointSet, sigman.PointSet]:
    """Stroke volume from the pressure pulse, by a three-element model of the arteries.

    Age and sex give the aorta's area at each pressure, and from it the impedance Z and the
    compliance C. The flow Q follows from C·Z·dQ/dt + Q·(1 + Z/Rp) = C·dP/dt + P/Rp, and is summed
    from the diastolic minimum to the notch. The resistance Rp is the previous beat's mean pressure
    over its mean flow. It starts from 100 mmHg at 3 L/min, and settles within a few beats.

    It also gives each beat's Rp, and its Z and C at its mean pressure. This is the published model:
    the commercial Modelflow is secret, and gives other values. On a finger's pulse the volumes can
    be far too low, so calibrate them to a reference.

    Source: Wesseling et al. 1993, J Appl Physiol 74(5):2566–2573. The aorta's area is from
    Langewouters et al. 1984, J Biomech 17(6):425–435.

    Args:
        pressure: An arterial pressure.
        beats: The beats.
        dbp: The diastolic minima, where ejection starts.
        notch: The notches, where it ends.
        age: The subject's age.
        sex: The subject's sex.
    """
    pressure, starts, ends = pressure.in_unit("mmHg"), beats.times_of(dbp), beats.times_of(notch)
    stops = next_of(beats, starts)
    means = dsp.window_mean(pressure, starts, stops)
    strokes, resistances = np.full((2, len(beats)), np.nan)
    resistance = _FIRST_RESISTANCE
    for row, _, values in dsp.windows(pressure, starts, ends):
        strokes[row] = _flow(values, 1 / pressure.rate, resistance, age, sex).sum() / pressure.rate
        if strokes[row] > 0 and means[row] > 0:
            resistance = resistances[row] = means[row] * (stops[row] - starts[row]) / strokes[row]
    _, compliances, impedances = aorta(means, age, sex)
    why = "the whole pulse is not known"
    return (
        volumes(beats, strokes, starts, ends, "mL"),
        beats.series(impedances, unit="mmHg·s/mL", reasons=why),
        beats.series(compliances, unit="mL/mmHg", reasons=why),
        beats.series(resistances, unit="mmHg·s/mL", reasons=why),
    )


def _flow(pressure: Floats, step: float, resistance: float, age: float, sex: Sex) -> Floats:
    """Solves C·Z·dQ/dt + Q·(1 + Z/Rp) = C·dP/dt + P/Rp from Q = 0, by an integrating factor."""
    middle = (pressure[1:] + pressure[:-1]) / 2
    _, compliance, impedance = aorta(middle, age, sex)
    # In each step, the flow so far shrinks by exp(−fading), and the pressure adds `gains` to it.
    fading = step * (1 + impedance / resistance) / (compliance * impedance)
    gains = np.diff(pressure) / impedance + step * middle / (resistance * compliance * impedance)
    # Running sums solve that for all samples at once, without a loop.
    faded = np.cumsum(fading)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.cumsum(gains * np.exp(faded - fading / 2)) * np.exp(-faded)
