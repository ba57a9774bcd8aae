"""Non-wear from activity counts, after Choi et al. (2011), as ActiLife applies it."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actiweek._errors import ArgumentError
from actiweek._intervals import runs


def choi_non_wear(
    counts_per_min: ArrayLike, *, frame_min: int = 90, spike_min: int = 2, quiet_min: int = 30
) -> NDArray[np.bool_]:
    """Find non-wear in activity counts by Choi's rule, as ActiLife applies it.

    Non-wear is a long period of zero counts, in which short spikes of movement are forgiven.

    Parameters
    ----------
    counts_per_min : array-like of shape (minutes,)
        The counts of one axis or of the vector. A minute of NaN is not non-wear, and ends a period of it.
    frame_min : int, default=90
        The shortest period of non-wear, in minutes.
    spike_min : int, default=2
        The longest spike, in minutes.
    quiet_min : int, default=30
        The minutes of zeros that a spike needs on both sides.

    Returns
    -------
    ndarray of bool, of shape (minutes,)
        Whether each minute is non-wear.

    References
    ----------
    Choi, Liu, Matthews and Buchowski (2011). Validation of accelerometer wear and nonwear time classification
    algorithm. Medicine and Science in Sports and Exercise 43, 357-364.

    Examples
    --------
    >>> from actiweek.methods import nakandala
    >>> counts = [500] * 10 + [0] * 50 + [80] + [0] * 50 + [500] * 10
    >>> int(nakandala.choi_non_wear(counts).sum())
    101
    """
    counts = np.asarray(counts_per_min, dtype=float)
    if counts.ndim != 1:
        raise ArgumentError(f"give one count per minute, of one axis or the vector, not {counts.shape}")
    still = counts == 0
    quiet = [span for span in runs(still) if span.end - span.first >= quiet_min]
    for (_, first), (last, _) in pairwise(quiet):
        if last - first <= spike_min and not np.isnan(counts[first:last]).any():
            still[first:last] = True
    for first, last in runs(still):
        still[first:last] = last - first >= frame_min
    return np.asarray(still)
