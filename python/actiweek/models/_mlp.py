"""scikit-learn's multi-layer perceptrons as plain arrays, run by Rust with the same answers."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actiweek._errors import ArgumentError
from actiweek._native import models as native
from actiweek.models._file import Arrays


class Mlp:
    """A multi-layer perceptron. `Mlp(mlp.arrays)` is the same model, so `arrays` is all that a file needs."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = dict(arrays)
        depth = sum(name.startswith("weights") for name in arrays)
        layers = [(arrays[f"weights{layer}"], arrays[f"biases{layer}"]) for layer in range(depth)]
        self.kernel = native.Model.network(layers)
        self.softmax = bool(arrays["softmax"])
        self.inputs, self.outputs = len(layers[0][0]), len(layers[-1][1])

    def __reduce__(self) -> tuple[type[Self], tuple[Arrays]]:
        return type(self), (self.arrays,)

    @classmethod
    def from_estimator(cls, estimator: Any, *, mean: ArrayLike = 0.0, scale: ArrayLike = 1.0) -> Self:
        """Convert an `MLPClassifier` or `MLPRegressor` that was fitted on `(features - mean) / scale`."""
        if estimator.activation != "relu":
            raise ArgumentError(f"only networks with relu units can be stored, not {estimator.activation}")
        weights = [np.array(layer, np.float64) for layer in estimator.coefs_]
        biases = [np.array(layer, np.float64) for layer in estimator.intercepts_]
        weights[0] /= np.reshape(scale, (-1, 1))
        biases[0] -= (np.reshape(mean, (-1, 1)) * weights[0]).sum(axis=0)
        classes = len(getattr(estimator, "classes_", ()))
        if classes == 2:
            # The one score is the second class's log-odds: the softmax of (0, score).
            weights[-1], biases[-1] = np.pad(weights[-1], ((0, 0), (1, 0))), np.pad(biases[-1], (1, 0))
        arrays = {"softmax": np.array(classes > 0)}
        for name, layers in (("weights", weights), ("biases", biases)):
            arrays |= {
                f"{name}{at}": np.ascontiguousarray(layer, np.float32) for at, layer in enumerate(layers)
            }
        return cls(arrays)

    def predict(self, features: ArrayLike) -> NDArray[np.float32]:
        """Per row, a classifier's probabilities in the order of its `classes_`, or a regressor's outputs."""
        return self.kernel.predict(np.ascontiguousarray(features, np.float32), self.softmax)
