"""The steps of cuff_auscultatory."""

from typing import Annotated, Any, Literal

import numpy as np

import sigman
from sigman import dsp

from ._course import Deflation, Floats, course_of, reading_table

_DEAF_START_S, _DEAF_END_S = 3.0, 1.0
_ONE_SOUND_S = 1 / 3
_APART_S = 3.0
_KNOCK_HZ, _KNOCK_RATIO = 150.0, 4.0
_FEWEST = 4


@sigman.procedure(outputs="Sound level", listed=False, title="The microphone's level")
def sound_level(
    sound: sigman.Waveform,
    band: Literal["40-80", "lowpass"] = "40-80",
    mains_hz: float | None = None,
) -> sigman.Waveform:
    """The microphone without hum, filtered and rectified."""
    from scipy import signal

    values, rate = sound.values, sound.rate
    if rate < 200:
        raise sigman.SigmanError(
            f"'{sound.name}' has {rate:g} Hz, too few for sounds. Record at 1 kHz or more."
        )
    for hz in [mains_hz] if mains_hz else (50, 60):
        values = dsp.notch(values, rate, hz)
    if band == "lowpass":
        values = dsp.butterworth(values, rate, 500, order=4) - dsp.moving_mean(values, rate, 0.1)
    else:
        taps = signal.firwin(round(0.1 * rate) | 1, [40, 80], pass_zero=False, fs=rate)
        taps -= taps.mean()
        values = dsp.between_gaps(
            values, lambda part: signal.oaconvolve(part, taps, "same"), len(taps)
        )
    return sound.with_values(dsp.moving_mean(np.abs(values), rate, 0.016), role=None)


@sigman.procedure(outputs="Korotkoff", listed=False, title="Korotkoff sounds")
def korotkoff_sounds(
    level: Annotated[sigman.Waveform, sigman.Input(name="Sound level")],
    sound: sigman.Waveform,
    cuff: sigman.Waveform,
    threshold: Annotated[
        float | None, sigman.Param(min=0, help="In the unit of Sound level.")
    ] = None,
    times_noise: Annotated[
        float, sigman.Param(min=1, help="The threshold where none is given.")
    ] = 5.0,
    drop_strays: bool = True,
) -> sigman.PointSet:
    """The sounds in each deflation."""
    from scipy.signal import find_peaks

    found = []
    for each in course_of(cuff).deflations:
        part = level.crop(each.start + _DEAF_START_S, each.end - _DEAF_END_S)
        if np.isnan(part.values).all():
            continue
        limit = threshold or max(
            times_noise * np.nanmedian(part.values), 0.15 * np.nanquantile(part.values, 0.997)
        )
        peaks = find_peaks(np.nan_to_num(part.values), limit, distance=max(0.08 * part.rate, 1))[0]
        times = _without_knocks(sound, level, part.start + peaks / part.rate)
        kept: list[float] = []
        for time in times[np.argsort(-level.at(times))]:  # of those within one sound, the loudest
            kept += [time] if all(abs(time - other) > _ONE_SOUND_S for other in kept) else []
        kept.sort()
        found += _without_strays(np.array(kept)) if drop_strays else kept
    return level.points_at(found, role="landmark")


def _without_knocks(sound: sigman.Waveform, level: sigman.Waveform, times: Floats) -> Floats:
    """A knock is far richer in high tones than an artery's sound."""
    if sound.rate < 3 * _KNOCK_HZ or not len(times):
        return times
    high = sound.with_values(
        np.abs(dsp.butterworth(sound.values, sound.rate, _KNOCK_HZ, "highpass"))
    )
    excess = dsp.window_mean(high, times - 0.02, times + 0.02) - np.nanmedian(high.values)
    shares = excess / level.at(times)
    return times[~(shares > max(_KNOCK_RATIO * np.nanmedian(shares), 0.5))]


