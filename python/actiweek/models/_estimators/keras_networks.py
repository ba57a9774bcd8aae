"""Neural networks as scikit-learn classifiers. Keras does the arithmetic; the weights are plain arrays."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.validation import check_is_fitted

from actiweek._checks import check_choice, check_number
from actiweek._errors import ArgumentError
from actiweek.models._estimators.transformers import Floats, on_windows
from actiweek.models._extras import import_keras

Random = np.random.Generator

# One fixed size, because JAX compiles anew for every shape that it meets.
_PREDICTION_BATCH = 256
_VALIDATION_SHARE = 0.2
_OPTIMIZERS = {"adam": "Adam", "rmsprop": "RMSprop"}
# Keras would look up other names, and a model file must not be able to name what runs.
_CHOICES = {"optimizer": tuple(_OPTIMIZERS), "activation": ("relu", "elu")}
_COUNTS = {"epochs", "batch_size", "kernel_size", "patience", "filters", "units", "dense_units"}


class KerasNetwork(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Training, early stopping and prediction, whatever the layers."""

    optimizer: str
    learning_rate: float
    batch_size: int
    epochs: int
    patience: int | None
    balanced: bool
    dropout: float
    random_state: int

    def _hidden_layers(self, keras: Any, inputs: Any, random: Random) -> Any:
        raise NotImplementedError

    def _initializer(self, random: Random) -> Any:
        return partial(_glorot, random)

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Train the network.

        Parameters
        ----------
        X : array-like of shape (windows, samples, channels)
            The training windows.
        y : array-like of shape (windows,)
            The class of each window.
        groups : array-like of shape (windows,), default=None
            Whose each window is. With `patience`, a fifth of these people is set aside to decide when to
            stop. With fewer than two people, it is the last fifth of each class.

        Returns
        -------
        object
            The classifier itself, trained.
        """
        inputs = np.asarray(X, dtype=np.float32)
        self.classes_, codes = np.unique(np.asarray(y), return_inverse=True)
        self.input_shape_ = inputs.shape[1:]
        keras, model = import_keras(), self._build()
        optimizer = getattr(keras.optimizers, _OPTIMIZERS[self.optimizer])(self.learning_rate)
        model.compile(optimizer, "sparse_categorical_crossentropy")

        random = np.random.default_rng(self.random_state)
        weights = compute_sample_weight("balanced" if self.balanced else None, codes).astype(np.float32)
        aside = _validation_rows(codes, groups, random) if self.patience else np.zeros(len(codes), bool)
        training = np.flatnonzero(~aside)
        batch = min(self.batch_size, len(training))
        self.validation_losses_: list[float] = []
        for epoch in range(self.epochs):
            rows = random.permutation(training)[: len(training) // batch * batch]
            model.fit(inputs[rows], codes[rows], batch, sample_weight=weights[rows], shuffle=False, verbose=0)
            epochs_since_best = 0
            if aside.any():
                right = _probabilities(model, inputs[aside])[np.arange(aside.sum()), codes[aside]]
                loss = np.average(-np.log(np.maximum(right, 1e-7)), weights=weights[aside])
                self.validation_losses_.append(float(loss))
                epochs_since_best = epoch - int(np.argmin(self.validation_losses_))
            if epochs_since_best == 0:
                self.best_epoch_ = epoch + 1
                self.weights_ = [np.array(layer) for layer in model.get_weights()]
            elif epochs_since_best == self.patience:
                break
        if not all(np.isfinite(layer).all() for layer in self.weights_):
            raise ArgumentError(f"training diverged: lower learning_rate from {self.learning_rate}")
        model.set_weights(self.weights_)
        self._model = model
        return self

    def predict_proba(self, X: ArrayLike) -> Floats:
        """Give the probability of each class for each window.

        Parameters
        ----------
        X : array-like of shape (windows, samples, channels)
            Windows of the same length as in training.

        Returns
        -------
        ndarray of shape (windows, classes)
            The probabilities, in the order of `classes_`.
        """
        check_is_fitted(self)
        inputs = np.asarray(X, dtype=np.float32)
        if inputs.shape[1:] != self.input_shape_:
            raise ArgumentError(f"the network takes inputs of {self.input_shape_}, not {inputs.shape[1:]}")
        if not hasattr(self, "_model"):
            model = self._build()
            model.set_weights(self.weights_)
            self._model = model
        return _probabilities(self._model, inputs)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Give the class of each window.

        Parameters
        ----------
        X : array-like of shape (windows, samples, channels)
            Windows of the same length as in training.

        Returns
        -------
        ndarray of shape (windows,)
            One of `classes_` for each.
        """
        return np.asarray(self.classes_[self.predict_proba(X).argmax(axis=1)])

    def _build(self) -> Any:
        self._check_settings()
        keras = import_keras()
        random = np.random.default_rng(self.random_state)
        inputs = keras.Input(self.input_shape_)
        hidden = self._hidden_layers(keras, inputs, random)
        output = keras.layers.Dense(
            len(self.classes_), "softmax", kernel_initializer=self._initializer(random)
        )
        return keras.Model(inputs, output(hidden))

    def _check_settings(self) -> None:
        settings = self.get_params()
        for name in _CHOICES.keys() & settings.keys():
            check_choice(name, settings[name], _CHOICES[name])
        for name in _COUNTS & settings.keys():
            for count in [] if settings[name] is None else np.ravel(settings[name]).tolist():
                check_number(name, count, 1, 100_000, whole=True)
        check_number("learning_rate", self.learning_rate, 0, 1)
        check_number("dropout", self.dropout, 0, 0.99)

    def __sklearn_tags__(self) -> Any:
        return on_windows(super().__sklearn_tags__())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_model"}


