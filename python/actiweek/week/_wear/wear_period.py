"""The wear period: from putting the sensor on to taking it off for good, without the days in the post.

A parcel is shaken and turned too, but only now and then. A person changes posture hour after hour,
and carries the sensor the same way up whenever they walk.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import cos, radians

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import DAY_S, HOUR_S, MINUTE_S, Flags, Span, flagged
from actiweek._native.per_second import lengths

_HOUR_MIN, _DAY_H = HOUR_S // MINUTE_S, DAY_S // HOUR_S


@dataclass(frozen=True)
class WearPeriodThresholds:
    """Ours: every real waking day passes them, at the chest, at the hip and in activPAL's Events.

    No real recording of the post could be had.
    """

    min_turning_min: int = 3
    """An active hour has this many minutes with a change of posture, and is mostly not non-wear."""
    upright_deg: float = 25.0
    min_upright_share: float = 0.2
    """So much of its brisk movement is that near the wearer's upright axis."""
    min_busy_h: int = 9
    """So many hours with changes of posture within `waking_day_h` are active however the sensor sits."""
    waking_day_h: int = 12
    min_active_h: int = 5
    """A waking day has this many active hours within `waking_day_h`, and no hour of non-wear between them."""
    min_walk_s: int = 8
    """For people who seldom get up, an hour with one change of posture and this much walking will do."""
    max_pause_h: int = 2
    """Outside waking days, an active hour counts only this near another."""
    max_night_s: int = 14 * HOUR_S
    """How far beyond the last activity the wear may reach."""
    min_off_s: int = HOUR_S
    """Shorter non-wear, such as a shower, does not end the wear period."""
    max_brisk_share: float = 0.1
    """Of a night at the end of the wear. More is a journey."""
    min_getting_up_s: int = 20
    """Of brisk movement, in the hour before the sensor is taken off after a night."""


WEAR_PERIOD = WearPeriodThresholds()


