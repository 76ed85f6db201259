"""The mutable data classes of Sigman 1."""

import copy
from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sigman.model.arrays import Floats

_ON_SAMPLE = 1e-6


class EmptyPointsError(ValueError):
    """Points cannot be made without any."""


class _Copyable:
    def __init_subclass__(cls) -> None:
        cls.__module__ = "sigman"  # as old pickles name it

    def copy(self) -> Self:
        return copy.deepcopy(self)


class Wave(_Copyable):
    def __init__(
        self, data: ArrayLike, sample_rate: float, wave_type: Any, offset: float = 0
    ) -> None:
        self.data = np.array(data, dtype=float)
        self.sample_rate, self.sample_length = sample_rate, 1 / sample_rate
        self.complete_length = len(self.data) / sample_rate
        self.type, self.offset = wave_type, offset

    @classmethod
    def fromWave(cls, wave: "Wave") -> "Wave":
        return cls(wave.data, wave.sample_rate, wave.type, wave.offset)

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, key: Any) -> Any:
        return self.data[key]

    def _position(self, time: float) -> float:
        position = (time - self.offset) * self.sample_rate
        if not -_ON_SAMPLE <= position <= len(self) + _ON_SAMPLE:
            end = self.offset + self.complete_length
            raise ValueError(
                f"{time} s is outside the wave, which runs from {self.offset} to {end} s."
            )
        return position

    def _index(self, time: float) -> int:
        return int(self._position(time) + _ON_SAMPLE)

    def sample_at(self, time: float) -> int:
        return min(self._index(time), len(self) - 1)

    def value_at(self, time: float) -> float:
        index = self.sample_at(time)
        pair = self.data[index : index + 2]
        return float(np.interp(self._position(time) - index, np.arange(len(pair)), pair))

    def data_slice(
        self,
        begin_time: float,
        end_time: float,
        value_every: float = 0,
        value_count: int | None = None,
    ) -> Floats:
        first, stop = self._index(begin_time), self._index(end_time)
        if value_count is not None:
            times = np.linspace(begin_time, end_time, value_count, endpoint=False)
        elif value_every:
            count = np.ceil((end_time - begin_time) / value_every - _ON_SAMPLE)
            times = begin_time + value_every * np.arange(count)
        else:
            return self.data[first:stop]
        near = self.data[first : stop + 2]
        return np.interp(
            (times - self.offset) * self.sample_rate - first, np.arange(len(near)), near
        )

    def replace_slice(self, begin_time: float, end_time: float, wave: "Wave") -> None:
        first, stop = self._index(begin_time), self._index(end_time)
        if not np.isclose(wave.sample_rate, self.sample_rate) or len(wave) < stop - first - 1:
            raise ValueError("The new wave must have the same rate, and last as long as the slice.")
        count = min(len(wave), stop - first)
        self.data[first : first + count] = wave.data[:count]

    def generate_coordinate_tables(
        self, begin_time: float = 0, end_time: float | None = None, begin_x: float = 0
    ) -> tuple[Floats, Floats]:
        start = max(begin_time, self.offset)
        values = self.data_slice(
            start, self.offset + self.complete_length if end_time is None else end_time
        )
        return begin_x + start - begin_time + np.arange(len(values)) / self.sample_rate, values


