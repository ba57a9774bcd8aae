"""Sitting, standing and stepping from a hip sensor, after Nakandala et al. (2021).

Nakandala, Jankowska, Tuz-Zahra, Bellettiere, Carlson, LaCroix, Hartman, Rosenberg, Zou, Kumar and Natarajan
(2021). Application of convolutional neural network algorithms for advancing sedentary and activity bout
classification.

Every model takes windows of 3 s at 30 Hz in the device's own axes. The labels may be activPAL Events. As in
the paper, training leaves out Choi non-wear, windows in which the label changes, and standing or stepping
whose vector length has an SD of at most 0.0001 g. Defaults are the settings that did best in the paper.

Notes
-----
Where the paper leaves something open, or this code departs from it:

- The loss is said to be weighted in proportion to the class frequencies, to counter their skew. Only their
  inverse does that, and is used. The paper weights the networks only; `balanced` weights the others too.
- Gravity is removed as the paper's algorithm says, which leaves a tenth of it in: see `RemoveGravity`.
- The 41 features and the CNN's layers are in supplements; they follow the authors' published code here.
- The wide CNN's two dense layers have no size in the text: 128 and 64 units.
- Choi's rule is said to find non-wear "greater than 60 s". It is run in its usual form, on the vector's
  counts per minute with a frame of 90 minutes. In `actiweek run`, non-wear is actiweek's own.
- Labels are per second, not per sample, so a window next to a change may be left out as well.
- The logistic model's "L2 factor" is read as scikit-learn's C. Raw inputs are scaled like the features.
- Lying is sitting; cycling, running and stairs are stepping, as in activPAL's Events. Data are calibrated.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline, make_union
from sklearn.preprocessing import MinMaxScaler

from actiweek._checks import check_choice
from actiweek._vocabulary import STANDING_LABELS
from actiweek.methods._choi import choi_non_wear
from actiweek.methods._labels import AT_REST, CYCLING, ON_FOOT, label_map
from actiweek.models._estimators.ellis import EllisFeatures
from actiweek.models._estimators.keras_networks import ConvolutionalNetwork
from actiweek.models._estimators.transformers import Flatten, RemoveGravity
from actiweek.models._windows.segmentation import Floats, Framing, Windows, Words
from actiweek.models._windows.window_classifier import WindowClassifier
from actiweek.signal import counts
from actiweek.signal._grid import ResampledSignal

__all__ = ["GRIDS", "choi_non_wear", "cnn", "forest", "logistic", "wide_cnn"]

Inputs = Literal["raw", "gravity-removed", "engineered"]

_LEARNING_RATES = {"estimator__network__learning_rate": [1e-2, 1e-3, 1e-4, 1e-5]}
GRIDS: dict[str, dict[str, Any]] = {
    "logistic": {"estimator__logistic__C": [0.1, 0.2, 1, 10]},
    "forest": {"estimator__forest__max_depth": [20, 40, 60, 80]},
    "cnn": _LEARNING_RATES,
    "wide_cnn": _LEARNING_RATES,
}
"""The settings that the paper tried for each model, for `GridSearchCV` by balanced accuracy."""

_RATE_HZ, _WINDOW_S = 30, 3
_UNLIKELY_SD_G = 1e-4


class _Nakandala(WindowClassifier):
    """Leaves out of training what the paper leaves out."""

    def _trainable_seconds(self, signal: ResampledSignal) -> NDArray[np.bool_]:
        def counts_each_second(samples: Floats) -> Floats:
            return counts(samples, _RATE_HZ, epoch_s=1).astype(np.float32)

        seconds = Windows(signal, signal.recorded, Framing(1, 1, 1, counts_each_second, _RATE_HZ))
        per_second = np.full(signal.seconds, np.nan)
        per_second[seconds.first_s] = np.concatenate(
            [[], *(part.sum(axis=(1, 2)) for part in seconds.batches())]
        )
        minute = np.arange(signal.seconds) // 60
        # The rule only asks whether a minute has any counts, so the axes' sum does for the vector's length.
        return signal.recorded & ~choi_non_wear(np.bincount(minute, per_second))[minute]

    def _trainable_windows(self, windows: Floats, classes: Words) -> NDArray[np.bool_]:
        is_flat = np.linalg.norm(windows, axis=2).std(axis=1) <= _UNLIKELY_SD_G
        return np.asarray(~(is_flat & np.isin(classes, (*STANDING_LABELS, *ON_FOOT))))


def logistic(
    *,
    inputs: Inputs = "engineered",
    balanced: bool = False,
    own_labels: bool = False,
    max_windows: int | None = 200_000,
) -> WindowClassifier:
    """Make the paper's multinomial logistic regression, for a hip sensor.

    Parameters
    ----------
    inputs : {"raw", "gravity-removed", "engineered"}, default="engineered"
        What the model sees of each window: its samples, those without gravity, or the 41 features of
        `actiweek.models.EllisFeatures`.
    balanced : bool, default=False
        Whether to weight the classes so that each counts equally.
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=200_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    Nakandala et al. (2021). Application of convolutional neural network algorithms for advancing sedentary
    and activity bout classification.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]

    >>> from actiweek.methods import nakandala
    >>> nakandala.logistic().fit_recordings(people).labels
    ('sitting', 'stepping')
    """
    model = LogisticRegression(C=1, max_iter=1000, class_weight="balanced" if balanced else None)
    return _classifier("logistic", [("inputs", _rows(inputs)), ("logistic", model)], own_labels, max_windows)


def forest(
    *,
    inputs: Inputs = "engineered",
    balanced: bool = False,
    own_labels: bool = False,
    max_windows: int | None = 200_000,
) -> WindowClassifier:
    """Make the paper's random forest of 100 trees, for a hip sensor.

    The trees have the depth that did best in the paper for the chosen inputs.

    Parameters
    ----------
    inputs : {"raw", "gravity-removed", "engineered"}, default="engineered"
        What the model sees of each window: its samples, those without gravity, or the 41 features of
        `actiweek.models.EllisFeatures`.
    balanced : bool, default=False
        Whether to weight the classes so that each counts equally.
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=200_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    Nakandala et al. (2021). Application of convolutional neural network algorithms for advancing sedentary
    and activity bout classification.

    Examples
    --------
    >>> from actiweek.methods import nakandala
    >>> model = nakandala.forest(inputs="raw")
    >>> model.name, model.window_s, model.class_of("cycling")
    ('nakandala-forest', 3, 'stepping')
    """
    rows = _rows(inputs)
    depth = {"raw": 60, "gravity-removed": 40, "engineered": 20}[inputs]
    model = RandomForestClassifier(
        100, max_depth=depth, class_weight="balanced" if balanced else None, random_state=0
    )
    return _classifier("forest", [("inputs", rows), ("forest", model)], own_labels, max_windows)


def cnn(
    *,
    inputs: Literal["raw", "gravity-removed"] = "gravity-removed",
    learning_rate: float = 1e-4,
    epochs: int = 15,
    own_labels: bool = False,
    max_windows: int | None = 200_000,
) -> WindowClassifier:
    """Make the paper's network of five convolutions, for a hip sensor.

    Training and using it need the extra `deep`.

    Parameters
    ----------
    inputs : {"raw", "gravity-removed"}, default="gravity-removed"
        Whether the network sees each window's samples as they are, or without gravity.
    learning_rate : float, default=1e-4
        The size of the optimiser's steps.
    epochs : int, default=15
        The passes over the training windows.
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=200_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    Nakandala et al. (2021). Application of convolutional neural network algorithms for advancing sedentary
    and activity bout classification.

    Examples
    --------
    >>> from actiweek.methods import nakandala
    >>> nakandala.cnn(epochs=5).estimator["network"].filters
    (32, 64, 128, 256, 512)
    """
    check_choice("inputs", inputs, ("raw", "gravity-removed"))
    first = "passthrough" if inputs == "raw" else RemoveGravity()
    network = _network(learning_rate=learning_rate, epochs=epochs)
    return _classifier("cnn", [("inputs", first), ("network", network)], own_labels, max_windows)


def wide_cnn(
    *,
    learning_rate: float = 1e-4,
    epochs: int = 15,
    own_labels: bool = False,
    max_windows: int | None = 200_000,
) -> WindowClassifier:
    """Make the paper's wide network, which joins the convolutions with 41 engineered features.

    The convolutions see windows without gravity, and two dense layers follow the join. Training and using it
    need the extra `deep`.

    Parameters
    ----------
    learning_rate : float, default=1e-4
        The size of the optimiser's steps.
    epochs : int, default=15
        The passes over the training windows.
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=200_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    Nakandala et al. (2021). Application of convolutional neural network algorithms for advancing sedentary
    and activity bout classification.

    Examples
    --------
    >>> from actiweek.methods import nakandala
    >>> nakandala.wide_cnn(epochs=5).estimator["network"].dense_units
    (128, 64)
    """
    both = make_union(make_pipeline(RemoveGravity(), Flatten()), _rows("engineered"))
    shape = (_RATE_HZ * _WINDOW_S, 3)
    network = _network(learning_rate=learning_rate, epochs=epochs, window_shape=shape, dense_units=(128, 64))
    return _classifier("wide-cnn", [("inputs", both), ("network", network)], own_labels, max_windows)


def _rows(inputs: Inputs) -> Pipeline:
    steps = {
        "raw": [Flatten()],
        "gravity-removed": [RemoveGravity(), Flatten()],
        "engineered": [EllisFeatures(rate_hz=_RATE_HZ)],
    }
    check_choice("inputs", inputs, tuple(steps))
    return make_pipeline(*steps[inputs], MinMaxScaler((-1, 1)))


def _network(**options: Any) -> ConvolutionalNetwork:
    return ConvolutionalNetwork(
        filters=(32, 64, 128, 256, 512),
        kernel_size=5,
        dropout=0.5,
        dropout_layers=2,
        optimizer="adam",
        batch_size=256,
        balanced=True,
        **options,
    )


def _classifier(name: str, steps: list[Any], own_labels: bool, max_windows: int | None) -> WindowClassifier:
    return _Nakandala(
        Pipeline(steps),
        rate_hz=_RATE_HZ,
        window_s=_WINDOW_S,
        step_s=_WINDOW_S,
        name=f"nakandala-{name}",
        location="hip",
        label_map=label_map(
            own_labels, sitting=AT_REST, standing=STANDING_LABELS, stepping=(*ON_FOOT, *CYCLING)
        ),
        max_windows=max_windows,
    )
