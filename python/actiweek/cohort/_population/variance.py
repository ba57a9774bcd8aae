"""Three ways to the standard error of an estimate for some of a sample's people.

Each is given their `rows`, and two values a person. The estimate's error is the weighted sum of
`deviations` over that of `bases`: for a mean, these are the distance from it, and 1.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]

# Of squares, so it overlooks weights' rounding from their fifth digit on.
_RANK_TOLERANCE = 1e-10


@dataclass(frozen=True)
class IndependentVariance:
    """For people who were each drawn on their own."""

    weights: Floats

    def freedom(self, rows: Rows) -> int:
        return len(rows) - 1

    def error(self, rows: Rows, deviations: Floats, bases: Floats) -> float | None:
        weights, n = self.weights[rows], len(rows)
        return sqrt(n / (n - 1) * np.square(weights * deviations).sum()) / float(weights @ bases)


class ClusterVariance:
    """Taylor linearisation, with clusters drawn with replacement within strata (Binder 1983).

    After raking, only what the margins do not explain varies (Deville and Särndal 1992). `levels` then has
    the margins' indicators, and `unraked` the respondents' weights before it.
    """

    def __init__(
        self, weights: Floats, cluster_of: Rows, stratum_of_cluster: Rows, levels: Floats, unraked: Floats
    ) -> None:
        self._weights, self._cluster_of, self._strata = weights, cluster_of, stratum_of_cluster
        self._sizes = np.bincount(stratum_of_cluster)[stratum_of_cluster]
        weighted = levels * unraked[:, None]
        self._regression = weighted @ np.linalg.pinv(levels.T @ weighted, rtol=1e-11, hermitian=True)
        self._level_totals = np.zeros((len(stratum_of_cluster), levels.shape[1]))
        counted = weights > 0
        # With no more people than margins, these explain everything, and an error of 0 would seem certain.
        self._is_saturated = len(levels[counted]) <= levels.shape[1] and bool(
            np.linalg.matrix_rank(levels[counted]) == counted.sum()
        )
        np.add.at(self._level_totals, cluster_of[counted], (levels * weights[:, None])[counted])

    def freedom(self, rows: Rows) -> int:
        clusters = np.unique(self._cluster_of[rows])
        return len(clusters) - len(np.unique(self._strata[clusters]))

    def error(self, rows: Rows, deviations: Floats, bases: Floats) -> float | None:
        weights, clusters, sizes = self._weights[rows], self._cluster_of[rows], self._sizes
        if self._is_saturated or (clusters == clusters[0]).all():
            return None
        explained = self._level_totals @ (deviations @ self._regression[rows])
        totals = np.bincount(clusters, weights * deviations, len(sizes)) - explained
        centred = totals - np.bincount(self._strata, totals)[self._strata] / sizes
        # A stratum's only cluster is set against the whole sample's mean, which is 0.
        squares = np.where(sizes > 1, centred**2 * sizes / np.maximum(sizes - 1, 1), totals**2)
        return sqrt(squares.sum()) / float(weights @ bases)


class ReplicateVariance:
    """The spread of the estimate over replicate weights, which have a row per person.

    Raking and rounding raise the weights' rank without adding to what they know. So the degrees of freedom
    come from the `unraked` weights, and are at most `most_freedom` if the method shows that.
    """

    def __init__(self, weights: Floats, unraked: Floats, scales: Floats, most_freedom: int | None) -> None:
        self._weights, self._unraked, self._scales = weights, unraked, scales
        self._most_freedom = most_freedom or len(scales)
        self._ranks: dict[tuple[bool, bytes], int] = {}

    def freedom(self, rows: Rows) -> int:
        """The rank of these people's weights less 1, as in R's survey."""
        return min(self._rank(self._unraked, rows) - 1, self._most_freedom)

    def raked_freedom(self, rows: Rows) -> int:
        """What R's survey counts after raking, which is too many for an interval."""
        return self.freedom(rows) if self._weights is self._unraked else self._rank(self._weights, rows) - 1

    def _rank(self, weights: Floats, rows: Rows) -> int:
        if (key := (weights is self._unraked, rows.tobytes())) not in self._ranks:
            own = weights[rows]
            products = own.T @ own if len(rows) > len(self._scales) else own @ own.T
            self._ranks[key] = int(np.linalg.matrix_rank(products, rtol=_RANK_TOLERANCE, hermitian=True))
        return self._ranks[key]

    def error(self, rows: Rows, deviations: Floats, bases: Floats) -> float | None:
        above, below = np.stack([deviations, bases]) @ self._weights[rows]
        if (below <= 0).any():  # A replicate drops the whole group.
            return None
        shifts = above / below
        return sqrt(self._scales @ np.square(shifts - shifts[self._scales > 0].mean()))


Variance = IndependentVariance | ClusterVariance | ReplicateVariance
