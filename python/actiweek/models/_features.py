"""The rows that the activity network sees: motion and context, for as few seconds as will do."""

import numpy as np
from numpy.typing import NDArray

from actiweek.models._classifier import Mounting
from actiweek.models._context import CONTEXT_NAMES, context
from actiweek.models._motion import MOTION_NAMES
from actiweek.models._seconds import Seconds, widened

FEATURE_NAMES = (*MOTION_NAMES, *CONTEXT_NAMES)

MOVING_G = 0.035
"""Below this a second is still: its samples are not read, and its motion features are zero."""
_STILL_STEP_S = 10


def mirror_signs(names: tuple[str, ...]) -> NDArray[np.float32]:
    """What the features are multiplied by when left and right change places."""
    return np.array(
        [-1 if name.count("side") % 2 and " sd " not in name else 1 for name in names], np.float32
    )


def features(seconds: Seconds, mounting: Mounting, at: NDArray[np.intp]) -> NDArray[np.float32]:
    """A row of `FEATURE_NAMES` for each of the rising seconds `at`, all within the mounting."""
    rows = np.zeros((len(at), len(FEATURE_NAMES)), np.float32)
    moving = seconds.strength_g[at] > MOVING_G
    rows[moving, : len(MOTION_NAMES)] = seconds.motion(at[moving], mounting.rotation)[0]
    rows[:, len(MOTION_NAMES) :] = context(seconds, mounting, at)
    return rows


def worth_a_row(seconds: Seconds, mountings: tuple[Mounting, ...]) -> NDArray[np.bool_]:
    """The seconds near a movement or a break, and one in ten of the rest: each stands for those after it."""
    chosen = widened((seconds.strength_g > MOVING_G) | ~seconds.usable, 1)
    chosen[::_STILL_STEP_S] = True
    chosen[[mounting.first_s for mounting in mountings]] = True
    return chosen & seconds.usable
