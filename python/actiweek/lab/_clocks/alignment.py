"""Finding how two sensors' clocks differ: from a jump, or from the movement that both saw."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import ndimage, signal, stats

from actiweek._errors import ArgumentError
from actiweek._intervals import run_edges
from actiweek.io import Recording
from actiweek.io._spreadsheet.time_column import as_start
from actiweek.lab._clocks.shifts import ClockShift
from actiweek.lab._frame_checks import zone_of
from actiweek.signal._grid import ResampledSignal, resample_recording

Values = NDArray[np.float64]

_JUMP_RATE_HZ = 50
_FLIGHT_G, _LANDING_G, _STILL_G = 0.6, 1.6, 0.08
_SHORTEST_FLIGHT_S = 0.12

_RATE_HZ = 10
_MOST_PIECES, _SHORTEST_PIECE_S = 16, 60
_LEAST_CORRELATION = 0.6
_MOST_DRIFT = 0.02
_TOLERANCE_S = 1.5


def find_jump(recording: Recording, *, near: datetime | str | None = None, within_s: float = 120) -> datetime:
    """Find when the first jump from standing still lands.

    A jump is at least 0.12 s below 0.6 g, then over 1.6 g within half a second, between quiet seconds. Give
    its time on two sensors to `ClockShift.from_marks`.

    Parameters
    ----------
    recording : actiweek.Recording
        The sensor's raw acceleration.
    near : datetime or str, default=None
        About when the jump was, on the recording's clock. None searches the whole recording.
    within_s : float, default=120
        How many seconds before and after `near` are searched.

    Returns
    -------
    datetime
        The moment of landing, on the recording's clock.

    Raises
    ------
    ArgumentError
        If there is no such jump.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> x_g = np.repeat([1, 0.1, 3, 1], [500, 15, 5, 500])  # still, in the air, landing and still, at 50 Hz
    >>> recording = Recording.from_arrays(np.outer(x_g, [1, 0, 0]), rate_hz=50, start="2024-03-04 09:00")
    >>> lab.find_jump(recording).strftime("%H:%M:%S")
    '09:00:10'
    """
    even = resample_recording(recording, rate_hz=_JUMP_RATE_HZ, calibrate=False)
    first_s, last_s = 0, even.seconds
    if near is not None:
        middle = as_start(near)
        middle_s = (middle if middle.tzinfo else middle.replace(tzinfo=UTC)).timestamp() - even.start_s
        first_s, last_s = (
            int(np.clip(middle_s + by, 0, even.seconds)) for by in (-within_s - 4, within_s + 4)
        )
    size_g = _magnitudes(even, first_s, last_s)
    edges = run_edges(size_g < _FLIGHT_G)
    for lift, land in edges[np.diff(edges)[:, 0] >= _SHORTEST_FLIGHT_S * _JUMP_RATE_HZ]:
        impact = np.flatnonzero(size_g[land : land + _JUMP_RATE_HZ // 2] > _LANDING_G)
        if len(impact) and _is_still(size_g, lift, -3.5, -1.5) and _is_still(size_g, land, 1.5, 3.5):
            landing = _clock_time(even.start_s + first_s + (land + impact[0]) / _JUMP_RATE_HZ)
            return landing if recording.clock == "local" else landing.replace(tzinfo=UTC)
    where = "" if near is None else f" within {within_s:g} s of {near}"
    raise ArgumentError(f"{recording!r} shows no jump{where}; search more widely, or use estimate_shift")


def estimate_shift(
    sensor: Recording | pl.DataFrame, reference: Recording | pl.DataFrame, *, max_shift_s: float = 7500
) -> ClockShift:
    """Find the shift and drift that make a sensor's movement coincide with a reference's.

    The whole overlap is cross-correlated, then up to 16 pieces of it, and a line is drawn through the pieces'
    shifts.

    Parameters
    ----------
    sensor, reference : actiweek.Recording or polars.DataFrame
        The one whose clock is to be corrected, and the one whose clock is right. A frame has `time` and one
        measure of movement, such as MAD, that holds until the next row. Heart rate and oxygen uptake lag
        behind movement, and would make the shift wrong by that lag.
    max_shift_s : float, default=7500
        How many seconds apart the clocks may be. The default allows for UTC against Central European summer
        time.

    Returns
    -------
    ClockShift
        What to add to the sensor's times. It has a drift only where the pieces clearly show one.

    Raises
    ------
    ArgumentError
        If most pieces do not bear the line out.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> random = np.random.default_rng(0)
    >>> bursts = np.repeat(random.random(60), 100)  # five made-up minutes of movement, at 20 Hz
    >>> xyz = np.outer(1 + bursts * np.sin(np.arange(6000) / 2), [1, 0, 0])
    >>> sensor = Recording.from_arrays(xyz, rate_hz=20, start="2024-03-04 09:00:00")
    >>> reference = Recording.from_arrays(xyz, rate_hz=20, start="2024-03-04 09:00:12")
    >>> round(lab.estimate_shift(sensor, reference).shift_s)
    12
    """
    moved, fixed = _movement(sensor), _movement(reference)
    rough_s, _ = _best_shift(moved.coarse(), fixed.coarse(), -max_shift_s, max_shift_s)
    first_s, last_s = max(moved.start_s, fixed.start_s - rough_s), min(moved.end_s, fixed.end_s - rough_s)
    pieces = int(np.clip((last_s - first_s) // _SHORTEST_PIECE_S, 1, _MOST_PIECES))
    bounds_s = np.linspace(first_s, last_s, pieces + 1)
    reach_s = min(5 + _MOST_DRIFT * (last_s - first_s), 300)
    found = []
    for start_s, end_s in pairwise(bounds_s):
        piece = moved.between(start_s, end_s)
        shift_s, correlation = _best_shift(piece, fixed, rough_s - reach_s, rough_s + reach_s)
        if correlation >= _LEAST_CORRELATION:
            found.append((piece.busiest_s(), shift_s))
    shift = _line_through(np.array(found).reshape(-1, 2), pieces, (first_s, last_s))
    in_utc = (
        reference.clock != "local" if isinstance(reference, Recording) else bool(zone_of(reference, "time"))
    )
    return replace(shift, in_utc=in_utc)


def _is_still(size_g: Values, sample: int, first_s: float, last_s: float) -> bool:
    """Whether the sensor is still from `first_s` to `last_s`, counted from `sample`."""
    first, last = (max(sample + round(by_s * _JUMP_RATE_HZ), 0) for by_s in (first_s, last_s))
    stretch = size_g[first:last]
    return len(stretch) >= _JUMP_RATE_HZ and bool(stretch.std() < _STILL_G)


@dataclass(frozen=True, eq=False)
class _Movement:
    """How much a sensor moved, evenly in time; NaN where unknown."""

    start_s: float
    rate_hz: int
    values: Values

    @property
    def end_s(self) -> float:
        return self.start_s + len(self.values) / self.rate_hz

    def between(self, first_s: float, last_s: float) -> "_Movement":
        first, last = (max(round((time_s - self.start_s) * self.rate_hz), 0) for time_s in (first_s, last_s))
        return _Movement(self.start_s + first / self.rate_hz, self.rate_hz, self.values[first:last])

    def coarse(self) -> "_Movement":
        return _Movement(self.start_s, 1, self.values[:: self.rate_hz])

    def busiest_s(self) -> float:
        """The mean time, weighted by squared change: the moment that a shift found here applies to."""
        changes = np.nan_to_num(np.diff(self.values)) ** 2
        return self.start_s + float(np.average(np.arange(len(changes)), weights=changes)) / self.rate_hz


def _movement(data: Recording | pl.DataFrame) -> _Movement:
    if isinstance(data, Recording):
        even = resample_recording(data, rate_hz=2 * _RATE_HZ, calibrate=False)
        start_s, values = float(even.start_s), _moving_mad(_magnitudes(even, 0, even.seconds))
    else:
        start_s, values = _held(data)
    # On this scale a walk counts beside a run, and noise at rest does not.
    return _Movement(start_s, _RATE_HZ, np.sqrt(values))


def _magnitudes(even: ResampledSignal, first_s: int, last_s: int) -> Values:
    hours = (even.samples(at, min(at + 3600, last_s)) for at in range(first_s, last_s, 3600))
    return np.concatenate([np.empty(0), *(np.linalg.norm(xyz, axis=1) for xyz in hours)])


def _moving_mad(size_g: Values) -> Values:
    """The mean amplitude deviation over about a second, at every other sample."""
    width = 2 * _RATE_HZ + 1
    filled = np.nan_to_num(size_g, nan=1.0)
    deviation = ndimage.uniform_filter1d(np.abs(filled - ndimage.uniform_filter1d(filled, width)), width)
    near_a_gap = ndimage.maximum_filter1d(np.isnan(size_g), 2 * width - 1)
    return np.where(near_a_gap, np.nan, np.abs(deviation))[::2]


def _held(frame: pl.DataFrame) -> tuple[float, Values]:
    if not isinstance(frame, pl.DataFrame) or frame.width != 2 or "time" not in frame.columns:
        raise ArgumentError("give a Recording, or a frame of two columns: time and a measure of movement")
    zone_of(frame, "time")
    frame = frame.drop_nulls("time").sort("time")
    if frame.height < 2:
        raise ArgumentError("the frame has fewer than two rows with a time")
    times_s = frame["time"].dt.epoch("us").to_numpy() / 1e6
    values = np.abs(frame.drop("time").to_series().cast(pl.Float64).to_numpy())
    epoch_s = np.median(np.diff(times_s))
    grid_s = np.arange(times_s[0], times_s[-1] + epoch_s, 1 / _RATE_HZ)
    rows = np.searchsorted(times_s, grid_s + 1e-3, side="right") - 1
    return times_s[0], np.where(grid_s - times_s[rows] < 1.5 * epoch_s, values[rows], np.nan)


def _best_shift(moved: _Movement, fixed: _Movement, low_s: float, high_s: float) -> tuple[float, float]:
    """The shift between these bounds with the highest Pearson correlation, and that correlation."""
    fixed = fixed.between(moved.start_s + low_s, moved.end_s + high_s)
    a_known, b_known = (np.isfinite(series.values).astype(np.float64) for series in (fixed, moved))
    if not (a_known.any() and b_known.any()):
        return 0.0, 0.0
    a, b = (np.nan_to_num(series.values - np.nanmean(series.values)) for series in (fixed, moved))

    def sums(of_a: Values, of_b: Values) -> Values:
        return np.asarray(signal.correlate(of_a, of_b, method="fft"))

    n = np.maximum(sums(a_known, b_known), 1)
    sum_a, sum_b = sums(a, b_known), sums(a_known, b)
    spread_a, spread_b = sums(a * a, b_known) - sum_a**2 / n, sums(a_known, b * b) - sum_b**2 / n
    correlations = (sums(a, b) - sum_a * sum_b / n) / np.sqrt(np.maximum(spread_a * spread_b, 1e-9))
    shifts_s = fixed.start_s - moved.start_s + signal.correlation_lags(len(a), len(b)) / moved.rate_hz
    allowed = (shifts_s >= low_s) & (shifts_s <= high_s) & (n >= min(a_known.sum(), b_known.sum()) / 2)
    best = np.argmax(np.where(allowed, correlations, -np.inf))
    return (float(shifts_s[best]), float(correlations[best])) if allowed[best] else (0.0, 0.0)


def _line_through(found: Values, pieces: int, span_s: tuple[float, float]) -> ClockShift:
    times_s, shifts_s = found[:, 0] - span_s[0], found[:, 1]
    slope = stats.siegelslopes(shifts_s, times_s).slope if len(found) >= 4 else 0.0
    residuals_s = shifts_s - slope * times_s
    on_line = (
        np.abs(residuals_s - np.median(residuals_s)) <= _TOLERANCE_S if len(found) else np.empty(0, bool)
    )
    if on_line.sum() < max(min(pieces, 3), pieces / 3, 0.6 * len(found)):
        raise ArgumentError(
            "the two do not show the same movement under any shift; check that one person wore both, "
            "or raise max_shift_s"
        )
    if on_line.sum() >= 4:
        line = stats.linregress(times_s[on_line], shifts_s[on_line])
        change_s = line.slope * (span_s[1] - span_s[0])
        if line.pvalue < 0.01 and abs(change_s) > 2 / _RATE_HZ:
            span = _clock_time(span_s[0]), _clock_time(span_s[1])
            return ClockShift(
                round(float(line.intercept), 2), round(float(line.intercept + change_s), 2), span
            )
    return ClockShift(round(float(np.median(shifts_s[on_line])), 2))


def _clock_time(seconds: float) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=round(seconds, 3))
