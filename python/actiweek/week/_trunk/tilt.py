"""How far the trunk leans from upright, however its sensor was put on. The thigh says when it is upright."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Flags, Span, flagged, runs
from actiweek.models._seconds import angle_deg, unit

Directions = NDArray[np.float32]


@dataclass(frozen=True)
class UprightThresholds:
    """Ours. In HARTH and HAR70+, the trunk's direction differs by less between a person's walks."""

    remounted_deg: float = 35.0
    min_bout_s: int = 5
    min_mounting_s: int = 20
    """Of walking. Less in a direction of its own is a stoop, not a sensor that was put on anew."""
    max_still_walking_s: int = 5
    max_level_standing_s: int = 20
    level_deg: float = 60.0
    """A sensor that does not stir through more walking, or lies level through more standing, is off."""


UPRIGHT = UprightThresholds()


def trunk_tilt_deg(
    means_g: NDArray[np.float32],
    moving: Flags,
    usable: Flags,
    walking: Flags,
    standing: Flags,
    *,
    stepping: Flags | None = None,
) -> NDArray[np.float32]:
    """NaN where the sensor is not `usable`, is off the body, or has an unknown mounting.

    `stepping` is walking, stairs and running, where the thigh tells those apart.
    """
    directions = unit(np.where(usable[:, None], means_g, np.float32(0)))
    stills = runs(~usable | ~moving, min_s=UPRIGHT.min_bout_s)  # A gap in either file ends no stillness.
    stepping = usable & (walking if stepping is None else walking | stepping)
    off = [still for still in stills if still.flagged_s(stepping) > UPRIGHT.max_still_walking_s]
    usable = usable & ~flagged(off, len(usable))
    walking, standing = walking & usable & moving, standing & usable
    mountings = _mountings(directions, walking) or _mountings(directions, standing)
    tilt_deg = np.full(len(usable), np.nan, np.float32)
    for span, up in mountings:
        own = slice(*span)
        # People walk bent a little forward, and stand so at their chores: between the two is upright.
        stands = directions[own][standing[own]]
        stands = stands[stands @ up > np.cos(np.radians(UPRIGHT.remounted_deg))]
        up = unit(up + _middle(stands)) if len(stands) else up
        tilt_deg[own] = np.degrees(np.arccos(np.clip(directions[own] @ up, -1, 1)))
    level = standing & (tilt_deg > UPRIGHT.level_deg)
    off = [still for still in stills if still.flagged_s(level) > UPRIGHT.max_level_standing_s]
    tilt_deg[~usable | flagged(off, len(usable))] = np.nan
    return tilt_deg


def _mountings(directions: Directions, upright: Flags) -> list[tuple[Span, Directions]]:
    """Each with its direction of up. From the last walk of one to the first of the next, neither holds."""
    bouts = runs(upright, min_s=UPRIGHT.min_bout_s)
    groups = _alike([(bout, directions[slice(*bout)].sum(axis=0)) for bout in bouts])
    lasting = (g for g in groups if sum(bout.length_s for bout, _ in g) >= UPRIGHT.min_mounting_s)
    groups = _alike([bout for group in lasting for bout in group])
    edges = [0, *(s for a, b in pairwise(groups) for s in (a[-1][0].end, b[0][0].first)), len(upright)]
    return [
        (Span(first, end), _middle(np.concatenate([directions[slice(*bout)] for bout, _ in group])))
        for group, first, end in zip(groups, edges[::2], edges[1::2], strict=False)
    ]


def _alike(bouts: list[tuple[Span, Directions]]) -> list[list[tuple[Span, Directions]]]:
    """Group bouts, each with the sum of its directions, for as long as they point the same way."""
    groups: list[list[tuple[Span, Directions]]] = []
    total = np.zeros(3, np.float32)
    for bout, summed in bouts:
        if not groups or angle_deg(total, summed) > UPRIGHT.remounted_deg:
            groups.append([])
            total = np.zeros(3, np.float32)
        groups[-1].append((bout, summed))
        total += summed
    return groups


def _middle(directions: Directions) -> Directions:
    return unit(np.median(directions, axis=0))
