"""Judges stairs against the wearer's own level walking.

Some people's level walking looks like other people's stairs, and at the hip the reverse is as common. Most
of anybody's stepping is on the level, so the least stair-like part of it shows where their walking lies.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_SURELY_STEPPING = 0.7
_FEWEST_SECONDS = 30
_LEVEL_QUANTILE = 0.25
_USUAL_SHARE, _SHARE_RANGE = 0.25, (0.02, 0.5)
_ALL_STAIRS_LOG_ODDS = 2.0
"""If even that quantile lies here, there is no level walking to go by. The shift fades from 0 on."""


class StairsShift(NamedTuple):
    """How the log-odds of stairs against walking are moved, so that level walking lies nearer to `usual`."""

    usual: float
    gain: float
    share_gain: float
    """For the log of the stairs' share of the stepping: where they are rare, each needs more evidence."""
    least: float
    most: float


def against_own_walking(
    probabilities: NDArray[np.float32],
    rows: NDArray[np.int32],
    rule: StairsShift,
    walking: int,
    stairs: Sequence[int],
) -> None:
    """Divide the summed probability of the columns `walking` and `stairs` between them anew, in place."""
    as_walking = probabilities[:, walking] + 1e-9
    as_stairs = sum((probabilities[:, column] for column in stairs), start=np.float32(1e-9))
    both = as_walking + as_stairs
    stepping = rows[np.append(both > _SURELY_STEPPING, False).take(rows)]
    if len(stepping) < _FEWEST_SECONDS:
        return
    log_odds = np.log(as_stairs / as_walking)[stepping]
    level = np.quantile(log_odds, _LEVEL_QUANTILE)
    shift = np.clip(rule.gain * (rule.usual - level), rule.least, rule.most)
    share = np.clip(np.mean(log_odds + shift > 0), *_SHARE_RANGE)
    shift = np.clip(shift + rule.share_gain * np.log(share / _USUAL_SHARE), rule.least, rule.most)
    factor = np.float32(np.exp(shift * np.clip(1 - level / _ALL_STAIRS_LOG_ODDS, 0, 1)))
    scale = both / (as_walking + factor * as_stairs)
    probabilities[:, walking] *= scale
    for column in stairs:
        probabilities[:, column] *= factor * scale
