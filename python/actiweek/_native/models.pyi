from collections.abc import Sequence
from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from .grid import Grid

STILL_G: float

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
) -> tuple[NDArray[np.int16], NDArray[np.float32], NDArray[np.float32]]:
    """Per second, the best state of the most probable label, and that label's probability with and
    without smoothing.

    `rows` points each second to its row of `likelihoods` (-1: no data), `labels` gives each state's label,
    and a hint is a state with its log-prior per second.
    """

def log_odds(probabilities: NDArray[np.float32], margin: float) -> NDArray[np.float32]:
    """Each probability is first held at least `margin` from 0 and 1."""

def regress_by_state(
    states: NDArray[np.int16], cues: Sequence[NDArray[np.float32]], weights: NDArray[np.float32]
) -> NDArray[np.float32]:
    """A logistic regression per state, whose row of `weights` is a constant and a weight per cue.

    A negative state gives NaN.
    """

@final
class Describer:
    """Features of the seconds of one wear period, in the body's axes."""

    def __new__(
        cls,
        grid: Grid,
        usable: NDArray[np.bool_],
        first_s: int,
        last_s: int,
        rotation: Sequence[Sequence[float]],
    ) -> Self: ...
    def describe(self, seconds: NDArray[np.uintp]) -> NDArray[np.float32]:
        """A row for each of these usable, rising seconds."""

    def predict(
        self, seconds: NDArray[np.uintp], model: Model, softmax: bool, kept: Sequence[int]
    ) -> NDArray[np.float32]:
        """A column for each of these seconds: the network's outputs, and then the features in `kept`."""

def describe_unmounted(
    grid: Grid, usable: NDArray[np.bool_], seconds: NDArray[np.uintp]
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Motion features of each second in axes of its own, and the 9 numbers of those axes."""
