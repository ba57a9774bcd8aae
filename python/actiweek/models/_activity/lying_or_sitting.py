"""Lying or sitting? The thigh is level in both, and public data hold only some hundred bouts of lying.

A network overfits those bouts. So at the thigh the choice is mostly left to a logistic regression on
a few cues that each have a bodily reason.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from actiweek.models._features import FEATURE_NAMES
from actiweek.models._mlp import Mlp

_CUES_WEIGHT, _NETWORK_WEIGHT, _SUREST_LOG_ODDS = 0.7, 0.25, 6.0
_LONG_BOUT = 0.4
"""Twelve minutes, as a `bout length`."""
_AGAINST_LONG_BOUTS = 4.0
"""In log-odds. No labelled bout of lying is long, but who lies for half an hour rolls over (Lyden 2016)."""

RECLINING_NAMES = (
    *("now up", "now forward", "now roll", "seat up"),
    *("bout length", "bout up", "bout rolled", "bout rolled share", "bout lifted", "bout drift"),
)
"""The features that the choice goes by."""


def cues(rows: NDArray[np.floating], names: Sequence[str] = FEATURE_NAMES) -> NDArray[np.float32]:
    """The regression's predictors, a column each, from rows of these features."""

    def column(name: str) -> NDArray[np.floating]:
        return rows[:, names.index(name)]

    up = column("now up")
    bout_up = np.where(column("bout length") > 0, column("bout up"), up)
    found = {
        "slope": np.clip(bout_up, -0.1, 0.6),
        "slope beside the wearer's usual seat": np.clip(bout_up - column("seat up"), -0.25, 0.25),
        "knee drawn up": np.maximum(-0.25 - up, 0),
        "knee hanging down": np.maximum(up - 0.35, 0),
        "on the side": np.maximum(column("now roll") - 0.25, 0),
        "face down": np.maximum(0.5 - column("now forward"), 0),
        "rolled over": column("bout rolled share"),
        "legs lifted": column("bout lifted"),
        "restless": column("bout drift"),
    }
    return np.array(list(found.values()), np.float32).T


def split_lying_and_sitting(
    probabilities: NDArray[np.float32],
    rows: NDArray[np.float32],
    names: Sequence[str],
    regression: Mlp,
    lying: int,
    sitting: int,
) -> None:
    """Divide the summed probability of the columns `lying` and `sitting` between them anew, in place."""
    as_lying, as_sitting = probabilities[:, lying] + 1e-12, probabilities[:, sitting] + 1e-12
    log_odds = _CUES_WEIGHT * regression.predict(cues(rows, names))[:, 0]
    log_odds += _NETWORK_WEIGHT * np.clip(np.log(as_lying / as_sitting), -_SUREST_LOG_ODDS, _SUREST_LOG_ODDS)
    long = np.maximum(rows[:, names.index("bout length")] - _LONG_BOUT, 0) / (1 - _LONG_BOUT)
    log_odds -= _AGAINST_LONG_BOUTS * long * (1 - rows[:, names.index("bout rolled")])
    share = (1 + np.tanh(log_odds / 2)) / 2
    probabilities[:, lying] = (as_lying + as_sitting) * share
    probabilities[:, sitting] = (as_lying + as_sitting) * (1 - share)
