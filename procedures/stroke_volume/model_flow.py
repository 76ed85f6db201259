from typing import Annotated, Literal

import numpy as np

import sigman
from sigman import dsp

from ..pressure._ejection import NEEDS, Dbp, Notch, next_of, volumes
from ..pressure._pulses import Floats

_DENSITY = 1.055 / 1333.22  # of blood, in mmHg·s²/cm²
_AORTA_CM = 80.0
_FIRST_RESISTANCE = 100 / (3000 / 60)  # 100 mmHg at 3 L/min, in mmHg·s/mL
Sex = Literal["male", "female"]


def aorta(pressure: Floats | float, age: float, sex: Sex) -> tuple[Floats, Floats, Floats]:
    """Area (cm²), compliance (mL/mmHg) and impedance (mmHg·s/mL), after Langewouters."""
    largest, middle = (5.62, 76 - 0.89 * age) if sex == "male" else (4.12, 72 - 0.89 * age)
    width = 57 - 0.44 * age
    x = (np.asarray(pressure) - middle) / width
    area, per_length = (
        largest * (0.5 + np.arctan(x) / np.pi),
        largest / (np.pi * width) / (1 + x**2),
    )
    return area, _AORTA_CM * per_length, np.sqrt(_DENSITY / (area * per_length))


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
    """Aortic flow from a three-element model (Wesseling 1993), integrated over ejection.

    It also gives each beat's impedance and compliance at its mean pressure, and its resistance.
    The resistance starts from a guess and settles within a few beats. This is the published
    model: the commercial Modelflow is secret, and gives other values.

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
    fading = step * (1 + impedance / resistance) / (compliance * impedance)
    gains = np.diff(pressure) / impedance + step * middle / (resistance * compliance * impedance)
    faded = np.cumsum(fading)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.cumsum(gains * np.exp(faded - fading / 2)) * np.exp(-faded)
