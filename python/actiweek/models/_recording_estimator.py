"""scikit-learn's estimator protocol for classifiers of whole recordings.

It is written out here, not inherited, because a run uses these classifiers and must not import scikit-learn.
"""

import inspect
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._errors import ArgumentError
from actiweek.io import Recording
from actiweek.models._classifier import Classifier
from actiweek.models._labelled import Labelled, shifted
from actiweek.signal._grid import resample_recording


class RecordingEstimator(Classifier):
    """A classifier whose `X` is a list of labelled recordings, so a split never cuts through one."""

    @property
    def classes_(self) -> NDArray[np.str_]:
        """The labels that it can answer with."""
        if not self.labels:
            raise AttributeError("classes_ is known once the classifier has been fitted")
        return np.array(self.labels)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Give the constructor's arguments.

        Parameters
        ----------
        deep : bool, default=True
            It is ignored, since no argument is an estimator itself.

        Returns
        -------
        dict
            Each argument's value by its name.
        """
        return {name: getattr(self, name) for name in sorted(inspect.signature(type(self)).parameters)}

    def set_params(self, **params: Any) -> Self:
        """Change the constructor's arguments.

        Parameters
        ----------
        **params
            New values by name. They are checked when the classifier is trained or used.

        Returns
        -------
        object
            The classifier itself.
        """
        known = self.get_params()
        if unknown := params.keys() - known.keys():
            raise ArgumentError(
                f"{type(self).__name__} has no parameter {min(unknown)!r}; it has {', '.join(known)}"
            )
        for name, value in params.items():
            setattr(self, name, value)
        return self

    def fit(self, X: Sequence[Labelled], y: object = None) -> Self:
        """Learn from labelled recordings, as `fit_recordings` does.

        Parameters
        ----------
        X : list of actiweek.lab.Labelled
            The recordings to learn from.
        y : None, default=None
            It is ignored, since the recordings bring their own labels.

        Returns
        -------
        object
            The classifier itself, trained.
        """
        return self.fit_recordings(_listed(X, Labelled))

    def predict(self, X: Sequence[Labelled | Recording]) -> list[NDArray[np.str_]]:
        """Give each second of each recording a label.

        Non-wear is not looked for: `actiweek.process` does that.

        Parameters
        ----------
        X : list of actiweek.lab.Labelled or actiweek.Recording
            The recordings to classify.

        Returns
        -------
        list of ndarray of str
            For each recording a label per second, which is empty where there is no answer. The seconds are
            those of a labelled recording's own `labels`, or all of a bare recording.
        """
        return [self._labels_of(one) for one in _listed(X, Labelled, Recording)]

    def score(self, X: Sequence[Labelled], y: object = None) -> float:
        """Give the share of labelled seconds that the classifier gets right.

        Parameters
        ----------
        X : list of actiweek.lab.Labelled
            The recordings to score on.
        y : None, default=None
            It is ignored, since the recordings bring their own labels.

        Returns
        -------
        float
            The accuracy, from 0 to 1, as `actiweek.lab.score` gives it.
        """
        right = scored = 0
        for one in _listed(X, Labelled):
            truth = self._classes_of(one.labels)
            right += int(np.sum((truth != "") & (truth == self._labels_of(one))))
            scored += int(np.sum(truth != ""))
        if not scored:
            raise ArgumentError(f"there is nothing to score: no label is a class of {self.name}")
        return right / scored

    def _labels_of(self, one: Labelled | Recording) -> NDArray[np.str_]:
        signal = resample_recording(one.recording if isinstance(one, Labelled) else one)
        labels = self._classify(signal, worn=signal.recorded).to_labels()
        if isinstance(one, Recording):
            return labels
        return shifted(labels, signal.start_s - one.start_s, len(one.labels), "")

    def get_metadata_routing(self) -> Any:
        """Tell scikit-learn which metadata the classifier asks for, which is none.

        Returns
        -------
        sklearn.utils.metadata_routing.MetadataRequest
            An empty request.
        """
        from sklearn.utils.metadata_routing import MetadataRequest

        return MetadataRequest(owner=type(self).__name__)

    def _repr_html_(self) -> str:
        from sklearn.utils import estimator_html_repr

        return str(estimator_html_repr(self))

    def __sklearn_is_fitted__(self) -> bool:
        return bool(self.labels)

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import ClassifierTags, InputTags, Tags, TargetTags

        return Tags(
            estimator_type="classifier",
            target_tags=TargetTags(required=False),
            classifier_tags=ClassifierTags(),
            input_tags=InputTags(two_d_array=False),
        )

    def __repr__(self) -> str:
        parameters = inspect.signature(type(self)).parameters
        changed = (
            f"{name}={value!r}"
            for name, value in self.get_params().items()
            if repr(value) != repr(parameters[name].default)
        )
        return f"{type(self).__name__}({', '.join(changed)})"


def _listed(given: Any, *kinds: type) -> list[Any]:
    listed = list(given) if isinstance(given, Iterable) else []
    if not listed or not all(isinstance(one, kinds) for one in listed):
        raise ArgumentError(
            "X must be a list of labelled recordings, as from lab.read_study; "
            "for arrays of windows, use models.WindowClassifier"
        )
    return listed
