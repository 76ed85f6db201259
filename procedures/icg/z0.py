import numpy as np

import sigman


@sigman.procedure(outputs="Z0", reach=sigman.Reach(beats=1), title="Base impedance Z0")
def z0(impedance: sigman.Waveform, beats: sigman.Beats) -> sigman.PointSet:
    """The mean impedance from each R to the next.

    Args:
        impedance: Z or Z0, in ohms.
        beats: The R peaks.
    """
    means = sigman.dsp.window_mean(impedance.in_unit("ohm"), beats.times, beats.ends)
    reasons = beats.reasons(
        (np.isnan(beats.ends), "the next beat is not known"),
        (np.isnan(means), "gap in the impedance"),
        (means <= 0, "the impedance is not above 0"),
    )
    return beats.series(np.where(means > 0, means, np.nan), unit="ohm", reasons=reasons)
