"""How the sensor sat on the body, found from the recording itself.

Up is where gravity points in level walking. Forward comes from the gait, and at the thigh also from sitting
down. Nights say nothing about either, so they are not used.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Span, run_edges
from actiweek._native.per_second import along
from actiweek._vocabulary import Location
from actiweek.models._classifier import Mounting
from actiweek.models._mlp import Mlp
from actiweek.models._orientation.change_points import are_different, remounting_seconds
from actiweek.models._orientation.device_defaults import conventional_axes, in_words
from actiweek.models._orientation.gait_axes import BRISK_G, AxisEstimates, estimate_axes
from actiweek.models._orientation.loose_sensor import follow_bouts
from actiweek.models._seconds import UsableSeconds, body_axes, unit

_LEAST_GAIT_S = 5.0
_LITTLE_GAIT_S = 30.0
_OTHER_GAIT_WEIGHT = 0.05
"""Stairs, running and cycling count this much beside level walking."""
_UPRIGHT = 0.75
_SEATED_S = 120
"""So long after being upright, a raised thigh is most likely sitting."""
_SEATED_WEIGHT, _RECLINED_WEIGHT = 0.8, 0.3
"""What those postures count for beside a sure gait, at the thigh and at the hip."""
_HALF_WEIGHT_POSTURES = 5
"""It takes this many postures to count half."""
_SAME_SIDE = np.cos(np.radians(35))


class MountingEstimate(NamedTuple):
    """The mounting of each wear period, and what the user should be told about them."""

    mountings: tuple[Mounting, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    bouts: tuple[Mounting, ...] = ()
    """What to classify by: the wear periods, cut further where the sensor shifted within one."""
    loose: tuple[Span, ...] = ()
    """The wear periods in which it shifted from bout to bout."""


def find_mountings(
    seconds: UsableSeconds, axes_network: Mlp, location: Location, *, follows_bouts: bool
) -> MountingEstimate:
    """A mounting for each wear period; together they cover every usable second."""
    worn = run_edges(seconds.usable)
    if not len(worn):
        return MountingEstimate(())
    first_s, last_s = int(worn[0, 0]), int(worn[-1, 1])
    estimates = estimate_axes(seconds, axes_network)
    gait_s = float(estimates.gait_weights().sum())
    if gait_s < _LEAST_GAIT_S:
        rotation = _by_convention(seconds, location)
        words = in_words(rotation, seconds.signal.recording.device, location)
        warning = (
            f"too little walking to find how the sensor was worn, so the device's usual way was assumed "
            f"({words}); if that is wrong, so are the postures"
        )
        assumed = (Mounting(first_s, last_s, rotation, f"assumed: {words}"),)
        return MountingEstimate(assumed, (warning,), (), assumed)

    mountings: list[Mounting] = []
    bouts: list[Mounting] = []
    loose: list[Span] = []
    # What the wear periods then miss is left to the bouts.
    cuts = remounting_seconds(seconds, estimates, surest_only=follows_bouts)
    for start_s, end_s in pairwise([first_s, *cuts, last_s]):
        own = estimates.between(start_s, end_s)
        rotation = _from_gait(seconds, slice(start_s, end_s), own, location)
        words = in_words(rotation, seconds.signal.recording.device, location)
        period = Mounting(start_s, end_s, rotation, words)
        parts, is_loose = follow_bouts(seconds, own, period) if follows_bouts else ([period], False)
        mountings.append(period)
        bouts += parts
        if is_loose:
            loose.append(Span(start_s, end_s))
    notes = [
        f"the sensor was put back differently {(new.first_s - first_s) / 3600:.1f} h after it was first worn"
        for old, new in pairwise(mountings)
        if are_different(old.rotation, new.rotation)
    ]
    if loose_s := sum(span.flagged_s(seconds.usable) for span in loose):
        notes.append(
            f"for {loose_s / 3600:.1f} h the sensor shifted from bout to bout, as in a pocket or under loose "
            "tape; it was followed, but stairs are less sure there, and lying may count as sitting"
        )
    if gait_s < _LITTLE_GAIT_S:
        notes.append(f"how the sensor was worn was found from only {gait_s:.0f} s of walking")
    return MountingEstimate(tuple(mountings), (), tuple(notes), tuple(bouts), tuple(loose))


def _from_gait(
    seconds: UsableSeconds, period: slice, estimates: AxisEstimates, location: Location
) -> NDArray[np.float32]:
    weights = estimates.gait_weights() * (estimates.walking**4 + _OTHER_GAIT_WEIGHT) + 1e-6
    up, forward = unit(weights @ estimates.up), weights @ estimates.forward / weights.sum()
    seated = _seated(seconds, period, up)
    if location == "thigh":
        return body_axes(up, _towards_the_seat(seated, forward))
    return body_axes(
        up, forward + _RECLINED_WEIGHT * seated.sum(axis=0) / (len(seated) + _HALF_WEIGHT_POSTURES)
    )


def _seated(seconds: UsableSeconds, period: slice, up: NDArray[np.float32]) -> NDArray[np.float32]:
    """The directions across the body that gravity takes at rest, just after an upright moment or a break."""
    means_g = seconds.signal.means_g[period]
    raised = run_edges((np.abs(along(means_g, up.tolist())) < _UPRIGHT) & seconds.usable[period])
    early = raised[:, :1] + np.arange(2, _SEATED_S, 4)
    early = early[early < raised[:, 1:]]
    postures = unit(means_g.take(early[seconds.strength_g[period][early] < BRISK_G], axis=0))
    return unit(postures - np.outer(postures @ up, up))


def _towards_the_seat(seated: NDArray[np.float32], forward: NDArray[np.float32]) -> NDArray[np.float32]:
    """Move `forward` to the nearest cluster of seated directions; they outweigh a doubtful gait."""
    direction = unit(forward + _SEATED_WEIGHT * seated.sum(axis=0) / (len(seated) + _HALF_WEIGHT_POSTURES))
    for _ in range(3):
        direction = unit(
            seated[seated @ direction > _SAME_SIDE].sum(axis=0) + _HALF_WEIGHT_POSTURES * direction
        )
    return direction


def _by_convention(seconds: UsableSeconds, location: Location) -> NDArray[np.float32]:
    """The device's long axis, whichever way up the postures show; at the thigh, sitting shows forward."""
    up, forward = conventional_axes(seconds.signal.recording.device, location)
    up_g = along(seconds.signal.means_g, up.tolist())[seconds.usable]
    if np.sum(up_g < -_UPRIGHT) > np.sum(up_g > _UPRIGHT):
        up = -up
    if location == "thigh":
        forward = _towards_the_seat(_seated(seconds, slice(None), up), 0.2 * forward)
    return body_axes(up, forward)
