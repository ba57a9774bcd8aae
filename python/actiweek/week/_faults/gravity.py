"""Seconds in which the sensor shows a force that no body feels: a large offset, or a frozen output."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Flags, chained, flagged, hull, runs
from actiweek._native.per_second import lengths
from actiweek._vocabulary import Location
from actiweek.signal._grid import ResampledSignal


@dataclass(frozen=True)
class GravityThresholds:
    """From the public labelled recordings, in which sound sensors read 0.81 to 1.19 g at rest."""

    rest_sd_g: float = 0.05
    """The length of the vector of the axes' SDs, below which a second is at rest."""
    max_error_g: float = 0.35
    """How far from 1 g a sound sensor can be at rest."""
    min_rest_s: int = 3
    window_s: int = 30
    """Movement is judged by its mean over this long."""
    swing_per_sd: float = 1.0
    """A swinging limb adds its own mean force: up to 0.9 of the SD at the wrist, and 0.3 at the thigh."""
    leg_swing_per_sd: float = 0.4
    """Away from the wrist, this allowance is enough if two windows in a row exceed it."""
    walking_sd_g: float = 0.9
    """Below this SD, those two windows need no allowance."""
    doubtful_error_g: float = 0.25
    """Beside a fault, seconds that are this far from 1 g belong to it."""
    max_gap_s: int = 3
    min_jump_g: float = 2.0
    """An offset begins with a jump of the mean reading, further than any change of posture takes it."""


_JUMP_S = 5
GRAVITY = GravityThresholds()


def judge_gravity(signal: ResampledSignal, location: Location) -> tuple[Flags, Flags]:
    """The seconds with an impossible force, and those that show a sound sensor at rest."""
    errors_g, sds_g = np.abs(lengths(signal.means_g) - 1), lengths(signal.sds_g)
    at_rest, wrong = sds_g < GRAVITY.rest_sd_g, errors_g > GRAVITY.max_error_g
    doubtful = errors_g > GRAVITY.doubtful_error_g
    sure = flagged(runs(at_rest & wrong, min_s=GRAVITY.min_rest_s), signal.seconds)
    sure |= _too_strong(signal, sds_g, wrong, location)
    if not sure.any():
        return sure, at_rest & ~doubtful
    stretches = map(hull, chained(runs(doubtful), GRAVITY.max_gap_s))
    touched = flagged((span for span in stretches if span.flagged_s(sure)), signal.seconds)
    # Real running is doubtful too, so a fault grows only as far as its windows can have missed.
    near = flagged((span.widened(2 * GRAVITY.window_s) for span in runs(sure)), signal.seconds)
    sound = at_rest & ~doubtful
    return _up_to_the_jumps(touched & near, sound, signal.means_g), sound


def _up_to_the_jumps(wrong: Flags, sound: Flags, means_g: NDArray[np.float32]) -> Flags:
    """An offset against gravity hides in running, so follow it to where it began, short of sound rest."""
    grown = wrong.copy()
    for span in runs(~flagged(runs(sound, min_s=GRAVITY.min_rest_s), len(sound))):
        if not len(shown := np.flatnonzero(wrong[slice(*span)])):
            continue
        first, end = span.first + shown[0], span.first + shown[-1] + 1
        before = _distance_to_jump_s(means_g[max(span.first - _JUMP_S, 0) : first + 2 * _JUMP_S][::-1])
        after = _distance_to_jump_s(means_g[max(end - 2 * _JUMP_S, 0) : span.end + _JUMP_S])
        grown[max(first - before, 0) : first] = grown[end : end + after] = True
    return grown


def _distance_to_jump_s(means_g: NDArray[np.float32]) -> int:
    """The rows run outwards from twice `_JUMP_S` within a fault. 0 if there is no jump beyond it."""
    sums_g = np.cumsum(np.nan_to_num(means_g), axis=0, dtype=np.float64)
    windows_g = ((sums_g[_JUMP_S:] - sums_g[:-_JUMP_S]) / _JUMP_S).astype(np.float32)
    jumps_g = lengths(windows_g[_JUMP_S:] - windows_g[:-_JUMP_S])
    if not len(large := np.flatnonzero(jumps_g > GRAVITY.min_jump_g)):
        return 0
    return max(int(large[0] + jumps_g[large[0] :][:_JUMP_S].argmax()) + 1 - _JUMP_S, 0)


def _too_strong(
    signal: ResampledSignal, sds_g: NDArray[np.float32], wrong: Flags, location: Location
) -> Flags:
    """The seconds of windows whose mean force is more than their movement explains."""
    size = GRAVITY.window_s
    firsts = size * np.flatnonzero(wrong[: signal.seconds // size * size].reshape(-1, size).any(axis=1))
    windows = firsts[:, None] + np.arange(size)
    excess_g = lengths(signal.means_g[windows].mean(axis=1)) - 1
    movement_g = np.sqrt((sds_g[windows] ** 2).mean(axis=1))
    too_strong = excess_g > GRAVITY.max_error_g + GRAVITY.swing_per_sd * movement_g
    if location != "wrist":
        swing_g = np.where(movement_g < GRAVITY.walking_sd_g, 0, GRAVITY.leg_swing_per_sd * movement_g)
        strong = excess_g > GRAVITY.max_error_g + swing_g
        too_strong |= strong & np.isin(firsts + size, firsts[strong])
    flags = np.zeros(signal.seconds, np.bool_)
    flags[windows[too_strong]] = True
    return flags & wrong
