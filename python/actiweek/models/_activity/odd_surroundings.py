"""Weighs stairs, running and cycling against odd movement by what goes on around them.

Some seconds of a ball game look just like going down stairs, but they lie among others that are clearly odd.
A doubtful second of real stairs lies among clean steps.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_BLOCK_S = 10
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
    if not len(probabilities):
        return
    is_odd = np.arange(probabilities.shape[1]) >= len(labels)
    padded = [*labels, *[""] * is_odd.sum()]
    is_costly = np.isin(padded, ("stairs", "running", "cycling"))
    kinds = np.stack([is_odd, is_costly, np.equal(padded, "walking")]).astype(np.float32)
    odd, costly, walking = kinds @ probabilities.T + np.float32(1e-9)

    firsts = np.flatnonzero(np.append(True, rows[1:] != rows[:-1]))
    at, blocks, reach = rows[firsts].astype(np.intp), firsts // _BLOCK_S, int(rule.reach_s) // _BLOCK_S
    lengths_s = np.diff(firsts, append=len(rows)) * (at >= 0)
    odd_s, moving_s = (
        np.convolve(np.bincount(blocks, chances[at] * lengths_s), np.ones(2 * reach + 1))[reach:]
        for chances in (odd, odd + costly + walking)
    )
    shifts = np.maximum(rule.gain * (odd_s / (moving_s + _UNSEEN_GAIT_S) - rule.usual_share), rule.least)
    factor = np.ones(len(probabilities) + 1, np.float32)
    factor[at] = np.exp(shifts.astype(np.float32))[blocks]
    scale = (odd + costly) / (factor[:-1] * odd + costly)
    for columns, by in ((is_costly, scale), (is_odd, factor[:-1] * scale)):
        for column in np.flatnonzero(columns):
            probabilities[:, column] *= by