def find_wear_period(
    turning: Flags,
    brisk: Flags,
    recorded: Flags,
    non_wear: Sequence[Span],
    means_g: NDArray[np.float32] | None = None,
) -> Span:
    """From the seconds with a change of posture, those with brisk movement and any mean readings.

    It is the whole recording if that has no waking day, as when it is short or its wearer hardly moves.
    """
    seconds = len(brisk)
    off = flagged(non_wear, seconds)
    is_off = 2 * _minutes_per_hour(off[::MINUTE_S]) >= _HOUR_MIN
    turning_min = _minutes_per_hour(np.logical_or.reduceat(turning & ~off, np.arange(0, seconds, MINUTE_S)))
    turning_min[is_off] = 0
    active = on_foot = turning_min >= WEAR_PERIOD.min_turning_min
    if means_g is not None:
        upright, on_foot = _upright_hours(turning_min > 0, brisk & ~off, means_g)
        active &= upright | _busy_hours(active)
    sustained = _sustained_hours(active, on_foot, is_off)
    if not len(sustained):
        return Span(0, seconds)
    first, end = sustained[0] * HOUR_S, min((sustained[-1] + 1) * HOUR_S, seconds)
    moves = first + np.flatnonzero(((turning | brisk) & ~off)[first:end])
    first, end = int(moves[0]), int(moves[-1]) + 1
    unworn = off | ~recorded
    # Whether the person was active at each of the hours beyond, a day nearer to the wear.
    usual_before = active[first // HOUR_S :][:_DAY_H][::-1]
    usual_after = active[: (end - 1) // HOUR_S + 1][-_DAY_H:]
    before_s = _worn_beyond_s(unworn[:first][::-1], brisk[:first][::-1], usual_before)
    return Span(first - before_s, end + _worn_beyond_s(unworn[end:], brisk[end:], usual_after))


def _minutes_per_hour(minutes: Flags) -> NDArray[np.intp]:
    return np.add.reduceat(minutes, np.arange(0, len(minutes), _HOUR_MIN), dtype=np.intp)


def _busy_hours(turning: Flags) -> Flags:
    hours, count = np.flatnonzero(turning).tolist(), WEAR_PERIOD.min_busy_h
    spans = (Span(first, last + 1) for first, last in zip(hours, hours[count - 1 :], strict=False))
    return flagged((span for span in spans if span.length_s <= WEAR_PERIOD.waking_day_h), len(turning))


def _upright_hours(turning: Flags, brisk: Flags, means_g: NDArray[np.float32]) -> tuple[Flags, Flags]:
    """The hours whose brisk movement fits the upright axis, and those of them that have a walk.

    That axis is the one that most hours share. A sensor that is put back upside down keeps it.
    """
    seconds = np.flatnonzero(brisk)
    seconds = seconds[turning[seconds // HOUR_S]]
    hours, directions = seconds // HOUR_S, means_g.take(seconds, axis=0)
    directions /= np.maximum(lengths(directions), 1e-6)[:, None]
    brisk_s = np.bincount(hours, minlength=len(turning))
    axis = np.linalg.eigh((np.ascontiguousarray(directions.T) / brisk_s[hours]) @ directions).eigenvectors[
        :, -1
    ]
    is_upright = np.abs(directions @ axis) >= cos(radians(WEAR_PERIOD.upright_deg))
    upright_s = np.bincount(hours[is_upright], minlength=len(turning))
    fits = upright_s >= WEAR_PERIOD.min_upright_share * brisk_s
    return fits, fits & (upright_s >= WEAR_PERIOD.min_walk_s)


def _sustained_hours(active: Flags, on_foot: Flags, is_off: Flags) -> NDArray[np.intp]:
    """The active hours of the waking days, and of the evening before or the morning after them."""
    hours, count = np.flatnonzero(active | on_foot), WEAR_PERIOD.min_active_h
    lasts = hours[count - 1 :]
    firsts = hours[: len(lasts)]
    off_h = np.cumsum(is_off)
    is_day = (lasts - firsts < WEAR_PERIOD.waking_day_h) & (off_h[firsts] == off_h[lasts])
    if not is_day.any():
        return hours[:0]
    first, last = firsts[is_day][0], lasts[is_day][-1]
    hours = np.flatnonzero(active)
    is_close = (np.diff(hours) <= WEAR_PERIOD.max_pause_h) & (np.diff(off_h[hours]) == 0)
    paired = np.append(hours[:-1][is_close], hours[1:][is_close])
    return np.sort(np.append([first, last], paired[np.maximum(first - paired, paired - last) < _DAY_H]))


def _worn_beyond_s(unworn: Flags, brisk: Flags, usually_active: Flags) -> int:
    """How far the wear goes on past the last sustained movement. The flags run outwards from there."""
    if len(unworn) <= WEAR_PERIOD.max_night_s and unworn.sum() < WEAR_PERIOD.min_off_s:
        return len(unworn)
    unworn_s = np.cumsum(unworn[: WEAR_PERIOD.max_night_s + WEAR_PERIOD.min_off_s])
    if unworn_s[-1] < WEAR_PERIOD.min_off_s:
        return 0
    reach_s = int(np.searchsorted(unworn_s, WEAR_PERIOD.min_off_s))
    worn = np.flatnonzero(~unworn[:reach_s])
    worn_s = int(worn[-1]) + 1 if len(worn) else 0
    if worn_s <= WEAR_PERIOD.max_pause_h * HOUR_S:
        return worn_s
    # A night is calm, lies at the usual hours, and ends with getting up.
    is_calm = brisk[:worn_s].mean() <= WEAR_PERIOD.max_brisk_share
    is_usual = (
        len(usually_active) * HOUR_S < DAY_S
        or 2 * usually_active[: worn_s // HOUR_S].sum() <= worn_s / HOUR_S
    )
    got_up = brisk[worn_s - HOUR_S : worn_s].sum() >= WEAR_PERIOD.min_getting_up_s
    return worn_s if is_calm and is_usual and got_up else 0
