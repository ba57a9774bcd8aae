"""Weighs stairs, running and cycling against odd movement by what goes on around them.

Some seconds of a ball game look just like going down stairs, but they lie among others that are clearly odd.
A doubtful second of real stairs lies among clean steps.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_BLOCK_S = 10
_LEAST_CHANCE = 0.05
_UNSEEN_GAIT_S = 6.0
"""Added to the movement around, so that a few odd seconds alone make no game."""


class OddShift(NamedTuple):
    """How the log-odds of odd movement move with its share of all movement within `reach_s`."""

    reach_s: float
    usual_share: float
    gain: float
    least: float


def by_surroundings(
    probabilities: NDArray[np.float32], rows: NDArray[np.int32], rule: OddShift, labels: Sequence[str]
) -> None:
    """Divide the summed probability of odd movement and of the costly labels between them anew, in place.

    The columns after those of `labels` are odd movement. `rows` has each second's row, or -1.
    """
    is_odd = np.arange(probabilities.shape[1]) >= len(labels)
    padded = [*labels, *[""] * is_odd.sum()]
    is_costly = np.isin(padded, ("stairs", "running", "cycling"))
    moving = probabilities @ (is_odd | is_costly | np.equal(padded, "walking")).astype(np.float32)
    seconds = np.flatnonzero(np.append(moving > _LEAST_CHANCE, False).take(rows))
    if not len(seconds):
        return
    at, blocks, reach = rows[seconds], seconds // _BLOCK_S, int(rule.reach_s) // _BLOCK_S
    odd, costly = (probabilities @ chosen.astype(np.float32) + 1e-9 for chosen in (is_odd, is_costly))
    odd_s, moving_s = (
        np.convolve(np.bincount(blocks, chances[at]), np.ones(2 * reach + 1))[reach:]
        for chances in (odd, moving)
    )
    shifts = np.maximum(rule.gain * (odd_s / (moving_s + _UNSEEN_GAIT_S) - rule.usual_share), rule.least)
    factor = np.ones(len(probabilities), np.float32)
    factor[at] = np.exp(shifts)[blocks]
    scale = (odd + costly) / (factor * odd + costly)
    for columns, by in ((is_costly, scale), (is_odd, factor * scale)):
        for column in np.flatnonzero(columns):
            probabilities[:, column] *= by
