import numpy as np
import pytest

import sigman
from sigman.simulation import cuff_reading
from tests.support import project_of

WITHIN_MMHG = 2.5  # the cuff falls by 2.1 from one beat to the next


def swelling_sounds(tone, noise, *, rate=2000, thump=0.0, seed=0, knocks=()):
    """140/80, with sounds that swell from a tenth of their loudness and fade again."""
    signals = cuff_reading(140, 80, 70, rate=rate, loudness=0, knocks=knocks).waveforms
    cuff, artery, sound = (signals[name].values for name in ("Cuff", "Arterial", "Sound"))
    sound = sound + noise * np.random.default_rng(seed).normal(size=len(sound))
    ring, mean = np.arange(round(0.08 * rate)) / rate, artery.mean()
    for at in np.flatnonzero(np.diff((artery > cuff) * 1) == 1):
        loudness = 0.04 + 0.36 * max(np.sin(np.pi * (cuff[at] - 80) / 60), 0)
        sound[at:][: len(ring)] += (
            loudness * np.sin(2 * np.pi * tone * ring) * np.exp(-ring / 0.018)
        )
    for at in np.flatnonzero(np.diff((artery > mean) * 1) == 1)[:-1]:
        sound[at:][: len(ring)] += thump * np.sin(2 * np.pi * 45 * ring) * np.hanning(len(ring))
    return project_of(Cuff=signals["Cuff"], Sound=signals["Sound"].with_values(sound))


def auscultated(project, **settings):
    notes = " ".join(project.run("cuff_auscultatory", **settings).notes)
    return list(project.tables["Auscultation"].iloc[0][["SBP", "DBP"]]), notes


@pytest.mark.parametrize(("tone", "rate"), [(65, 2000), (120, 1000), (200, 1000), (200, 3000)])
@pytest.mark.parametrize("thump", [0, 0.015])
def test_faint_outer_sounds_of_any_tone_are_heard_among_thumps_and_knocks(tone, rate, thump):
    project = swelling_sounds(tone, 0.01, rate=rate, thump=thump, knocks=[15, 18.7, 48.2])
    assert auscultated(project)[0] == pytest.approx([140, 80], abs=WITHIN_MMHG)


def test_a_band_that_misses_the_sounds_is_named():
    assert "set the band to auto" in auscultated(swelling_sounds(200, 0.01), band="40-80")[1]


@pytest.mark.parametrize("tone", [65, 200])
def test_noise_that_hides_the_outer_sounds_is_named(tone):
    assert "SBP may be too low" in auscultated(swelling_sounds(tone, 0.04))[1]


def test_the_low_pass_takes_a_recording_at_1_khz():
    found, _ = auscultated(swelling_sounds(200, 0, rate=1000), band="lowpass")
    assert found == pytest.approx([140, 80], abs=WITHIN_MMHG)


def oscillometric(scatter, seed=0):
    """Pulses of 0.5 to 1 mmHg under a bell around 100 mmHg, whose heights scatter by so much."""
    times = np.arange(6000) / 100
    ramp, beat = 170 - 2.3 * times, (times / 0.8).astype(int)
    heights = 0.45 + 0.55 * np.exp(-0.5 * ((ramp - 100) / 12) ** 2)
    heights += np.random.default_rng(seed).uniform(-scatter, scatter, beat[-1] + 1)[beat]
    pulses = heights * np.interp(times % 0.8, [0, 0.15, 0.8], [0, 1, 0])
    project = project_of(Cuff=sigman.Waveform(ramp + pulses, 100, unit="mmHg", role="cuff"))
    project.run("cuff_reading")
    return project.tables["Cuff"].iloc[0], project.tables["Reading"].set_index("label")


def test_noise_widens_the_range_then_marks_the_reading_and_then_withholds_it():
    clean, review = oscillometric(0)
    assert clean["DBP low"] < clean["DBP"] < clean["DBP high"] and "nois" not in clean["note"]
    assert review.loc["DBP by pulses", "low"] == clean["DBP low"]
    noisy = [oscillometric(0.17, seed)[0] for seed in range(20)]
    lows, highs = np.array([(each["MAP low"], each["MAP high"]) for each in noisy]).T
    assert np.median(highs - lows) > 1.5 * (clean["MAP high"] - clean["MAP low"])
    assert np.mean((lows <= clean["MAP"]) & (clean["MAP"] <= highs)) >= 0.9
    assert np.mean(["envelope is noisy" in each["note"] for each in noisy]) > 0.5
    worst = [oscillometric(0.44, seed)[0] for seed in range(10)]
    withheld = [each for each in worst if "mostly noise" in each["note"]]
    assert len(withheld) >= 5 and all("nois" in each["note"] for each in worst)
    assert all(each.filter(regex="SBP|MAP|DBP").isna().all() for each in withheld)