# First weights are drawn by NumPy: JAX would spend seconds compiling a generator for each layer's shape.
def _glorot(random: Random, shape: Sequence[int], dtype: str) -> Any:
    limit = np.sqrt(6 / (np.prod(shape[:-2]) * (shape[-2] + shape[-1])))
    return random.uniform(-limit, limit, shape).astype(dtype)


def _normal(random: Random, sd: float, shape: Sequence[int], dtype: str) -> Any:
    return random.normal(0, sd, shape).astype(dtype)


def _orthogonal(random: Random, shape: Sequence[int], dtype: str) -> Any:
    return np.linalg.qr(random.normal(size=shape).T).Q.T.astype(dtype)


def _validation_rows(codes: NDArray[Any], groups: ArrayLike | None, random: Random) -> Any:
    people = np.unique(np.asarray([] if groups is None else groups))
    if len(people) > 1:
        chosen = random.choice(people, max(1, round(_VALIDATION_SHARE * len(people))), replace=False)
        return np.isin(np.asarray(groups), chosen)
    # Neighbouring windows overlap, so a random choice would leak: take the end of each class.
    aside = np.zeros(len(codes), bool)
    for code in np.unique(codes):
        rows = np.flatnonzero(codes == code)
        aside[rows[len(rows) - int(_VALIDATION_SHARE * len(rows)) :]] = True
    return aside


def _probabilities(model: Any, inputs: Floats) -> Floats:
    parts = []
    for first in range(0, len(inputs), _PREDICTION_BATCH):
        batch = inputs[first : first + _PREDICTION_BATCH]
        padded = np.resize(batch, (_PREDICTION_BATCH, *batch.shape[1:]))
        parts.append(np.asarray(model.predict_on_batch(padded))[: len(batch)])
    return np.concatenate(parts)


class ConvolutionalNetwork(KerasNetwork):
    """A scikit-learn classifier of windows, with one-dimensional convolutions.

    Each convolution is followed by max-pooling of 2, and a softmax ends the network. Training and using it
    need the extra `deep`.

    Parameters
    ----------
    filters : list of int, default=(64, 128)
        The number of filters of each convolution. The first is not padded; the others keep their length.
    kernel_size : int, default=3
        The length of a filter, in samples.
    activation : {"relu", "elu"}, default="relu"
        The activation of the convolutions and the dense layers.
    dropout : float, default=0.5
        The share of units that is dropped in training.
    dropout_layers : int, default=1
        How many of the last convolutions are followed by dropout.
    window_shape : pair of int, default=None
        For a wide network, the samples and channels of a window. The input is then a row per window: the
        flattened window, then further features, which join the pooled convolutions.
    dense_units : list of int, default=()
        The size of each dense layer before the softmax.
    initial_sd : float, default=None
        The standard deviation of a normal distribution to draw the first weights from. None draws them from
        Glorot's uniform one.
    optimizer : {"adam", "rmsprop"}, default="adam"
        The optimiser.
    learning_rate : float, default=1e-3
        The size of its steps.
    batch_size : int, default=64
        The windows in each step.
    epochs : int, default=20
        The most passes over the training windows.
    patience : int, default=None
        Stop after this many epochs without a lower loss on windows that are set aside, and keep the best
        weights. None runs all the epochs.
    balanced : bool, default=False
        Whether to weight the loss so that each class counts equally.
    random_state : int, default=0
        The seed of the first weights, the dropout and the order of the windows.

    Attributes
    ----------
    classes_ : ndarray
        The classes, in the order of the columns of `predict_proba`.
    best_epoch_ : int
        The epoch, from 1, whose weights were kept.
    validation_losses_ : list of float
        With `patience`, each epoch's loss on the windows that were set aside.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from actiweek.models import ConvolutionalNetwork, StandardizeChannels, WindowClassifier
    >>> network = ConvolutionalNetwork(filters=[16, 32], patience=2)
    >>> model = WindowClassifier(make_pipeline(StandardizeChannels(), network), window_s=5)
    >>> model.get_params()["estimator__convolutionalnetwork__filters"]
    [16, 32]
    """

    def __init__(
        self,
        *,
        filters: Sequence[int] = (64, 128),
        kernel_size: int = 3,
        activation: str = "relu",
        dropout: float = 0.5,
        dropout_layers: int = 1,
        window_shape: Sequence[int] | None = None,
        dense_units: Sequence[int] = (),
        initial_sd: float | None = None,
        optimizer: str = "adam",
        learning_rate: float = 1e-3,
        batch_size: int = 64,
        epochs: int = 20,
        patience: int | None = None,
        balanced: bool = False,
        random_state: int = 0,
    ) -> None:
        self.filters = filters
        self.kernel_size = kernel_size
        self.activation = activation
        self.dropout = dropout
        self.dropout_layers = dropout_layers
        self.window_shape = window_shape
        self.dense_units = dense_units
        self.initial_sd = initial_sd
        self.optimizer = optimizer
        self.learning_rate = learning_rate
        self.batch_size = batch_size
        self.epochs = epochs
        self.patience = patience
        self.balanced = balanced
        self.random_state = random_state

    def _initializer(self, random: Random) -> Any:
        return (
            super()._initializer(random)
            if self.initial_sd is None
            else partial(_normal, random, self.initial_sd)
        )

    def _hidden_layers(self, keras: Any, inputs: Any, random: Random) -> Any:
        layers, hidden, wide = keras.layers, inputs, None
        if self.window_shape is not None:
            size = int(np.prod(self.window_shape))
            hidden, wide = layers.Reshape(tuple(self.window_shape))(inputs[:, :size]), inputs[:, size:]
        for depth, filters in enumerate(self.filters):
            hidden = layers.Conv1D(
                filters,
                self.kernel_size,
                padding="same" if depth else "valid",
                activation=self.activation,
                kernel_initializer=self._initializer(random),
            )(hidden)
            if depth >= len(self.filters) - self.dropout_layers:
                hidden = layers.Dropout(self.dropout, seed=int(random.integers(2**31)))(hidden)
            hidden = layers.MaxPooling1D(2, padding="same")(hidden)
        hidden = layers.Flatten()(hidden)
        if wide is not None:
            hidden = layers.Concatenate()([hidden, wide])
        for units in self.dense_units:
            dense = layers.Dense(units, self.activation, kernel_initializer=self._initializer(random))
            hidden = dense(hidden)
        return hidden


