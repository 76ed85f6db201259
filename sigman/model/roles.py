"""What a waveform or a point set is, so that a procedure can find its inputs."""

from sigman.model.errors import SigmanError, alternatives

WAVEFORM_ROLES = {
    "ecg": "ECG",
    "dzdt": "dZ/dt",
    "impedance": "impedance",
    "delta_z": "ΔZ",
    "pressure": "arterial pressure",
    "ppg": "pulse (PPG)",
    "force": "grip force",
    "marker": "marker",
    "mouth_pressure": "mouth pressure",
    "respiration": "respiration",
    "cuff": "cuff pressure",
    "sound": "sound",
}
IMPEDANCE_ROLES = ("dzdt", "delta_z", "impedance")

POINT_ROLES = {
    "beat": "beat",  # R peaks, or feet where there is no ECG: other points belong to these
    "landmark": "landmark",  # its time matters and its value is not averaged: B, X, Q
    "marker": "marker",  # an event to average at
    "segment": "segment start",  # shown, but no marker
    "phase": "phase",  # the start of a named range; its value is the length
    "comment": "comment",  # a remark, at which nothing is averaged
    "check": "check of a signal",  # no points, only the stretches that are unusable
}
# These name times or ranges of the whole recording, and belong to no beat and no signal.
EVENT_ROLES = ("marker", "segment", "phase", "comment", "check")


def checked_role(role: str | None, known: dict[str, str]) -> str | None:
    """`role` if it is one of `known`, None for no role."""
    folded = "" if role is None else str(role).strip().lower()
    if folded in ("", "none"):
        return None
    if folded not in known:
        raise SigmanError(f"'{role}' is not a role. {alternatives(folded, known)}")
    return folded