class Points(_Copyable):
    def __init__(self, data_x: ArrayLike, data_y: ArrayLike, point_type: Any) -> None:
        if not np.size(data_x):
            raise EmptyPointsError("There are no points.")
        self._set(data_x, data_y)
        self.type = point_type

    def _set(self, data_x: ArrayLike, data_y: ArrayLike) -> None:
        xs, ys = np.array(data_x, dtype=float), np.array(data_y, dtype=float)
        if xs.shape != ys.shape:
            raise ValueError(f"There are {xs.size} times and {ys.size} values. Give one each.")
        order = np.argsort(xs, kind="stable")
        self.data_x, self.data_y = xs[order], ys[order]

    @classmethod
    def fromPoints(cls, points: "Points") -> "Points":
        return cls(points.data_x, points.data_y, points.type)

    def __len__(self) -> int:
        return len(self.data_x)

    def __getitem__(self, key: Any) -> tuple[Any, Any]:
        return self.data_x[key], self.data_y[key]

    def slice_range(self, begin_time: float, end_time: float) -> range | None:
        return range(*np.searchsorted(self.data_x, [begin_time, end_time])) or None

    def data_slice(
        self, begin_time: float, end_time: float, left_offset: int = 0
    ) -> tuple[Floats, Floats] | None:
        rows = self.slice_range(begin_time, end_time)
        return self[max(rows.start - left_offset, 0) : rows.stop] if rows else None

    def delete_slice(self, begin_time: float, end_time: float) -> None:
        self._delete(list(self.slice_range(begin_time, end_time) or ()))

    def _delete(self, rows: Any) -> None:
        self._set(np.delete(self.data_x, rows), np.delete(self.data_y, rows))

    def replace_slice(self, begin_time: float, end_time: float, points: "Points") -> None:
        """The times of `points` count from `begin_time`, like those of a wave's replacement."""
        self.delete_slice(begin_time, end_time)
        xs, ys = points[points.data_x < end_time - begin_time]
        self.add_point(xs + begin_time, ys)

    def add_point(self, x: Any, y: Any) -> None:
        self._set(np.append(self.data_x, x), np.append(self.data_y, y))

    def add_points(self, points: "Points", begin_time: float = 0) -> None:
        self.add_point(points.data_x + begin_time, points.data_y)

    def delete_point(self, x: float, y: float | None = None) -> None:
        self._delete(self.closest_point_id(x, y))

    def move_point(self, x1: float, y1: float, x2: float, y2: float) -> None:
        if not np.allclose(self[self.closest_point_id(x1, y1)], (x1, y1)):
            raise ValueError(f"There is no point at ({x1}, {y1}).")
        self.delete_point(x1, y1)
        self.add_point(x2, y2)

    def closest_point_id(self, x: float, y: float | None) -> int:
        return int(np.hypot(self.data_x - x, 0 if y is None else self.data_y - y).argmin())

    def align_to_line(self, wave: Wave) -> None:
        self.data_y = np.array([wave.value_at(x) for x in self.data_x])

    def offset(self, time: float) -> None:
        self.data_x = self.data_x + time

    move_in_time = offset


class Parameter(_Copyable):
    def __init__(self, parameter_type: Any) -> None:
        self.type = parameter_type
        self.begin_times, self.end_times, self.values = np.empty(0), np.empty(0), np.empty(0)

    def __len__(self) -> int:
        return len(self.values)

    def add_value(self, begin_time: float, end_time: float, value: float) -> None:
        at = np.searchsorted(self.begin_times, begin_time, side="right")
        self.begin_times = np.insert(self.begin_times, at, begin_time)
        self.end_times = np.insert(self.end_times, at, end_time)
        self.values = np.insert(self.values, at, value)

    def value_at(self, time: float) -> float | None:
        """The mean of the values whose ranges hold `time`; None if there is none."""
        held = self.values[(self.begin_times <= time) & (time <= self.end_times)]
        return float(held.mean()) if len(held) else None


class Composite_data(_Copyable):
    def __init__(self, waves: Any = None, points: Any = None, parameters: Any = None) -> None:
        self.waves: dict[str, Wave] = {} if waves is None else waves
        self.points: dict[str, Points] = {} if points is None else points
        self.parameters: dict[str, Parameter] = {} if parameters is None else parameters

    def add_wave(self, wave: Wave, name: str | None = None, replace: bool = False) -> None:
        _put(self.waves, name or wave.type, wave, replace)

    def add_points(self, points: Points, name: str | None = None, join: bool = False) -> None:
        name = name or points.type
        if join and name in self.points:
            self.points[name].add_points(points)
        else:
            _put(self.points, name, points, False)

    def add_parameter(
        self, parameter: Parameter, name: str | None = None, replace: bool = False
    ) -> None:
        _put(self.parameters, name or parameter.type, parameter, replace)

    def delete_wave(self, name: str) -> None:
        del self.waves[name]

    def delete_points(self, name: str) -> None:
        del self.points[name]

    def delete_parameter(self, name: str) -> None:
        del self.parameters[name]

    def calculate_complete_time_span(self) -> tuple[Any, Any]:
        spans = [(wave.offset, wave.offset + wave.complete_length) for wave in self.waves.values()]
        spans += [(p.data_x[0], p.data_x[-1]) for p in self.points.values() if len(p)]
        spans += [
            (p.begin_times.min(), p.end_times.max()) for p in self.parameters.values() if len(p)
        ]
        return min((span[0] for span in spans), default=None), max(
            (span[1] for span in spans), default=None
        )

    def calculate_time_range(self, required_waves: Iterable[str]) -> tuple[Any, Any]:
        """The range that all the named waves cover."""
        waves = [self.waves[name] for name in required_waves]
        ends = (wave.offset + wave.complete_length for wave in waves)
        return max((wave.offset for wave in waves), default=None), min(ends, default=None)


def _put(store: dict[str, Any], name: str, item: Any, replace: bool) -> None:
    if name in store and not replace:
        raise ValueError(f"The name '{name}' is taken. Choose another.")
    store[name] = item
