"""What GGIR's sleep rules take from a wrist: its angle, and the hours that are too still to judge."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import DAY_S, HOUR_S, MINUTE_S, Flags, Span, flagged, runs
from actiweek.signal._grid import ResampledSignal
from actiweek.signal._kernels import rolling_median

EPOCH_S = 5
_ANGLE_HZ = 10
_MEDIAN_SAMPLES = 51
QUARTER_S = 15 * MINUTE_S
_CHUNK = 2 * HOUR_S * _ANGLE_HZ


@dataclass(frozen=True)
class TooStillThresholds:
    """The non-wear rule of van Hees 2013, in the form that is GGIR's default since 2023."""

    window_s: int = HOUR_S
    max_sd_g: float = 0.013
    max_range_g: float = 0.15
    min_still_axes: int = 2
    brief_wear_s: int = 3 * HOUR_S
    brief_wear_share: float = 0.8
    short_wear_s: int = 6 * HOUR_S
    short_wear_share: float = 0.3
    """Wear goes too if it is shorter than either time, and than that share of the stillness around it."""


TOO_STILL = TooStillThresholds()


def z_angles_deg(signal: ResampledSignal) -> NDArray[np.float32]:
    """Per second: the mean angle of z above the horizontal, after a running median of 5 s per axis.

    The recording is read again, for its samples as stored. The grid is filtered, and so has less of the noise
    on which the sleep window's threshold depends.
    """
    half, angles = _MEDIAN_SAMPLES // 2, np.empty(signal.seconds * _ANGLE_HZ, np.float32)
    scale, offset_g = np.array([signal.calibration.scale, signal.calibration.offset_g], np.float32)[..., None]
    done, waiting_g = 0, np.zeros((3, 0), np.float32)
    for picked_g in _picked_g(signal, range(-half, len(angles) + half)):
        waiting_g = np.hstack([waiting_g, picked_g])
        if (ready := waiting_g.shape[1] - 2 * half) > 0:
            x, y, z = (
                np.array([rolling_median(axis, _MEDIAN_SAMPLES) for axis in waiting_g]) * scale + offset_g
            )
            angles[done : done + ready] = np.arctan2(z, np.sqrt(x * x + y * y))
            done, waiting_g = done + ready, waiting_g[:, ready:]
    return np.asarray(np.degrees(angles.reshape(-1, _ANGLE_HZ).mean(axis=1)))


def too_still(signal: ResampledSignal, start_s: int) -> list[Span]:
    """Whole quarters of an hour, counted from the signal's second 0, which is `start_s` on the clock."""
    first_s, in_window = -start_s % QUARTER_S, TOO_STILL.window_s // QUARTER_S
    quarters = (signal.seconds - first_s) // QUARTER_S
    still = np.zeros((max(quarters, 0), 3), np.bool_)
    for quarter in range(quarters - in_window + 1):
        window = Span(0, TOO_STILL.window_s).shifted(first_s + quarter * QUARTER_S)
        still[quarter : quarter + in_window] |= _still_axes(signal, window)
    axes = still.sum(axis=1)
    off = axes >= TOO_STILL.min_still_axes
    off[1:-1] |= (axes[1:-1] > 0) & off[:-2] & off[2:]
    for _ in range(3):
        off |= flagged(_wear_among(runs(off)), len(off))
    return [Span(first * QUARTER_S, end * QUARTER_S).shifted(first_s) for first, end in runs(off)]


def filled(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """An epoch that is NaN becomes the mean of those at the same time on the other days, or else 0."""
    time_of_day, known = np.arange(len(values)) % (DAY_S // EPOCH_S), np.isfinite(values)
    sums, days = np.bincount(time_of_day, np.where(known, values, 0)), np.bincount(time_of_day, known)
    return np.where(known, values, (sums / np.maximum(days, 1))[time_of_day])


def _picked_g(signal: ResampledSignal, tenths: range) -> Iterator[NDArray[np.float32]]:
    """The latest sample at each of these tenths of a second, in pieces that are shaped (3, tenths)."""
    # Just over a millisecond late, so that a sample on the very tenth is not lost to rounding.
    start_s = signal.start_s + tenths.start / _ANGLE_HZ + 0.0010005
    for _, axes_g in signal.source.picked(start_s, 1 / _ANGLE_HZ, len(tenths)).batches():
        for first in range(0, len(axes_g[0]), _CHUNK):
            yield np.array([axis[first : first + _CHUNK] for axis in axes_g])


def _still_axes(signal: ResampledSignal, window: Span) -> Flags:
    means_g, sds_g = (np.ascontiguousarray(g[slice(*window)].T) for g in (signal.means_g, signal.sds_g))
    still: Flags = means_g.var(axis=1) + (sds_g**2).mean(axis=1) < TOO_STILL.max_sd_g**2
    if still.any():
        still &= np.array([np.ptp(axis) for axis in signal.grid.read(*window)]) < TOO_STILL.max_range_g
    return still


def _wear_among(off: list[Span]) -> list[Span]:
    """The wear between these quarters that is too little to trust."""
    found = []
    for before, after in pairwise(off):
        wear = Span(before.end, after.first)
        wear_s, share = wear.length_s * QUARTER_S, wear.length_s / (before.length_s + after.length_s)
        if (wear_s < TOO_STILL.brief_wear_s and share < TOO_STILL.brief_wear_share) or (
            wear_s < TOO_STILL.short_wear_s and share < TOO_STILL.short_wear_share
        ):
            found.append(wear)
    return found
