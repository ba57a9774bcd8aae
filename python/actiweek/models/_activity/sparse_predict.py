"""Runs the network on a subset of the seconds, to save time.

Activity seldom changes, so the network first predicts every few seconds, and then each second between two
predictions that differ. Every other second takes the prediction before it.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import run_edges, widened
from actiweek._native.models import STILL_G
from actiweek.models._activity.fitted import FittedModel
from actiweek.models._classifier import Mounting
from actiweek.models._orientation.gait_axes import BRISK_G
from actiweek.models._seconds import UsableSeconds

_BRISK_STEP_S, _SLIGHT_STEP_S, _STILL_STEP_S = 3, 6, 30
_DIFFERENT = 0.25
"""Two predictions differ when this much probability has moved."""


def sample_seconds(
    fitted: FittedModel, seconds: UsableSeconds, mountings: Sequence[Mounting]
) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    """Rows of probabilities, and each second's row: -1 where it is unusable."""
    chosen = _first_round(seconds, mountings)
    columns = fitted.network.outputs + bool(fitted.odd_movement_g)
    tables, places = [np.empty((0, columns), np.float32)], [np.zeros(0, np.intp)]

    for mounting in mountings:
        describer = seconds.describer(mounting)
        at = mounting.first_s + np.flatnonzero(chosen[mounting.first_s : mounting.last_s])
        first = fitted.probabilities(describer, at)
        between = _between_differences(at, first, seconds.usable)
        tables += [first, fitted.probabilities(describer, between)]
        places += [at, between]

    # Each row holds until the next one's second. Before them all comes -1.
    starts_s = np.concatenate([[0], *places])
    in_time = np.argsort(starts_s, kind="stable")
    rows = np.repeat(in_time.astype(np.int32) - 1, np.diff(starts_s[in_time], append=len(chosen)))
    rows[~seconds.usable] = -1
    return np.concatenate([table.T for table in tables], axis=1).T, rows


def _first_round(seconds: UsableSeconds, mountings: Sequence[Mounting]) -> NDArray[np.bool_]:
    chosen = np.zeros(len(seconds.usable), np.bool_)
    chosen[::_STILL_STEP_S] = True
    for step_s, least_g in ((_SLIGHT_STEP_S, STILL_G), (_BRISK_STEP_S, BRISK_G)):
        chosen[::step_s] |= widened(seconds.strength_g > least_g, step_s // 2)[::step_s]
    firsts, ends = run_edges(seconds.usable).T
    chosen[firsts] = chosen[ends - 1] = True
    for mounting in mountings:
        chosen[[mounting.first_s, mounting.last_s - 1]] = True
    return chosen & seconds.usable


def _between_differences(
    at: NDArray[np.intp], probabilities: NDArray[np.float32], usable: NDArray[np.bool_]
) -> NDArray[np.intp]:
    moved = sum(np.abs(np.diff(column)) for column in probabilities.T) / 2
    changes = np.flatnonzero((moved > _DIFFERENT) & usable[at[:-1] + 1])
    between = at[changes, None] + np.arange(1, _STILL_STEP_S)
    return np.asarray(between[between < at[changes + 1, None]])
