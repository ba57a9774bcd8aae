"""Sleep at the thigh and the hip: an index that movement raises and that sinks during stillness."""

from dataclasses import dataclass, replace
from math import e

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import DAY_S, MINUTE_S, Flags, Span, flagged, run_edges, runs
from actiweek._native.per_second import lengths
from actiweek.signal._grid import ResampledSignal
from actiweek.signal._kernels import butterworth

_FILTER_ORDER = 6
_RUN_UP_S, _RINGING_S = 5, 3
_NEAR_FLOOR_SHARE = 0.85


@dataclass(frozen=True)
class SleepIndexThresholds:
    """Johansson 2023, as ActiPASS has it. The trunk's time constant and gain are those of Skotte's Acti4."""

    time_constant_s: float = 18.5 * MINUTE_S
    gain_per_g: float = 0.19
    high_pass_hz: float = 0.5
    """The band's upper edge, 10 Hz, is that of the grid."""
    noise_floor_g: float = 0.02
    ceiling: float = e
    """Where the index starts. The person is awake while it is above 1."""
    waking_lead_s: int = 2 * MINUTE_S
    min_sleep_s: int = 10
    """What survives the rule's median filter of 19 s."""


THIGH_INDEX = SleepIndexThresholds()
TRUNK_INDEX = replace(THIGH_INDEX, time_constant_s=21 * MINUTE_S, gain_per_g=0.24)


def band_movement_g(signal: ResampledSignal, span: Span, rule: SleepIndexThresholds) -> NDArray[np.float32]:
    """The mean length of the filtered acceleration in each second of `span`, or 0 below the noise floor.

    Most seconds of a night vary too little to reach the floor, so only those around the rest are filtered.
    """
    first = max(span.first - _RUN_UP_S - _RINGING_S, 0)
    sds_g, means_g = signal.sds_g[first : span.end], signal.means_g[first : span.end]
    steps_g = np.diff(means_g, axis=0, prepend=means_g[:1])
    power = lengths(sds_g) ** 2 + lengths(steps_g) ** 2
    wanted = _extended(power >= (_NEAR_FLOOR_SHARE * rule.noise_floor_g) ** 2, 0, _RINGING_S)
    read = _extended(wanted, _RUN_UP_S, 0) & signal.recorded[first : span.end]
    movement_g = np.zeros(len(read), np.float32)
    if edges := (run_edges(read) + first).tolist():
        axes = zip(*(signal.grid.read(*edge) for edge in edges), strict=True)
        filtered = (
            butterworth(_end_to_end(axis), signal.rate_hz, rule.high_pass_hz, order=_FILTER_ORDER)
            for axis in axes
        )
        movement_g[read] = np.sqrt(sum(axis**2 for axis in filtered)).reshape(-1, signal.rate_hz).mean(axis=1)
    movement_g[~wanted | (movement_g < rule.noise_floor_g)] = 0
    return movement_g[span.first - first :]


def asleep_in_bout(movement_g: NDArray[np.float32], rule: SleepIndexThresholds) -> Flags:
    """For one unbroken bout in bed, which begins wide awake."""
    seconds = len(movement_g)
    calm = runs(sleep_index(movement_g, rule) <= 1)
    sleeps = (Span(first, end if end == seconds else end - rule.waking_lead_s) for first, end in calm)
    return flagged((sleep for sleep in sleeps if sleep.length_s >= rule.min_sleep_s), seconds)


def sleep_index(movement_g: NDArray[np.float32], rule: SleepIndexThresholds) -> NDArray[np.float64]:
    """`index[n] = min(ceiling, decay * index[n - 1] + gain * movement[n])`, without a loop over seconds.

    With the decay divided out, that is a running sum less the most that the ceiling has cut off so far.
    """
    index, latest = np.empty(len(movement_g)), rule.ceiling
    for first in range(0, len(index), DAY_S):  # The growth of many days would overflow.
        day_g = movement_g[first : first + DAY_S]
        growth = np.exp(np.arange(1, len(day_g) + 1) / rule.time_constant_s)
        total = latest + np.cumsum(rule.gain_per_g * growth * day_g)
        cut_off = np.maximum.accumulate(np.maximum(total - rule.ceiling * growth, 0))
        index[first : first + DAY_S] = (total - cut_off) / growth
        latest = index[first + len(day_g) - 1]
    return index


def _extended(flags: Flags, before_s: int, after_s: int) -> Flags:
    wide = flags.copy()
    for shift in range(1, before_s + 1):
        wide[:-shift] |= flags[shift:]
    for shift in range(1, after_s + 1):
        wide[shift:] |= flags[:-shift]
    return wide


def _end_to_end(pieces: tuple[NDArray[np.float32], ...]) -> NDArray[np.float32]:
    """From 0, and each piece from where the last one ended, so that the filter meets no false step."""
    sizes = [len(piece) for piece in pieces]
    joined, ends = np.concatenate(pieces), np.cumsum(sizes)
    steps = joined[ends - sizes] - np.append(np.float32(0), joined[ends[:-1] - 1])
    joined -= np.repeat(np.cumsum(steps), sizes)
    return joined
