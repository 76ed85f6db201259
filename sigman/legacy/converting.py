"""Between the classes of Sigman 1 and today's."""

from sigman.legacy.classes import Composite_data, Parameter, Points, Wave
from sigman.model.points import PointSet
from sigman.model.recording import Recording
from sigman.model.table import Table
from sigman.model.waveform import Waveform

ROLES = {"ecg": "ecg", "ekg": "ecg", "bp": "pressure", "ap": "pressure"}


def as_waveform(wave: Wave) -> Waveform:
    return Waveform(
        wave.data, wave.sample_rate, start=wave.offset, role=ROLES.get(str(wave.type).lower())
    )


def as_wave(signal: Waveform, wave_type: str) -> Wave:
    return Wave(signal.values, signal.rate, wave_type, signal.start)


def as_point_set(points: Points) -> PointSet:
    return PointSet(
        points.data_x, points.data_y, role="beat" if str(points.type).lower() == "r" else None
    )


def as_points(points: PointSet, point_type: str) -> Points:
    return Points(points.times, points.values, point_type)


def as_table(parameter: Parameter) -> Table:
    columns = {
        "start": parameter.begin_times,
        "end": parameter.end_times,
        "value": parameter.values,
    }
    return Table(columns, units={"start": "s", "end": "s"})


def as_recording(data: Composite_data) -> Recording:
    return Recording(
        waveforms={str(name): as_waveform(each) for name, each in data.waves.items()},
        points={str(name): as_point_set(each) for name, each in data.points.items()},
        tables={str(name): as_table(each) for name, each in data.parameters.items()},
    )
