"""Lying, sitting, and light, moderate and vigorous activity from a hip sensor, after Tjurin et al.

Tjurin, Niemelä, Huusko, Ahola, Kangas and Jämsä. Classification of physical activities and sedentary
behavior using raw data of 3D hip acceleration.

The three axes and their length are low-passed at 20 Hz, the length is high-passed at 0.5 Hz, and all go from
100 to 10 Hz. Windows of 5 s, one every 2.5 s, give 21 features, of which forward selection keeps some.
The axes are the device's own, so a model holds only for the mounting that it was trained on.

Notes
-----
Where the paper leaves something open, or this code departs from it:

- Six features of four signals would make 24. The paper defines the mean amplitude deviation on the length
  alone, which gives its 21. Zero crossings are those of zero itself: an axis with gravity has few.
- The filters run forward and backward; the paper does not say.
- Forward selection has no stated criterion. It adds features while one tree's accuracy, in three folds by
  person on at most 5,000 windows, rises by 0.001. It is done anew in each fit, on the training people only.
- No classifier settings are given: 30 bagged trees; 30 rounds of gradient boosting with 21 leaves;
  10 neighbours; a Gaussian SVM; plain LDA. The last three get standardised features.
- Six adjacent windows are said to last 30 s, but overlapping by half they last 17.5 s. A new class is taken,
  from its first window on, once six in a row agree. `smoothing_windows=11` gives the 30 s.
- Walking of unknown speed, stairs and cycling, which the paper lacks, count as moderate; jumping as vigorous.
  The classes end in `_activity`, because `light_min` and the like are columns of every result already.
"""

from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import BaggingClassifier, HistGradientBoostingClassifier
from sklearn.feature_selection import SelectorMixin, SequentialFeatureSelector
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_union
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from actiweek import signal
from actiweek._checks import check_choice, check_number
from actiweek._vocabulary import STANDING_LABELS
from actiweek.methods._folds import folds_by_person
from actiweek.methods._labels import CYCLING, STAIRS, LabelMap, label_map
from actiweek.models._estimators.transformers import WindowStatistics
from actiweek.models._windows.segmentation import Floats, Framing, Indices
from actiweek.models._windows.window_classifier import WindowClassifier

__all__ = ["classifier"]

Learner = Literal["bagged-trees", "boosted-trees", "knn", "svm", "lda"]

_SOURCE_HZ = 100
_SELECTION_ROWS = 5000


class _ForwardSelection(SelectorMixin, BaseEstimator):  # type: ignore[misc]
    """Sequential forward selection, judged on people that the tree has not seen."""

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        features, classes = np.asarray(X), np.asarray(y)
        rows = slice(None, None, -(-len(classes) // _SELECTION_ROWS))
        folds = folds_by_person(len(classes[rows]), None if groups is None else np.asarray(groups)[rows])
        search = SequentialFeatureSelector(DecisionTreeClassifier(random_state=0), tol=0.001, cv=folds)
        self.support_ = search.fit(features[rows], np.unique(classes[rows], return_inverse=True)[1]).support_
        self.n_features_in_ = features.shape[1]
        return self

    def _get_support_mask(self) -> NDArray[np.bool_]:
        return np.asarray(self.support_)


class _Tjurin(WindowClassifier):
    """Filters the signal before it is cut, and smooths the classes afterwards."""

    _KIND: ClassVar[str] = "tjurin"

    def __init__(
        self,
        estimator: Any,
        *,
        smoothing_windows: int = 6,
        rate_hz: float = 10,
        window_s: float = 5,
        step_s: float = 2.5,
        name: str = "tjurin",
        location: Any = "hip",
        label_map: LabelMap | None = None,
        max_windows: int | None = None,
    ) -> None:
        shape = {"rate_hz": rate_hz, "window_s": window_s, "step_s": step_s, "max_windows": max_windows}
        super().__init__(estimator, name=name, location=location, label_map=label_map, **shape)  # type: ignore[arg-type]
        self.smoothing_windows = smoothing_windows

    def _framing(self) -> Framing:
        return Framing(self.rate_hz, self.window_s, self.step_s, self._filtered, _SOURCE_HZ)

    def _check_settings(self) -> None:
        super()._check_settings()
        check_number("smoothing_windows", self.smoothing_windows, 1, 1000, whole=True)

    def _channels(self) -> int:
        return 4

    def _filtered(self, xyz: Floats) -> Floats:
        channels = np.column_stack([xyz, np.linalg.norm(xyz, axis=1)])
        channels = signal.butterworth(channels, _SOURCE_HZ, high_hz=20, zero_phase=True)
        channels[:, 3] = signal.butterworth(channels[:, 3], _SOURCE_HZ, low_hz=0.5, zero_phase=True)
        return signal.resample(channels, _SOURCE_HZ, self.rate_hz)

    def _smoothed(self, codes: NDArray[np.int16], stretches: Indices) -> NDArray[np.int16]:
        opens_stretch = np.diff(stretches, prepend=-1) != 0
        firsts = np.flatnonzero(opens_stretch | (np.diff(codes, prepend=-1) != 0))
        lengths = np.diff(firsts, append=len(codes))
        # A stretch's first class stands however short it is: there is none before it to keep.
        is_taken = opens_stretch[firsts] | (lengths >= self.smoothing_windows)
        return np.repeat(codes[np.maximum.accumulate(firsts * is_taken)], lengths)


def classifier(
    *,
    learner: Learner = "bagged-trees",
    smoothing_windows: int = 6,
    own_labels: bool = False,
    max_windows: int | None = 50_000,
) -> WindowClassifier:
    """Make the paper's classifier of lying, sitting and three intensities, for a hip sensor.

    Parameters
    ----------
    learner : {"bagged-trees", "boosted-trees", "knn", "svm", "lda"}, default="bagged-trees"
        The learner at the end of the pipeline. The default is the paper's choice.
    smoothing_windows : int, default=6
        How many windows in a row must agree before a new class is taken. One starts every 2.5 s.
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=50_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    Tjurin, Niemelä, Huusko, Ahola, Kangas and Jämsä. Classification of physical activities and sedentary
    behavior using raw data of 3D hip acceleration.

    Examples
    --------
    >>> from actiweek.methods import tjurin
    >>> model = tjurin.classifier(learner="lda")
    >>> model.location, model.class_of("running")
    ('hip', 'vigorous_activity')
    """
    learners = {
        "bagged-trees": BaggingClassifier(n_estimators=30, random_state=0),
        "boosted-trees": HistGradientBoostingClassifier(
            max_iter=30, max_leaf_nodes=21, early_stopping=False, random_state=0
        ),
        "knn": KNeighborsClassifier(10),
        "svm": SVC(),
        "lda": LinearDiscriminantAnalysis(),
    }
    check_choice("learner", learner, tuple(learners))
    features = make_union(
        WindowStatistics(statistics=("mean", "zero_crossing_rate", "min", "max", "range")),
        WindowStatistics(statistics=("mean_deviation",), channels=(3,)),
    )
    steps = [
        ("features", features),
        ("selection", _ForwardSelection()),
        ("scale", "passthrough" if learner.endswith("trees") else StandardScaler()),
        ("learner", learners[learner]),
    ]
    classes = label_map(
        own_labels,
        light_activity=("light", "slow_walking", *STANDING_LABELS),
        moderate_activity=("moderate", "walking", "fast_walking", "stepping", *STAIRS, *CYCLING),
        vigorous_activity=("vigorous", "running", "jumping"),
    )
    return _Tjurin(
        Pipeline(steps), smoothing_windows=smoothing_windows, label_map=classes, max_windows=max_windows
    )
