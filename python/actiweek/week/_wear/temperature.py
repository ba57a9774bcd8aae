"""What a thermometer says of a fixed pose: it cooled to the room, it stayed warm, or nothing."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Flags, Span

Warmth = Literal["cold", "warm"]
_EVERY_S = 30


@dataclass(frozen=True)
class TemperatureThresholds:
    """Zhou 2015 parts wear from non-wear at 26 °C. Ours are wider, and unchecked on a real removal."""

    min_range_c: float = 1.5
    """A thermometer that varies less over a whole recording does not work."""
    cooling_c: float = 4.0
    max_room_c: float = 27.0
    min_skin_c: float = 29.0


TEMPERATURE = TemperatureThresholds()


def worn_temperature_c(temperature_c: NDArray[np.float32] | None, moving: Flags) -> float | None:
    """The median while the sensor moves; None unless there is a thermometer that visibly works."""
    if temperature_c is None:
        return None
    readings_c = temperature_c[::_EVERY_S]
    is_read = np.isfinite(readings_c)
    worn_c = readings_c[is_read & moving[::_EVERY_S]]
    if not len(worn_c) or np.ptp(np.quantile(readings_c[is_read], [0.001, 0.999])) < TEMPERATURE.min_range_c:
        return None
    return float(np.median(worn_c))


def warmth_of(span: Span, temperature_c: NDArray[np.float32] | None, worn_c: float | None) -> Warmth | None:
    """Over the later half, when a sensor that was taken off has had time to cool."""
    if temperature_c is None or worn_c is None:
        return None
    readings_c = temperature_c[span.first + span.length_s // 2 : span.end : _EVERY_S]
    if not len(readings_c := readings_c[np.isfinite(readings_c)]):
        return None
    readings_c.sort()  # For a few values, this is ten times as fast as `np.median`.
    held_c = (readings_c[(len(readings_c) - 1) // 2] + readings_c[len(readings_c) // 2]) / 2
    if held_c <= min(worn_c - TEMPERATURE.cooling_c, TEMPERATURE.max_room_c):
        return "cold"
    return "warm" if held_c >= TEMPERATURE.min_skin_c else None
