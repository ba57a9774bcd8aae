"""Follows a thigh sensor that shifts from bout to bout, as in a pocket or under loose tape.

A wear period whose gait keeps to one pair of axes is left whole. In any other, each bout of gait shows its
own axes, and each rest is taken to begin seated, since nothing else tells how far the sensor has slid round.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import run_edges
from actiweek._native.per_second import along
from actiweek.models._classifier import Mounting
from actiweek.models._orientation.change_points import change_second
from actiweek.models._orientation.gait_axes import AxisEstimates
from actiweek.models._seconds import UsableSeconds, body_axes, unit


@dataclass(frozen=True)
class LooseThresholds:
    """When a sensor has shifted: beyond what the taped sets show, each with its own study left out."""

    walking_tilt_deg: float = 12.0
    walking_turn_deg: float = 32.0
    """How far up, and how far forward, may move between bouts of level walking."""
    other_tilt_deg: float = 28.0
    """On stairs, running or cycling, up is less sure, and forward is too unsure to go by."""
    knee_lift_sector_deg: float = 55.0
    """There, a tilt within this angle of forward may be a lifted knee, and does not count."""
    loose_share: float = 0.1
    """A period is loose if this share of its gait has turned."""
    enough_walks: int = 10
    """With so many bouts of level walking, they are only compared with each other. Exercise machines tilt the
    other bouts, and the period's forward leans to how the wearer sits."""
    fewest_estimates: int = 6
    shortest_rest_s: int = 15
    upside_down: float = -0.93
    """Nobody keeps a thigh this steep with the knee on top, as the cosine of its tilt from up."""


LOOSE = LooseThresholds()

_UPRIGHT, _KNEE_RAISED = 0.75, -0.2
_LEVEL_WALKING, _LEAST_AGREEMENT = 0.7, 0.85
_HIGHEST_KNEE = -0.2
_SEATED_S = 120


class _GaitBouts(NamedTuple):
    """A row per bout."""

    spans: NDArray[np.intp]
    axes: NDArray[np.float32]
    """Up and forward: the bout's own where they are sure, else the nearest walk's or the period's."""
    turned_share: float


def follow_bouts(
    seconds: UsableSeconds, estimates: AxisEstimates, period: Mounting
) -> tuple[list[Mounting], bool]:
    """The period, cut wherever the sensor shifted; and whether it is loose."""
    bouts = _gait_bouts(estimates, period.rotation)
    is_loose = bouts.turned_share >= LOOSE.loose_share
    parts = _by_gait(seconds, bouts, period) if is_loose else [period]
    return [piece for part in parts for piece in _by_rests(seconds, bouts, part, is_loose)], is_loose


def _gait_bouts(estimates: AxisEstimates, rotation: NDArray[np.float32]) -> _GaitBouts:
    gait = np.flatnonzero(estimates.gait_weights() > 0.5)
    if len(gait) < LOOSE.fewest_estimates:
        return _GaitBouts(np.empty((0, 2), np.intp), np.empty((0, 2, 3), np.float32), 0.0)
    at = estimates.seconds[gait]
    pause_s = 3 * np.median(np.diff(estimates.seconds)) + 2
    firsts = np.flatnonzero(np.diff(at, prepend=-np.inf) > pause_s)
    counts = np.diff(firsts, append=len(at))
    weights = (estimates.walking[gait] ** 2 + 0.1)[:, None]
    up, forward, walking = (
        np.add.reduceat(weights * values[gait], firsts) / np.add.reduceat(weights, firsts)
        for values in (estimates.up, unit(estimates.forward), estimates.walking[:, None])
    )
    kept = counts >= LOOSE.fewest_estimates
    spans = np.column_stack([at[firsts], at[firsts + counts - 1] + 1])[kept]
    own, walks = unit(np.stack([up, forward], axis=1))[kept], walking[kept, 0] > _LEVEL_WALKING
    agrees = np.linalg.norm(forward[kept], axis=1) > _LEAST_AGREEMENT

    upward, ahead, aside = rotation @ own[:, 0].T
    knee_lifted = (np.degrees(np.arctan2(np.abs(aside), ahead)) < LOOSE.knee_lift_sector_deg) & (
        upward > _HIGHEST_KNEE
    )
    tilted = upward < np.cos(np.radians(np.where(walks, LOOSE.walking_tilt_deg, LOOSE.other_tilt_deg)))
    tilted &= (walks & agrees) | ~knee_lifted
    walks_suffice = walks.sum() >= LOOSE.enough_walks
    usual = unit((counts[kept] * walks) @ own[:, 1]) if walks_suffice else rotation[1]
    turned = walks & agrees & (own[:, 1] @ usual < np.cos(np.radians(LOOSE.walking_turn_deg)))
    axes = np.where((walks | tilted)[:, None, None], own, rotation[:2])
    axes[~tilted, 0] = rotation[0]
    axes[~agrees, 1] = rotation[1]
    if walks.any():
        nearest = np.interp(spans[:, 0], spans[walks, 0], np.arange(walks.sum())).round().astype(np.intp)
        axes[~walks & ~tilted, 1] = axes[walks][nearest[~walks & ~tilted], 1]
    counted = (tilted | turned) & (walks | ~walks_suffice)
    return _GaitBouts(spans, axes, float(counts[kept][counted].sum() / len(at)))


