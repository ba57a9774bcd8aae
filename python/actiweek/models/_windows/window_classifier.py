"""Any scikit-learn pipeline on windows, as a classifier of whole recordings."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import Pipeline
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import has_fit_parameter

from actiweek._checks import check_choice, check_number
from actiweek._errors import ArgumentError
from actiweek._vocabulary import LOCATIONS, Location
from actiweek.models._classifier import Classification, Classifier, Hints
from actiweek.models._estimators.transformers import as_windows, on_windows
from actiweek.models._file import ModelFile, write_model
from actiweek.models._labelled import Labelled, shifted
from actiweek.models._portable.runtime import StoredEstimator
from actiweek.models._windows.orientation_check import Direction, turned_warnings, upright
from actiweek.models._windows.segmentation import Floats, Framing, Indices, Windows, Words
from actiweek.signal._grid import ResampledSignal, resample_recording


class WindowClassifier(ClassifierMixin, BaseEstimator, Classifier):  # type: ignore[misc]
    """Classify recordings with any scikit-learn estimator that takes windows.

    `fit`, `predict` and `score` take arrays of the shape (windows, samples, channels), so ``GridSearchCV``
    and the like work on it. `windows` cuts those from labelled recordings.

    `actiweek.process` takes it as `model` once it, or the estimator given to it, is fitted. Each second then
    gets the class of the window centred nearest to it. No window reaches across a gap or non-wear, and a
    stretch shorter than a window stays unclassified.

    Parameters
    ----------
    estimator : object
        A scikit-learn classifier or pipeline. It sees x, y and z in g, calibrated, in the device's own axes.
        A step whose ``fit`` takes ``groups`` is told whose each window is.
    rate_hz : float, default=20
        The rate in Hz that recordings are resampled to.
    window_s : float, default=5
        The length of a window, in seconds.
    step_s : float, default=1
        The seconds from the start of one window to that of the next.
    name : str, default="window"
        What results call the model.
    location : {"thigh", "hip", "wrist"}, default=None
        Where the sensor must be worn. None allows any place.
    label_map : dict of str to str or None, default=None
        The class for a study's label, or None to leave the label out. Other labels stay as they are.
    heart_rate : bool, default=False
        Whether to add heart rate, in beats per minute, as a fourth channel.
    max_windows : int or None, default=100_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Attributes
    ----------
    estimator_ : object
        The fitted copy of `estimator`.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]

    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn.tree import DecisionTreeClassifier
    >>> from actiweek.models import WindowClassifier, WindowStatistics
    >>> pipeline = make_pipeline(WindowStatistics(), DecisionTreeClassifier(random_state=0))
    >>> model = WindowClassifier(pipeline, window_s=2).fit_recordings(people[:2])
    >>> windows, classes, whose = model.windows(people[2:])
    >>> windows.shape, model.predict(windows[:1]).tolist()
    ((118, 40, 3), ['sitting'])
    >>> model.save("example.model")
    """

    _KIND: ClassVar[str] = "window"
    _uprights: Sequence[Direction] = ()

    def __init__(
        self,
        estimator: Any,
        *,
        rate_hz: float = 20,
        window_s: float = 5,
        step_s: float = 1,
        name: str = "window",
        location: Location | None = None,
        label_map: Mapping[str, str | None] | None = None,
        heart_rate: bool = False,
        max_windows: int | None = 100_000,
    ) -> None:
        self.estimator = estimator
        self.rate_hz = rate_hz
        self.window_s = window_s
        self.step_s = step_s
        self.name = name
        self.location = location
        self.label_map = label_map
        self.heart_rate = heart_rate
        self.max_windows = max_windows

    @property
    def classes_(self) -> NDArray[Any]:
        """The classes of the fitted estimator, in the order of the columns of `predict_proba`."""
        return np.asarray(self._fitted.classes_)

    @property
    def labels(self) -> tuple[str, ...]:  # type: ignore[override]
        """The classes as text; none before fitting."""
        return tuple(map(str, getattr(self, "classes_", ())))

    @property
    def _fitted(self) -> Any:
        return getattr(self, "estimator_", self.estimator)

    def __sklearn_is_fitted__(self) -> bool:
        return bool(self.labels)

    def __sklearn_tags__(self) -> Any:
        return on_windows(super().__sklearn_tags__())

    def class_of(self, label: str) -> str | None:
        """Give this classifier's word for a study's label.

        Parameters
        ----------
        label : str
            A label in the study's data.

        Returns
        -------
        str or None
            The class, or None if such seconds are neither learnt nor scored.
        """
        return (self.label_map or {}).get(label, label)

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Fit a copy of the estimator to windows and their classes.

        Parameters
        ----------
        X : array-like of shape (windows, samples, channels)
            The training windows.
        y : array-like of shape (windows,)
            The class of each window.
        groups : array-like of shape (windows,), default=None
            Whose each window is, for the steps that ask.

        Returns
        -------
        object
            The classifier itself, trained.
        """
        if isinstance(self.estimator, StoredEstimator):
            raise ArgumentError(f"{self.name} comes from a model file and cannot learn again; make a new one")
        estimator = clone(self.estimator)
        self.trained_on, self._uprights = (), ()
        routes = [] if groups is None else _takers_of_groups(estimator)
        self.estimator_ = estimator.fit(self._checked(X), np.asarray(y), **dict.fromkeys(routes, groups))
        return self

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
        return np.asarray(self._fitted.predict(self._checked(X)))

    @available_if(lambda self: hasattr(self._fitted, "predict_proba"))  # type: ignore[untyped-decorator]
    def predict_proba(self, X: ArrayLike) -> NDArray[Any]:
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
        return np.asarray(self._fitted.predict_proba(self._checked(X)))

    def windows(self, labelled: Sequence[Labelled]) -> tuple[Floats, Words, Words]:
        """Cut from labelled recordings the windows that have one class throughout.

        Parameters
        ----------
        labelled : list of actiweek.lab.Labelled
            Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.

        Returns
        -------
        windows : ndarray of shape (windows, samples, channels)
            The windows, or a random share of them if there are more than `max_windows`.
        classes : ndarray of shape (windows,)
            The class of each.
        people : ndarray of shape (windows,)
            Whose each is.
        """
        return self._examples(labelled)[:3]

    def fit_recordings(self, labelled: Sequence[Labelled]) -> Self:
        """Learn from the `windows` of labelled recordings, and note which way up the sensor was worn.

        Parameters
        ----------
        labelled : list of actiweek.lab.Labelled
            Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.

        Returns
        -------
        object
            The classifier itself, trained.
        """
        windows, classes, people, uprights = self._examples(labelled)
        if (classes == classes[0]).all():
            raise ArgumentError(
                f"{self.name} needs two classes that last for a window of {self.window_s:g} s, "
                f"and only {classes[0]} does"
            )
        try:
            self.fit(windows, classes, groups=people).predict(windows[:1])
        except ArgumentError:
            raise
        except ValueError as error:  # scikit-learn's word for too few windows, among others
            cause = str(error).strip().splitlines()[0]
            raise ArgumentError(f"{self.name} cannot learn from {len(windows)} windows: {cause}") from error
        self.trained_on, self._uprights = tuple(dict.fromkeys(one.key for one in labelled)), uprights
        return self

    def _classify(
        self,
        signal: ResampledSignal,
        *,
        worn: NDArray[np.bool_],
        hints: Hints | None = None,
        heart_rate_bpm: Floats | None = None,
    ) -> Classification:
        """Label the seconds that are recorded and `worn`. `heart_rate_bpm` has a value for each second."""
        windows = Windows(
            signal, worn, self._framing(), self._fourth_channel(heart_rate_bpm, "this recording")
        )
        places = {label: place for place, label in enumerate(self.labels)}
        codes, confidence = np.empty(len(windows), np.int16), np.full(len(windows), np.nan, np.float32)
        done = 0
        try:
            for batch in windows.batches():
                rows = slice(done, done + len(batch))
                done = rows.stop
                if self.labels and hasattr(self, "predict_proba"):
                    probabilities = self.predict_proba(batch)
                    codes[rows], confidence[rows] = probabilities.argmax(axis=1), probabilities.max(axis=1)
                else:
                    found, which = np.unique(self.predict(batch), return_inverse=True)
                    codes[rows] = np.array([places.setdefault(str(one), len(places)) for one in found])[which]
        except NotFittedError:
            raise self._untrained() from None
        smoothed = self._smoothed(codes, windows.stretches)
        confidence[smoothed != codes] = np.nan
        return Classification(
            tuple(places),
            windows.to_seconds(smoothed, -1),
            windows.to_seconds(confidence, np.nan),
            warnings=turned_warnings(self.name, upright(signal, worn), self._uprights),
        )

    def save(self, path: str | PathLike[str]) -> None:
        """Write the trained classifier to a model file.

        Parameters
        ----------
        path : str or path
            The file to write. `actiweek.methods.load_model` and ``actiweek run --model`` take it.

        Raises
        ------
        ArgumentError
            If it is not trained, or has a step that cannot be stored as plain numbers.
        """
        write_model(path, self._to_file())

    def _to_file(self) -> ModelFile:
        if not self.labels:
            raise self._untrained()
        stored = StoredEstimator.of(self._fitted)
        settings = {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in self.get_params(deep=False).items()
            if name not in ("estimator", "name", "location")
        }
        description = {
            "name": self.name,
            "labels": self.labels,
            "location": self.location,
            "training": {"people": self.trained_on, "upright": self._uprights},
            "settings": settings | {"label_map": self.label_map and dict(self.label_map)},
            "steps": stored.steps,
        }
        return ModelFile(self._KIND, description, stored.arrays)

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        described = file.description
        stored = StoredEstimator(described["steps"], file.arrays, [str(one) for one in described["labels"]])
        model = cls(
            stored, name=str(described["name"]), location=described["location"], **described["settings"]
        )
        model.trained_on = tuple(map(str, described["training"]["people"]))
        model._uprights = np.array(described["training"]["upright"], float).reshape(-1, 3).tolist()
        # Parts that do not fit together should show now, with the file's name, and not halfway through a run.
        model._check_settings()
        model.predict(np.ones((1, model._framing().window, model._channels()), np.float32))
        return model

    def _check_settings(self) -> None:
        if self.max_windows is not None:
            check_number("max_windows", self.max_windows, 1, 1e9, whole=True)
        if self.location is not None:
            check_choice("location", self.location, LOCATIONS)
        if not all(isinstance(label, str | None) for label in (self.label_map or {}).values()):
            raise ArgumentError(f"label_map must give text or None for each label, not {self.label_map!r}")

    def _framing(self) -> Framing:
        return Framing(self.rate_hz, self.window_s, self.step_s)

    def _channels(self) -> int:
        return 3 + bool(self.heart_rate)

    def _smoothed(self, codes: NDArray[np.int16], stretches: Indices) -> NDArray[np.int16]:
        return codes

    def _trainable_seconds(self, signal: ResampledSignal) -> NDArray[np.bool_]:
        return signal.recorded

    def _trainable_windows(self, windows: Floats, classes: Words) -> NDArray[np.bool_]:
        return np.ones(len(windows), bool)

    def _examples(self, labelled: Sequence[Labelled]) -> tuple[Floats, Words, Words, list[Direction]]:
        self._check_settings()
        framing, random = self._framing(), np.random.default_rng(0)
        most = sum(np.count_nonzero(self._classes_of(one.labels)) for one in labelled) / framing.step_s
        share = min(1.0, (self.max_windows or np.inf) / max(most, 1))
        parts, uprights = [], []
        for one in labelled:
            signal = resample_recording(one.recording, rate_hz=framing.grid_hz)
            pulse = self._fourth_channel(one.heart_rate_bpm, one.key)
            if pulse is not None:
                pulse = shifted(pulse, one.start_s - signal.start_s, signal.seconds, np.nan)
            per_second = self._classes_of(one._labels_on(signal))
            windows = Windows(signal, self._trainable_seconds(signal), framing, pulse)
            for batch, classes in windows.of_one_class(per_second, share, random):
                kept = self._trainable_windows(batch, classes)
                parts.append((batch[kept], classes[kept], np.full(kept.sum(), one.person)))
            uprights.append(upright(signal, per_second != ""))
        if not sum(len(classes) for _, classes, _ in parts):
            raise ArgumentError(
                f"{self.name} has nothing to learn from: no label lasts for a window of {self.window_s:g} s"
            )
        examples, classes, people = map(np.concatenate, zip(*parts, strict=True))
        return examples, classes, people, [direction for direction in uprights if direction]

    def _fourth_channel(self, heart_rate_bpm: Floats | None, whose: str) -> Floats | None:
        if self.heart_rate and heart_rate_bpm is None:
            raise ArgumentError(
                f"{self.name} takes heart rate, and {whose} has none; give labelled tables a column "
                "heart_rate_bpm, and raw files a table heart_rate/ID.csv or a heart_rate_file"
            )
        return heart_rate_bpm if self.heart_rate else None

    def _checked(self, X: ArrayLike) -> Floats:
        windows, samples = as_windows(X), self._framing().window
        if windows.shape[1] != samples:
            raise ArgumentError(
                f"windows of {self.window_s:g} s at {self.rate_hz:g} Hz have {samples} samples, and these "
                f"have {windows.shape[1]}; set window_s and rate_hz to what the windows were cut with"
            )
        return windows

    def _untrained(self) -> ArgumentError:
        return ArgumentError(f"{self.name} is not trained yet; call fit or fit_recordings first")


def _takers_of_groups(estimator: Any) -> list[str]:
    if isinstance(estimator, Pipeline):
        steps = [(name, step) for name, step in estimator.steps if hasattr(step, "fit")]
        return [f"{name}__{route}" for name, step in steps for route in _takers_of_groups(step)]
    splits_by_group = "Group" in type(getattr(estimator, "cv", None)).__name__
    return ["groups"] if splits_by_group or has_fit_parameter(estimator, "groups") else []
