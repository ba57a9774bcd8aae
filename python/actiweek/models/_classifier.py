"""What every classifier takes and gives."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._vocabulary import Location

if TYPE_CHECKING:
    from actiweek.io._study.participant_table import Participant
    from actiweek.models._labelled import Labelled
    from actiweek.signal._grid import ResampledSignal

Hints = Mapping[str, NDArray[np.float32]]


@dataclass(frozen=True, eq=False)
class Mounting:
    """How the sensor sat on the body from `first_s` up to, but not including, `last_s`."""

    first_s: int
    last_s: int
    rotation: NDArray[np.float32]
    """Rows: the body's up, forward and side in the device's axes, so `body = xyz @ rotation.T`.

    Standing reads about +1 g on up. Lying on the back, and at the thigh sitting too, reads +1 g on forward.
    """
    words: str


@dataclass(frozen=True, eq=False)
class Classification:
    """A classifier's answer for each second of a signal."""

    labels: tuple[str, ...]
    codes: NDArray[np.int16]
    """Places in `labels`; -1 where there is no answer."""
    confidence: NDArray[np.float32]
    """The chance that the answer is right; NaN where there is no answer, or the method cannot tell."""
    descending: NDArray[np.bool_] | None = None
    """Where stairs go down; None if the classifier does not tell the directions apart."""
    mountings: tuple[Mounting, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    own_met: Callable[[Participant], NDArray[np.float32]] | None = None
    """MET per second, from a method that brings its own energy model."""
    odd_movement: NDArray[np.bool_] | None = None
    """Where the movement is most likely none of the labels; None if the classifier cannot tell."""

    def is_in(self, *labels: str) -> NDArray[np.bool_]:
        """Whether each second has one of these labels."""
        return np.array([*(label in labels for label in self.labels), False])[self.codes]

    def to_labels(self) -> NDArray[np.str_]:
        """Each second's label, and an empty string where there is no answer."""
        return np.array([*self.labels, ""])[self.codes]


class Classifier(ABC):
    """Gives each second of a recording a label: the base of whatever `process(model=...)` accepts."""

    name: str
    labels: tuple[str, ...]
    location: Location | None
    """Where the sensor must be worn; None if the model does not say."""
    _trained_on: tuple[str, ...] = ()

    # A property, since scikit-learn lets `fit` add no public attribute without a final underscore.
    @property
    def trained_on(self) -> tuple[str, ...]:
        """The people that it learnt from, each as "dataset/person"."""
        return self._trained_on

    @trained_on.setter
    def trained_on(self, people: tuple[str, ...]) -> None:
        self._trained_on = people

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
        return label

    def _classes_of(self, labels: NDArray[np.str_]) -> NDArray[np.str_]:
        """A study's labels in this classifier's words; empty where it has none."""
        found, which = np.unique(labels, return_inverse=True)
        return np.array([(label and self.class_of(label)) or "" for label in found.tolist()], str)[which]

    def _check_settings(self) -> None:  # noqa: B027
        """Raise `ArgumentError` for a parameter that cannot work. Constructors only store theirs."""

    @abstractmethod
    def _classify(
        self, signal: ResampledSignal, *, worn: NDArray[np.bool_], hints: Hints | None = None
    ) -> Classification:
        """Label the seconds that are recorded and `worn`.

        `hints` holds, per label, a log-prior for each second, as from a diary. A classifier that does not
        smooth over time ignores them.
        """

    @abstractmethod
    def fit_recordings(self, labelled: Sequence[Labelled]) -> Self:
        """Learn from labelled recordings.

        Parameters
        ----------
        labelled : list of actiweek.lab.Labelled
            Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.

        Returns
        -------
        object
            The classifier itself, trained.
        """

    @abstractmethod
    def save(self, path: str | PathLike[str]) -> None:
        """Write the trained classifier to a model file.

        Parameters
        ----------
        path : str or path
            The file to write. `actiweek.methods.load_model` and ``actiweek run --model`` take it.
        """
