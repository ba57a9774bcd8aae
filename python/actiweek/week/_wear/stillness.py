"""How much a sensor moved in each second, and which seconds show any movement above its own noise."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import MINUTE_S, Flags, Span, flagged, runs
from actiweek._native.per_second import largest, largest_change

_TURN_S = 10


@dataclass(frozen=True)
class MovementThresholds:
    """SDs of a second's busiest axis. Ours, set on HARTH, HAR70+ and Lendt 2024."""

    min_moving_g: float = 0.018
    """Clears the flicker of an 8-bit activPAL, whose steps are 16 mg."""
    max_moving_g: float = 0.040
    noise_margin: float = 2.2
    """Between those two, the threshold is this many times the sensor's noise."""
    stepping_g: float = 0.1
    """Where Skotte 2014 puts the start of walking."""
    turn_g: float = 0.25
    """A change of posture moves the mean reading this far within ten seconds, which is about 15°."""


@dataclass(frozen=True)
class SustainedStillnessThresholds:
    """The 5 min are van Hees 2015's sustained inactivity; the stirring is ours."""

    min_still_s: int = 5 * MINUTE_S
    max_stirring_s: int = 2 * MINUTE_S


MOVEMENT = MovementThresholds()
SUSTAINED_STILLNESS = SustainedStillnessThresholds()


@dataclass(frozen=True, eq=False)
class Movement:
    """A row per second. Where nothing was recorded, the numbers are NaN and nothing moves."""

    recorded: Flags
    means_g: NDArray[np.float32]
    largest_sd_g: NDArray[np.float32]
    moving: Flags
    brisk: Flags
    """Movement as strong as that of stepping."""

    def turning(self) -> Flags:
        """Set once in each ten seconds that hold a change of posture."""
        steps_g = np.diff(self.means_g[::_TURN_S], axis=0)
        turning = np.zeros(len(self.moving), np.bool_)
        turning[_TURN_S::_TURN_S] = np.einsum("ij,ij->i", steps_g, steps_g) >= MOVEMENT.turn_g**2
        return turning


def measure_movement(recorded: Flags, means_g: NDArray[np.float32], sds_g: NDArray[np.float32]) -> Movement:
    """From each second's mean and SD per axis."""
    largest_g = largest(sds_g)
    measured_g = largest_g[::7][largest_g[::7] > 0]
    noise_g = np.quantile(measured_g, 0.1) if len(measured_g) else 0.0
    range_g = MOVEMENT.min_moving_g, MOVEMENT.max_moving_g
    threshold_g = np.float32(np.clip(MOVEMENT.noise_margin * noise_g, *range_g))
    moving = (largest_g > threshold_g) | (largest_change(means_g) > threshold_g)
    return Movement(recorded, means_g, largest_g, moving, largest_g >= MOVEMENT.stepping_g)


def sustained_stillness(moving: Flags) -> Flags:
    """Rest as a sensor without postures sees it: minutes of stillness at a time, through brief stirring."""
    stills = runs(~moving, min_s=SUSTAINED_STILLNESS.min_still_s)
    gaps = (Span(earlier.end, later.first) for earlier, later in pairwise(stills))
    stirs = [gap for gap in gaps if gap.flagged_s(moving) <= SUSTAINED_STILLNESS.max_stirring_s]
    return flagged([*stills, *stirs], len(moving))
