"""actiweek's own classifier, and the shipped models that are made with it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._checks import check_choice, check_number, check_switch
from actiweek._errors import ArgumentError, ReadError
from actiweek._intervals import flagged
from actiweek._vocabulary import ACTIVITIES, STAIRS_DOWN, STAIRS_UP, Location
from actiweek.models._activity.fitted import Decoded, FittedModel
from actiweek.models._activity.odd_surroundings import by_surroundings
from actiweek.models._activity.shipped_files import FOLDER, shipped_file
from actiweek.models._activity.sparse_predict import sample_seconds
from actiweek.models._classifier import Classification, Hints
from actiweek.models._features import FEATURE_NAMES
from actiweek.models._file import ModelFile, interpreting, part, prefixed, write_model
from actiweek.models._labelled import Labelled, activity_of
from actiweek.models._mlp import Mlp
from actiweek.models._orientation.estimate import MountingEstimate, find_mountings
from actiweek.models._recording_estimator import RecordingEstimator
from actiweek.models._seconds import UsableSeconds

if TYPE_CHECKING:
    from actiweek.models._activity.training import TrainingSet
    from actiweek.signal._grid import ResampledSignal

_AXES_PREFIX = "compass"
"""The name of the axes network's arrays, which the format of model files fixes."""
_LYING_WHEN_LOOSE = -1.5
"""A log-prior. A sensor that slides about the thigh shows slopes and rolls that the thigh never made."""


