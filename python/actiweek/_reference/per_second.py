"""The NumPy reference of `rust/core/src/per_second.rs`."""

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]


def known_sums(
    values: NDArray[np.floating], counted: NDArray[np.bool_], firsts: NDArray[np.intp]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    known = np.isfinite(values) & counted
    stretch = np.searchsorted(firsts, np.flatnonzero(known), side="right")
    sums, counts = (np.bincount(stretch, weights, len(firsts) + 1)[1:] for weights in (values[known], None))
    return sums.astype(np.float64), counts


def lengths(vectors: _Floats) -> _Floats:
    return np.asarray(np.linalg.norm(vectors, axis=1))


def least(vectors: _Floats) -> _Floats:
    return np.asarray(vectors.min(axis=1))


def largest(vectors: _Floats) -> _Floats:
    return np.asarray(vectors.max(axis=1))


def largest_change(vectors: _Floats) -> _Floats:
    changes = np.zeros(len(vectors), np.float32)
    changes[1:] = largest(np.abs(np.diff(vectors, axis=0)))
    return changes
