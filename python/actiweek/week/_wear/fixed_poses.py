"""Cuts a recording into fixed poses: stretches in which the sensor keeps coming to rest the same way up.

A casing that is knocked, picked up or turned over comes to rest as it lay before, or on its opposite face.
A limb that moves comes to rest in a new direction. So a table makes long fixed poses, and a body short ones.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import cos, dist, hypot, radians

import numpy as np

from actiweek._intervals import MINUTE_S, Span, run_edges
from actiweek.week._wear.stillness import Movement

Vector = list[float]


@dataclass(frozen=True)
class FixedPoseThresholds:
    """Ours, set on the time on a table in Lendt 2024, against its labelled wear and real nights."""

    min_still_s: int = 15
    max_disturbance_s: int = 3 * MINUTE_S
    same_pose_g: float = 0.04
    """About 2°. Nine in ten handlings on a table end within it."""
    opposite_face_g: float = 0.22
    """The two faces' readings add up to twice the sensor's offset, and to the casing's own taper."""
    handling_g: float = 0.3
    """The SD of the busiest second. After movement this strong, a body is hardly ever in the same pose."""
    flat_deg: float = 10.0


FIXED_POSE = FixedPoseThresholds()


@dataclass(frozen=True, eq=False)
class FixedPose:
    span: Span
    direction_g: Vector
    """The mean reading in its longest stillness."""
    longest_still_s: int
    handlings: int
    """How often it was moved hard, and came to rest as before or on the opposite face."""

    @property
    def is_flat(self) -> bool:
        return _is_flat(self.direction_g)


def find_fixed_poses(movement: Movement) -> list[FixedPose]:
    """All of them, however short, in order."""
    stills = run_edges(movement.recorded & ~movement.moving)
    stills = stills[stills[:, 1] - stills[:, 0] >= FIXED_POSE.min_still_s]
    if not len(stills):
        return []
    probes = np.linspace(stills[:, 0], stills[:, 1], num=11)[1:-1].astype(np.intp)
    directions_g = movement.means_g.take(probes, axis=0).mean(axis=0).tolist()
    peaks_after_g = np.fmax.reduceat(movement.largest_sd_g, stills.ravel()[:-1])[1::2]
    was_handled = [False, *(peaks_after_g >= FIXED_POSE.handling_g).tolist()]
    firsts, ends = stills.T.tolist()
    lengths_s = (stills[:, 1] - stills[:, 0]).tolist()

    openings = [0]
    face_g = directions_g[0]
    for place in range(1, len(stills)):
        direction_g = directions_g[place]
        is_near = firsts[place] - ends[place - 1] <= FIXED_POSE.max_disturbance_s
        if is_near and dist(direction_g, face_g) <= FIXED_POSE.same_pose_g:
            continue
        is_turned_over = is_near and was_handled[place] and _are_opposite(direction_g, face_g)
        if not is_turned_over:
            openings.append(place)
        face_g = direction_g

    poses = []
    for opening, closing in pairwise([*openings, len(stills)]):
        stillest = max(range(opening, closing), key=lengths_s.__getitem__)
        span, handlings = Span(firsts[opening], ends[closing - 1]), sum(was_handled[opening + 1 : closing])
        poses.append(FixedPose(span, directions_g[stillest], lengths_s[stillest], handlings))
    return poses


def _are_opposite(one_g: Vector, other_g: Vector) -> bool:
    return dist(one_g, [-value for value in other_g]) <= FIXED_POSE.opposite_face_g


def _is_flat(direction_g: Vector) -> bool:
    """Face up or down: z is normal to the face of every supported device."""
    return abs(direction_g[2]) > cos(radians(FIXED_POSE.flat_deg)) * hypot(*direction_g)
