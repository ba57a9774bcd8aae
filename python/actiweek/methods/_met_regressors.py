"""The THUAS draft's energy model: for each activity, the better of a random forest and XGBoost."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.ensemble import RandomForestRegressor
from sklearn.feature_selection import RFECV
from sklearn.model_selection import GridSearchCV
from sklearn.utils.validation import check_is_fitted

from actiweek._checks import check_choice
from actiweek._errors import ArgumentError
from actiweek.methods._folds import folds_by_person
from actiweek.models._extras import import_xgboost
from actiweek.models._file import Arrays, part, prefixed
from actiweek.models._portable.runtime import StoredEstimator

TRAITS = ("height_cm", "weight_kg", "sex", "age")

_MOVEMENT = ("summed_magnitude_g", "speed_m_s")
_HABITS = ("meets_balance_guideline", "meets_muscle_guideline", "does_sport")
_ENCODED = {
    "sex": pl.col("sex").replace_strict({"F": 0, "M": 1}, default=None),
    "age": (pl.col("age") - 15) // 5,  # the draft knew only the category: 15-19 is 0, 20-24 is 1
}
_GRID = {"n_estimators": (25, 100), "max_depth": (2, 4, 8)}
_SCORE = "neg_root_mean_squared_error"
_FEWEST_MINUTES = 6


class MetRegressors(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Estimate MET from a minute's movement, with a regressor for each activity.

    For each activity with six minutes or more, each learner has its features chosen by recursive elimination
    and is then tuned, in three folds by person. The one with the lowest root mean squared error wins.

    Parameters
    ----------
    learners : list of {"forest", "xgboost"}, default=("forest", "xgboost")
        The learners to compare. "xgboost" needs the extra `boost`.
    grid : dict of str to list, default=None
        The settings to tune, alike for both learners. None means 25 or 100 trees, of depth 2, 4 or 8.

    Attributes
    ----------
    comparison_ : polars.DataFrame
        A row per `activity` and `learner`, with `features`, `settings`, `rmse_met` and `chosen`. The error is
        the one that was minimised, so it flatters; judge the result on other people.

    References
    ----------
    Werkhoven, Akbaş, Safari, Turkenburg and Boon (2020). Unpublished draft, The Hague University of Applied
    Sciences.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek.methods.thuas import MetRegressors
    >>> slow = {"activity": "walking", "summed_magnitude_g": 1250, "speed_m_s": 570, "met": 3.0}
    >>> fast = {"activity": "walking", "summed_magnitude_g": 1500, "speed_m_s": 550, "met": 5.0}
    >>> minutes = pl.DataFrame([{"id": id, **minute} for id in "ABC" for minute in [slow, fast] * 5])
    >>> model = MetRegressors(learners=["forest"], grid={"n_estimators": [5]}).fit(minutes)
    >>> model.predict(minutes.head(2)).round(1)
    array([3., 5.])
    """

    def __init__(
        self,
        *,
        learners: Sequence[str] = ("forest", "xgboost"),
        grid: Mapping[str, Sequence[Any]] | None = None,
    ) -> None:
        self.learners = learners
        self.grid = grid

    def fit(self, X: pl.DataFrame, y: ArrayLike | None = None) -> Self:
        """Choose and fit a regressor for each activity.

        Parameters
        ----------
        X : polars.DataFrame
            A row per minute of one activity: `id`, `activity`, `met`, and the `summed_magnitude_g` and
            `speed_m_s` of `minute_features`. Of `height_cm`, `weight_kg`, `sex` ("F" or "M"), `age`, and the
            yes-or-no `meets_balance_guideline`, `meets_muscle_guideline` and `does_sport`, those that every
            row has are candidates too. A run knows only the first four.
        y : array-like of shape (minutes,), default=None
            The measured METs, in place of the column `met`.

        Returns
        -------
        MetRegressors
            The regressors themselves, fitted.
        """
        minutes = X if y is None else X.with_columns(met=np.asarray(y, float))
        _require(minutes, ("id", "activity", "met", *_MOVEMENT))
        minutes = minutes.filter(pl.len().over("activity") >= _FEWEST_MINUTES)
        if minutes.is_empty():
            raise ArgumentError(
                f"no activity has the {_FEWEST_MINUTES} minutes of measured MET that a fit needs; add "
                "more, or leave the measured MET out"
            )
        candidates = [name for name in (*_MOVEMENT, *TRAITS, *_HABITS) if _is_complete(minutes, name)]
        self.regressors_: dict[str, tuple[list[str], Any]] = {}
        rows = []
        for (activity,), own in minutes.group_by("activity", maintain_order=True):
            tuned = [self._tuned(learner, own, candidates) for learner in self.learners]
            best = max(tuned, key=lambda pair: pair[1].best_score_)
            self.regressors_[str(activity)] = best[0], best[1].best_estimator_
            rows += [
                (
                    activity,
                    learner,
                    features,
                    str(search.best_params_),
                    -search.best_score_,
                    search is best[1],
                )
                for learner, (features, search) in zip(self.learners, tuned, strict=True)
            ]
        columns = ["activity", "learner", "features", "settings", "rmse_met", "chosen"]
        self.comparison_ = pl.DataFrame(rows, columns, orient="row")
        return self

    def predict(self, X: pl.DataFrame) -> NDArray[np.float64]:
        """Estimate the MET of each minute.

        Parameters
        ----------
        X : polars.DataFrame
            A row per minute, with `activity` and the features that were chosen for it.

        Returns
        -------
        ndarray of shape (minutes,)
            The METs, and NaN for an activity that has no regressor.
        """
        check_is_fitted(self)
        _require(X, ("activity",))
        met = np.full(len(X), np.nan)
        for activity, (features, regressor) in self.regressors_.items():
            rows = X["activity"] == activity
            if rows.any():
                own = X.filter(rows)
                _require(own, features)
                met[rows.to_numpy()] = regressor.predict(_matrix(own, features))
        return met

    def _tuned(self, learner: str, minutes: pl.DataFrame, candidates: list[str]) -> tuple[list[str], Any]:
        check_choice("learners", learner, ("forest", "xgboost"))
        grid = _GRID if self.grid is None else self.grid
        kind = RandomForestRegressor if learner == "forest" else import_xgboost().XGBRegressor
        regressor = kind(random_state=0, n_jobs=1, **{name: values[0] for name, values in grid.items()})
        inputs, met = _matrix(minutes, candidates), minutes["met"].to_numpy()
        folds = folds_by_person(len(minutes), minutes["id"].to_numpy())
        kept = RFECV(regressor, cv=folds, scoring=_SCORE).fit(inputs, met).support_
        search = GridSearchCV(regressor, dict(grid), cv=folds, scoring=_SCORE).fit(inputs[:, kept], met)
        return [name for name, is_kept in zip(candidates, kept, strict=True) if is_kept], search

    def _stored(self) -> tuple[list[dict[str, Any]], Arrays]:
        description, arrays = [], {}
        for place, (activity, (features, regressor)) in enumerate(self.regressors_.items()):
            stored = StoredEstimator.of(regressor)
            description.append({"activity": activity, "features": features, "steps": stored.steps})
            arrays.update(prefixed(str(place), stored.arrays))
        return description, arrays

    @classmethod
    def _restored(cls, description: Sequence[Mapping[str, Any]], arrays: Arrays) -> Self:
        restored = cls()
        restored.regressors_ = {}
        for place, one in enumerate(description):
            features = [str(name) for name in one["features"]]
            regressor = StoredEstimator(one["steps"], part(str(place), arrays))
            regressor.predict(np.zeros((1, len(features))))
            restored.regressors_[str(one["activity"])] = features, regressor
        return restored


def _matrix(minutes: pl.DataFrame, features: Sequence[str]) -> NDArray[np.float32]:
    return minutes.select(_ENCODED.get(name, pl.col(name)).cast(pl.Float32) for name in features).to_numpy()


def _is_complete(minutes: pl.DataFrame, name: str) -> bool:
    if name not in minutes.columns or minutes[name].has_nulls():
        return False
    return name in ("id", "activity") or bool(np.isfinite(_matrix(minutes, [name])).all())


def _require(minutes: pl.DataFrame, names: Sequence[str]) -> None:
    if missing := [name for name in names if not _is_complete(minutes, name)]:
        remedy = "; give it in the participant table" if missing[0] in TRAITS else ""
        raise ArgumentError(f"the thuas MET regressors need {' and '.join(missing)} for every minute{remedy}")