class ActivityClassifier(RecordingEstimator):
    """The recipe of the shipped models, to train on a study's own labels.

    It finds how the sensor was worn, classifies each second in the body's axes, and smooths over time. It is
    a scikit-learn estimator whose `X` is a list of labelled recordings.

    Parameters
    ----------
    location : {"thigh", "hip"}, default="thigh"
        Where the sensor is worn. "hip" covers the waist and the lower back.
    only_activities : bool, default=False
        Whether to learn only labels that mean one of actiweek's seven activities, and answer with those.
        Brisk movement labelled "other" or "jumping" is then learnt as none of them, and gets standing or
        walking with a low confidence. Otherwise every label is a class of its own.
    copies : int, default=5
        How many altered copies of each recording are added to the training data: at another pace, through
        another device, with gaps, or shaken as in a vehicle.
    seed : int, default=0
        The same recordings and seed give the same model.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]

    >>> from actiweek.models import ActivityClassifier
    >>> model = ActivityClassifier(copies=0).fit_recordings(people[:1])
    >>> model.labels, model.trained_on
    (('sitting', 'walking'), ('example/A',))
    >>> model.save("example.model")
    """

    _KIND = "activity"
    location: Location
    _name: str | None = None
    _labels: tuple[str, ...] = ()

    def __init__(
        self, *, location: Location = "thigh", only_activities: bool = False, copies: int = 5, seed: int = 0
    ) -> None:
        self.location, self.only_activities, self.copies, self.seed = location, only_activities, copies, seed
        self._axes_network: Mlp | None = None
        self._fitted: FittedModel | None = None
        self._credits: Mapping[str, Any] = {}

    @property
    def name(self) -> str:
        """What results call the model."""
        return self._name or f"own {self.location} model"

    @name.setter
    def name(self, name: str) -> None:
        self._name = name

    @property
    def labels(self) -> tuple[str, ...]:
        """The classes; none before fitting."""
        return self._labels

    @labels.setter
    def labels(self, labels: tuple[str, ...]) -> None:
        self._labels = labels

    def set_params(self, **params: Any) -> Self:
        """Change the constructor's arguments.

        Another `location` undoes the training.

        Parameters
        ----------
        **params
            New values by name. They are checked when the classifier is trained.

        Returns
        -------
        object
            The classifier itself.
        """
        if "location" in params and repr(params["location"]) != repr(self.location):
            self._axes_network, self._fitted, self._labels = None, None, ()  # each holds at one location
        return super().set_params(**params)

    def _check_settings(self) -> None:
        check_choice("location", self.location, ("thigh", "hip"))
        check_switch("only_activities", self.only_activities)
        check_number("copies", self.copies, 0, 100, whole=True)
        check_number("seed", self.seed, 0, 2**32 - 1, whole=True)

    def class_of(self, label: str) -> str | None:
        """Give this classifier's word for a study's label.

        Parameters
        ----------
        label : str
            A label in the study's data.

        Returns
        -------
        str or None
            The class, or None if such seconds are neither learnt nor scored. Without `only_activities`, it is
            the label itself.
        """
        return activity_of(label) if self.only_activities else label

    def _classify(
        self, signal: ResampledSignal, *, worn: NDArray[np.bool_], hints: Hints | None = None
    ) -> Classification:
        self._require_fitted()
        return self._classification(*self._decode(UsableSeconds.of(signal, worn), hints or {}))

    def _classification(self, decoded: Decoded, estimate: MountingEstimate) -> Classification:
        fitted, states = self._require_fitted(), decoded.states
        codes = np.array([*map(self.labels.index, fitted.labels), -1], np.int16)[states]
        descending = states == fitted.states.index(STAIRS_DOWN) if STAIRS_DOWN in fitted.states else None
        return Classification(
            self.labels,
            codes,
            fitted.confidence(decoded),
            descending,
            estimate.mountings,
            estimate.warnings,
            estimate.notes,
            odd_movement=decoded.oddness > 0 if fitted.odd_movement_g else None,
        )

    def _decode(self, seconds: UsableSeconds, hints: Hints) -> tuple[Decoded, MountingEstimate]:
        fitted, axes_network = self._require_fitted(), self._own_or_shipped_axes_network()
        estimate = find_mountings(seconds, axes_network, self.location, follows_bouts=fitted.follows_bouts)
        if estimate.loose:
            against = np.float32(_LYING_WHEN_LOOSE) * flagged(estimate.loose, len(seconds.usable))
            hints = {**hints, "lying": hints.get("lying", np.float32(0)) + against}
        probabilities, rows = sample_seconds(fitted, seconds, estimate.bouts)
        if fitted.odd_shift:
            by_surroundings(probabilities, rows, fitted.odd_shift, fitted.labels)
        return fitted.decode(probabilities, rows, hints), estimate

    def fit_recordings(self, labelled: Sequence[Labelled]) -> Self:
        """Learn from labelled recordings, however their sensors were turned.

        Parameters
        ----------
        labelled : list of actiweek.lab.Labelled
            Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.

        Returns
        -------
        object
            The classifier itself, trained.
        """
        return self._fit(self._training_sets(labelled))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the trained classifier to a model file.

        Parameters
        ----------
        path : str or path
            The file to write. `actiweek.methods.load_model` and ``actiweek run --model`` take it.
        """
        described, arrays = self._require_fitted().to_stored()
        description = {
            "name": self.name,
            "labels": self.labels,
            "location": self.location,
            "options": {"only_activities": self.only_activities, "copies": self.copies, "seed": self.seed},
            "training": {"people": self.trained_on, "credits": self._credits},
            **described,
            "features": FEATURE_NAMES,
        }
        axes_arrays = prefixed(_AXES_PREFIX, self._own_or_shipped_axes_network().arrays)
        write_model(path, ModelFile(self._KIND, description, {**arrays, **axes_arrays}, format_version=2))

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        """The classifier that `save` wrote."""
        described = file.description
        if tuple(described["features"]) != FEATURE_NAMES:
            raise ReadError("was trained on other features than this actiweek computes; train it again")
        model = cls(location=described["location"], **described["options"])
        model._check_settings()
        model.name, model._credits = str(described["name"]), described["training"]["credits"]
        model.trained_on = tuple(map(str, described["training"]["people"]))
        model._axes_network = Mlp(part(_AXES_PREFIX, file.arrays))
        model._keep(FittedModel.from_stored(described, file.arrays))
        return model

    def _training_sets(self, labelled: Sequence[Labelled]) -> list[TrainingSet]:
        from actiweek.models._activity.training import prepare_training_sets

        self._check_settings()
        return prepare_training_sets(
            labelled,
            state_of=lambda label: label if label in (STAIRS_UP, STAIRS_DOWN) else self.class_of(label),
            axes_network=self._own_or_shipped_axes_network(),
            location=self.location,
            learns_odd_movement=self.only_activities,
            copies=self.copies,
            seed=self.seed,
        )

    def _fit(self, training_sets: Sequence[TrainingSet]) -> Self:
        from actiweek.models._activity.training import fit_model

        self._keep(fit_model(training_sets, label_of=self.class_of, location=self.location, seed=self.seed))
        self.trained_on = tuple(sorted({training_set.labelled.key for training_set in training_sets}))
        return self

    def _keep(self, fitted: FittedModel) -> None:
        self._fitted = fitted
        usual = [activity for activity in ACTIVITIES if activity in fitted.labels]
        self.labels = (*usual, *sorted(set(fitted.labels) - set(usual)))

    def _require_fitted(self) -> FittedModel:
        if self._fitted is None:
            self._check_settings()
            raise ArgumentError("this classifier has not been trained; call fit_recordings first")
        return self._fitted

    def _own_or_shipped_axes_network(self) -> Mlp:
        """Finding the mounting needs no labels, so a study's own model borrows that from the shipped one."""
        if self._axes_network is None:
            self._axes_network = shipped_model(self.location)._own_or_shipped_axes_network()
        return self._axes_network


def shipped_model(name: str) -> ActivityClassifier:
    """The "thigh" or "hip" model: a new object each time, so that fitting it again harms no other user."""
    check_choice("the shipped model", name, ("thigh", "hip"))
    with interpreting(FOLDER / f"{name}.model"):
        return ActivityClassifier._from_file(shipped_file(name))
