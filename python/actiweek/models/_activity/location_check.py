"""Checks that a signal looks like the place where the sensor is said to have been worn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from actiweek._vocabulary import LOCATIONS, Location
from actiweek.models._activity.shipped_files import shipped_file
from actiweek.models._features import MOTION_NAMES
from actiweek.models._mlp import Mlp
from actiweek.models._orientation.gait_axes import brisk_seconds
from actiweek.models._seconds import UsableSeconds

if TYPE_CHECKING:
    from actiweek.signal._grid import ResampledSignal

_MOST_SECONDS = 1500
_RHYTHM = MOTION_NAMES.index("rhythm best")


@dataclass(frozen=True)
class LocationThresholds:
    """When the stated location is doubted. Chosen on the labelled sets, with each study left out."""

    least_rhythm: float = 0.45
    """Gait repeats at least this well. Other movement looks much the same wherever it is measured."""
    fewest_seconds: int = 30
    least_thigh_share: float = 0.2
    """A pocket that sits high moves much as the hip does."""
    least_hip_share: float = 0.25
    least_wrist_share: float = 0.15
    most_wrist_share: float = 0.5
    """At the thigh or the hip. A pocket may look like the hip, but seldom like the wrist."""


LOCATION = LocationThresholds()


def is_rhythmic(rows: NDArray[np.floating]) -> NDArray[np.bool_]:
    """Which rows of `MOTION_NAMES` the check goes by."""
    return np.asarray(rows[:, _RHYTHM] >= LOCATION.least_rhythm)


def location_shares(seconds: UsableSeconds, network: Mlp) -> dict[Location, float] | None:
    """How much of the gait looks like each location; None if there is too little to tell."""
    rows, _ = seconds.unmounted(brisk_seconds(seconds, _MOST_SECONDS))
    # The network's last output is for rhythms that are no gait.
    gait_s = network.predict(rows[is_rhythmic(rows)]).sum(axis=0)[: len(LOCATIONS)]
    if gait_s.sum() < LOCATION.fewest_seconds:
        return None
    return dict(zip(LOCATIONS, (gait_s / gait_s.sum()).tolist(), strict=True))


def doubt_about(location: Location, shares: dict[Location, float] | None) -> str | None:
    """A warning if too small a share of the movement fits `location`, or else None."""
    least = {
        "thigh": LOCATION.least_thigh_share,
        "hip": LOCATION.least_hip_share,
        "wrist": LOCATION.least_wrist_share,
    }
    if shares is None:
        return None
    like_a_wrist = location != "wrist" and shares["wrist"] > LOCATION.most_wrist_share
    if shares[location] >= least[location] and not like_a_wrist:
        return None
    other = max((other for other in shares if other != location), key=shares.__getitem__)
    if location == "wrist" and other == "hip":
        return None  # an arm that does not swing moves with the trunk
    others = "hip or wrist" if location == "thigh" else other
    return (
        f"the movement looks unlike that of the {location} (only {shares[location]:.0%} of the gait "
        f"resembles it) and may be from the {others}; if so these results are wrong: set --location, or the "
        "participant table's location column"
    )


def location_warning(signal: ResampledSignal, worn: NDArray[np.bool_], location: Location) -> str | None:
    """A sentence if the signal does not look like this location's."""
    network = Mlp(shipped_file("location").arrays)
    return doubt_about(location, location_shares(UsableSeconds.of(signal, worn), network))
