"""The aorta's size and stiffness, by age and sex."""

from typing import Literal

import numpy as np

from ..pressure._pulses import Floats

_DENSITY = 1.055 / 1333.22  # of blood, in mmHg·s²/cm²
_AORTA_CM = 80.0  # the model's effective length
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
