"""Each quantity's own colour, the same in the window and in print.

The colours follow Okabe and Ito's set, which colour-blind people can tell apart.
"""

# Blue, vermilion, green, purple, orange, sky, neutral.
ON_WHITE = ("#0072b2", "#d55e00", "#00875f", "#b8569a", "#c98500", "#3a9ad1", "#4a5260")

_PLACES = {"ecg": 2, "dzdt": 0, "pressure": 1, "impedance": 5, "delta_z": 5, "force": 3}
_PLACES |= {"HR": 2, "RR": 2, "MAP": 1, "R": 1, "B": 1, "C": 2, "X": 3, "Q": 0, "marker": 6}
_PLACES |= {"Foot": 2, "SBP": 0, "DBP": 5, "Notch": 3, "SV": 0, "TPR": 4, "H": 2, "V": 0}


def usual_place(name: str, role: str | None = None) -> int | None:
    """The place in a palette of a standard result, or else of a role."""
    return _PLACES.get(name.partition("_")[0], _PLACES.get(role or ""))
