from typing import Annotated

import numpy as np

import sigman


@sigman.procedure(outputs="SV_Doppler", listed=False, title="Doppler stroke volume")
def doppler_volumes(
    measurements: sigman.Table,
    markers: Annotated[dict[str, sigman.PointSet], sigman.Input(role="marker")],
    beats: sigman.Beats,
    diameter_cm: Annotated[float, sigman.Param(unit="cm", min=0.5, max=5)],
) -> sigman.PointSet:
    """π · (D / 2)² · the mean VTI at each marker, given to the first beat after that marker."""
    events = [
        pair for each in markers.values() for pair in zip(each.labels, each.times, strict=True)
    ]
    labels = np.array([label.casefold() for label in measurements["label"]])
    volumes, named = {}, {}
    fit = beats.times[beats.normal & beats.sound & np.append(beats.sound[1:], True)[: len(beats)]]
    for label in dict.fromkeys(labels):
        times = [time for text, time in events if text.casefold() == label]
        if len(times) != 1:
            known = ", ".join(text for text, _ in events) or "none"
            raise sigman.SigmanError(
                f"{len(times)} markers are labelled '{label}', and a VTI needs one. They are: "
                f"{known}."
            )
        later = fit[(fit >= times[0]) & (fit < times[0] + 3)]
        if len(later):
            named[later[0]] = next(text for text, _ in events if text.casefold() == label)
            volumes[later[0]] = (
                np.pi * (diameter_cm / 2) ** 2 * measurements["VTI"][labels == label].mean()
            )
        else:
            sigman.warn(f"No normal beat follows the marker '{label}', so its VTI was left out.")
    return sigman.PointSet(
        list(volumes),
        list(volumes.values()),
        beats=list(volumes),
        labels=list(named.values()),
        unit="mL",
    )