def _by_gait(seconds: UsableSeconds, bouts: _GaitBouts, period: Mounting) -> list[Mounting]:
    breaks = run_edges(~seconds.usable)
    changes = np.flatnonzero((bouts.axes[1:] != bouts.axes[:-1]).any(axis=(1, 2)))
    cuts = [
        change_second(seconds, breaks, bouts.spans[at, 1], bouts.spans[at + 1, 0], *bouts.axes[at : at + 2])
        for at in changes
    ]
    spans = pairwise([period.first_s, *map(int, cuts), period.last_s])
    return [
        Mounting(*span, body_axes(*bouts.axes[at]), period.words)
        for span, at in zip(spans, [0, *(changes + 1)], strict=True)
    ]


def _by_rests(
    seconds: UsableSeconds, bouts: _GaitBouts, part: Mounting, is_loose: bool
) -> Iterator[Mounting]:
    """The part, with axes of their own for the rests in it that are not upright."""
    span = slice(part.first_s, part.last_s)
    up_g = along(seconds.signal.means_g[span], part.rotation[0].tolist())
    rests = part.first_s + run_edges((up_g < (_UPRIGHT if is_loose else -_UPRIGHT)) & seconds.usable[span])
    done_s = part.first_s
    for first_s, end_s in rests[rests[:, 1] - rests[:, 0] >= LOOSE.shortest_rest_s].tolist():
        gait_s = (np.minimum(bouts.spans[:, 1], end_s) - np.maximum(bouts.spans[:, 0], first_s)).clip(0).sum()
        if is_loose and gait_s > (end_s - first_s) / 2:
            continue  # cycling
        rotation = _axes_at_rest(seconds, first_s, end_s, part.rotation, is_loose)
        if rotation is not None:
            if first_s > done_s:
                yield replace(part, first_s=done_s, last_s=first_s)
            yield Mounting(first_s, end_s, rotation, part.words)
            done_s = end_s
    if done_s < part.last_s:
        yield replace(part, first_s=done_s)


def _axes_at_rest(
    seconds: UsableSeconds, first_s: int, end_s: int, rotation: NDArray[np.float32], is_loose: bool
) -> NDArray[np.float32] | None:
    early = slice(first_s, min(end_s, first_s + _SEATED_S))
    posture = unit(np.median(seconds.postures(early), axis=0))
    up, forward = rotation[:2]
    if posture @ up < LOOSE.upside_down:
        was_off = first_s == 0 or not seconds.usable[first_s - 1]
        return body_axes(-up, forward) if is_loose or was_off else None
    if not is_loose:
        return None
    return body_axes(-up if posture @ up < _KNEE_RAISED else up, posture)
