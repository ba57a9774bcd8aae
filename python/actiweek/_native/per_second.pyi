from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def known_sums(
    values: NDArray[np.floating], counted: NDArray[np.bool_], firsts: NDArray[np.intp]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """From each of `firsts` to the next: the sum and number of the finite values that are `counted`."""

def lengths(vectors: NDArray[np.float32]) -> NDArray[np.float32]:
    """Of each row of an array shaped (rows, 3). Here and below, a row with NaN gives NaN."""

def along(vectors: NDArray[np.float32], direction: Sequence[float]) -> NDArray[np.float32]:
    """`vectors @ direction`, without waking BLAS's threads, which would then spin."""

def least(vectors: NDArray[np.float32]) -> NDArray[np.float32]: ...
def largest(vectors: NDArray[np.float32]) -> NDArray[np.float32]: ...
def largest_change(vectors: NDArray[np.float32]) -> NDArray[np.float32]:
    """From the row before, on the axis that changed most. The first row has 0."""
