from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from .grid import Grid

MOTION_FEATURES: int

@final
class Model:
    """Trees or a network, checked and laid out for batches. All arrays are in C order."""

    @staticmethod
    def trees(
        features: NDArray[np.int32],
        thresholds: NDArray[np.float32],
        children: NDArray[np.int32],
        missing_goes_left: NDArray[np.bool_],
        roots: NDArray[np.int32],
        leaves: NDArray[np.float32],
        baseline: NDArray[np.float64],
        inputs: int,
    ) -> Model: ...
    @staticmethod
    def network(layers: Sequence[tuple[NDArray[np.float32], NDArray[np.float32]]]) -> Model: ...
    def predict(self, rows: NDArray[np.float32], softmax: bool) -> NDArray[np.float32]: ...

def smooth(
    likelihoods: NDArray[np.float32],
    rows: NDArray[np.int32],
    transitions: NDArray[np.float32],
    labels: Sequence[int],
    hints: Sequence[tuple[int, NDArray[np.float32]]],
) -> tuple[NDArray[np.int16], NDArray[np.float32]]:
    """Per second, the best state of the most probable label, and that label's probability.

    `rows` points each second to its row of `likelihoods` (-1: no data), `labels` gives each state's label,
    and a hint is a state with its log-prior per second.
    """

def describe_motion(
    grid: Grid,
    usable: NDArray[np.bool_],
    seconds: NDArray[np.int64],
    rotation: Sequence[Sequence[float]] | None,
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """A row of features for each of the rising `seconds`, and the 9 numbers of the axes it was taken in.

    Without a `rotation`, each window has axes of its own.
    """
