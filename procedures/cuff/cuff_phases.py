import sigman

from ._course import course_of


@sigman.procedure(outputs=("Deflations", "Cuff phases"), title="Inflations, holds and deflations")
def cuff_phases(cuff: sigman.Waveform) -> tuple[sigman.Table, sigman.PointSet]:
    """Find when the cuff is pumped up, held and let down.

    The pulses are smoothed away first. An inflation must reach 70 mmHg, and its hold lasts while
    the pressure is within 3 mmHg of the peak. The deflation runs from there until the cuff is
    emptied or comes to rest, and must last 8 s.

    Source: Sigman's own method.

    Args:
        cuff: The cuff's pressure.
    """
    rows = [vars(each) for each in course_of(cuff).deflations]
    names = {
        "inflation_start": "Inflation",
        "hold_start": "Hold",
        "start": "Deflation",
        "end": "End",
    }
    units = dict.fromkeys(names, "s") | {"peak": "mmHg", "fall": "mmHg/s"}
    times, labels = [row[key] for row in rows for key in names], [*names.values()] * len(rows)
    return (
        sigman.Table({key: [row[key] for row in rows] for key in rows[0]}, units=units),
        sigman.PointSet(times, labels=labels, role="segment"),
    )
