"""A virtual subject whose true values are known. The names in `__all__` are public."""

from sigman.simulation.cuff import VirtualCuff
from sigman.simulation.limbs import cuff_reading, limb_impedance
from sigman.simulation.regulation import Physiology
from sigman.simulation.scenarios import Simulation, handgrip, perform, rest
from sigman.simulation.subject import VirtualSubject

__all__ = [
    "Physiology",
    "Simulation",
    "VirtualCuff",
    "VirtualSubject",
    "cuff_reading",
    "handgrip",
    "limb_impedance",
    "perform",
    "rest",
]