class RecurrentNetwork(KerasNetwork):
    """A scikit-learn classifier of windows, with long short-term memory (LSTM) layers.

    Dropout and a softmax follow the layers. Training and using it need the extra `deep`.

    Parameters
    ----------
    units : list of int, default=(64,)
        The size of each LSTM layer.
    dropout : float, default=0.5
        The share of the last layer's units that is dropped in training.
    optimizer : {"adam", "rmsprop"}, default="rmsprop"
        The optimiser.
    learning_rate : float, default=1e-3
        The size of its steps.
    batch_size : int, default=32
        The windows in each step.
    epochs : int, default=20
        The most passes over the training windows.
    patience : int, default=None
        Stop after this many epochs without a lower loss on windows that are set aside, and keep the best
        weights. None runs all the epochs.
    balanced : bool, default=False
        Whether to weight the loss so that each class counts equally.
    random_state : int, default=0
        The seed of the first weights, the dropout and the order of the windows.

    Attributes
    ----------
    classes_ : ndarray
        The classes, in the order of the columns of `predict_proba`.
    best_epoch_ : int
        The epoch, from 1, whose weights were kept.
    validation_losses_ : list of float
        With `patience`, each epoch's loss on the windows that were set aside.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from actiweek.models import RecurrentNetwork, StandardizeChannels, WindowClassifier
    >>> network = RecurrentNetwork(units=[32, 32], patience=2)
    >>> model = WindowClassifier(make_pipeline(StandardizeChannels(), network), window_s=5)
    >>> model.get_params()["estimator__recurrentnetwork__units"]
    [32, 32]
    """

    def __init__(
        self,
        *,
        units: Sequence[int] = (64,),
        dropout: float = 0.5,
        optimizer: str = "rmsprop",
        learning_rate: float = 1e-3,
        batch_size: int = 32,
        epochs: int = 20,
        patience: int | None = None,
        balanced: bool = False,
        random_state: int = 0,
    ) -> None:
        self.units = units
        self.dropout = dropout
        self.optimizer = optimizer
        self.learning_rate = learning_rate
        self.batch_size = batch_size
        self.epochs = epochs
        self.patience = patience
        self.balanced = balanced
        self.random_state = random_state

    def _hidden_layers(self, keras: Any, inputs: Any, random: Random) -> Any:
        hidden = inputs
        for depth, units in enumerate(self.units, start=1):
            hidden = keras.layers.LSTM(
                units,
                return_sequences=depth < len(self.units),
                kernel_initializer=self._initializer(random),
                recurrent_initializer=partial(_orthogonal, random),
            )(hidden)
        return keras.layers.Dropout(self.dropout, seed=int(random.integers(2**31)))(hidden)