def _without_strays(times: Floats) -> list[float]:
    """Sounds far from the main run go, unless they beat as it does: that is an auscultatory gap."""
    if len(times) < _FEWEST:
        return list(times)
    period = np.median(np.diff(times))
    runs = np.split(times, np.flatnonzero(np.diff(times) > _APART_S) + 1)
    main, middle = max(runs, key=len), times[len(times) // 3 : -(len(times) // 3)]
    kept = np.concatenate(
        [
            run
            for run in runs
            if run is main
            or np.isin(run, middle).any()
            or (np.abs(np.diff(run) / period - 1) < 0.2).sum() >= 2
        ]
    )
    # At each end, a sound counts only if it is a beat away from its neighbour.
    on_beat = np.flatnonzero(
        np.abs(np.diff(kept) / period - np.clip(np.round(np.diff(kept) / period), 1, 2)) < 0.25
    )
    return (
        list(kept[min(on_beat[0], 2) : max(on_beat[-1] + 2, len(kept) - 2)]) if len(on_beat) else []
    )


@sigman.procedure(
    outputs=("Auscultation", "Auscultation plot"), listed=False, title="Auscultatory pressure"
)
def auscultation(
    cuff: sigman.Waveform,
    level: Annotated[sigman.Waveform, sigman.Input(name="Sound level")],
    sounds: Annotated[sigman.PointSet, sigman.Input(name="Korotkoff")],
) -> tuple[sigman.Table, sigman.Figure]:
    """The cuff's pressure at the first and the last sound of each deflation."""
    course, rows, panels = course_of(cuff), [], []
    for each in course.deflations:
        times = sounds.times[(sounds.times > each.start) & (sounds.times < each.end)]
        rows.append(row := _reading(each, times, course.trend, (cuff, level)))
        starts = np.arange(each.start, each.end, 0.02)
        series = [
            sigman.Series(
                "line",
                course.trend.at(starts),
                level.at(dsp.time_of_maximum(level, starts, starts + 0.02)),
            ),
            sigman.Series("scatter", course.trend.at(times), level.at(times), beats=times),
            *(
                sigman.Series("vline", [row[n]], label=f"{n} {row[n]:.0f}")
                for n in ("SBP", "DBP")
                if not np.isnan(row[n])
            ),
        ]
        panels.append(sigman.Panel(series, x_label="Cuff (mmHg)", y_label="Sound level"))
    return reading_table(rows), sigman.Figure(panels)


def _reading(
    deflation: Deflation,
    times: Floats,
    trend: sigman.Waveform,
    signals: tuple[sigman.Waveform, ...],
) -> dict[str, Any]:
    def has_gap(start: float, end: float) -> bool:
        return any(np.isnan(each.at(np.arange(start, end, 0.01))).any() for each in signals)

    row = {
        "start": deflation.start,
        "end": deflation.end,
        "SBP": np.nan,
        "DBP": np.nan,
        "HR": np.nan,
    }
    notes, spacing = deflation.warnings(), np.diff(times)
    period = float(np.median(spacing)) if len(times) >= _FEWEST else np.nan
    if not period < 2 or (np.abs(spacing / period - 1) < 0.3).mean() < 0.5:
        notes.append("no run of sounds, so no reading")
    else:
        row["HR"] = 60 / period
        before, after = times[0] - 1.5 * period, times[-1] + 1.5 * period
        if before <= deflation.start + _DEAF_START_S:
            notes.append("not pumped high enough for SBP")
        elif has_gap(before, times[0]):
            notes.append("a gap or an exclusion may hide the first sounds, so SBP is not known")
        else:
            row["SBP"] = float(trend.at(times[0]))
        if after >= deflation.end - _DEAF_END_S:
            notes.append("the sounds never stop, so DBP is not known")
        elif has_gap(times[-1], after):
            notes.append("a gap or an exclusion may hide the last sounds, so DBP is not known")
        else:
            row["DBP"] = float(trend.at(times[-1]))
        notes += ["the sounds pause, as in an auscultatory gap"] if spacing.max() > _APART_S else []
    return row | {"sounds": len(times), "fall": deflation.fall, "note": "; ".join(notes)}
