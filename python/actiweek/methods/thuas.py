"""Activity, then MET, then the guideline, from a thigh sensor, after a draft from The Hague University.

Werkhoven, Akbaş, Safari, Turkenburg and Boon (2020). Unpublished draft, The Hague University of Applied
Sciences (THUAS). A forest names the activity; a regressor per activity gives each minute's MET; 150 minutes
of 3 MET or more in a week meet the guideline. The draft reports no accuracy.

Notes
-----
Where the draft leaves something open, or this code departs from it:

- The draft names a random forest for the activity, and nothing more. Chosen here: 100 trees on the mean and
  SD of each of the device's axes and of their length, at 20 Hz, in windows of 6 s, one every 2 s.
- Speed is the length of the integral of raw acceleration, gravity included, which the authors saw rise
  without end. Here it starts from zero in each minute. It is no real speed: it tells how steady a posture is.
- Where an activity fills part of a minute, its summed magnitude and speed are scaled to a whole one. The
  regressors learn only from parts of 30 s or more.
- The regressors are selected and tuned in folds by person, not on a random fifth of the minutes: the authors
  found that theirs failed on new people. The grid is not given; see `MetRegressors`.
- The check on the test people is scored by ROC AUC on people that the forest has not seen, since it would
  otherwise simply recognise them.
- One version counts minutes above 3 MET, and the next those of 3 or more, as is done here.
- Data are calibrated, as the authors recommend.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_predict
from sklearn.pipeline import make_pipeline

from actiweek._errors import ArgumentError
from actiweek._vocabulary import STANDING_LABELS
from actiweek.io._study.participant_table import Participant
from actiweek.methods._labels import STAIRS, label_map
from actiweek.methods._met_regressors import TRAITS, MetRegressors
from actiweek.models._classifier import Classification, Hints
from actiweek.models._estimators.transformers import AddMagnitude, WindowStatistics, as_windows
from actiweek.models._file import ModelFile, part, prefixed
from actiweek.models._labelled import Labelled, shifted
from actiweek.models._windows.segmentation import Floats, Framing, Windows, Words
from actiweek.models._windows.window_classifier import WindowClassifier
from actiweek.signal._grid import ResampledSignal, resample_recording

__all__ = ["MetRegressors", "Thuas", "adversarial_auc", "classifier", "guideline", "minute_features"]

_RATE_HZ = 20
_GRAVITY_M_S2 = 9.80665
_MEANS = ("x", "y", "z", "magnitude")
_LEAST_TRAINING_S = 30
_LEAST_KNOWN_MIN = 7 * 10 * 60


def minute_features(windows: ArrayLike) -> pl.DataFrame:
    """Give the draft's two measures of movement, scaled to a minute at 20 Hz.

    Parameters
    ----------
    windows : array-like of shape (windows, samples, 3)
        Evenly sampled acceleration in g, gravity included.

    Returns
    -------
    polars.DataFrame
        A row per window. `summed_magnitude_g` is the sum of the vector's length. `speed_m_s` is the length of
        the integral of acceleration; since that includes gravity, it is no real speed.

    References
    ----------
    Werkhoven, Akbaş, Safari, Turkenburg and Boon (2020). Unpublished draft, The Hague University of Applied
    Sciences.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek.methods import thuas
    >>> still = np.tile([0, 0, 1], (1, 1200, 1))
    >>> [round(value) for value in thuas.minute_features(still).row(0)]
    [1200, 588]
    """
    return _from_means(pl.DataFrame(_means(as_windows(windows)), _MEANS, orient="row"))


class Thuas(WindowClassifier):
    """The draft's activity classifier, with the MET regressors that it brings to a run.

    Make one with `classifier`, which fills in the parameters. They are those of
    `actiweek.models.WindowClassifier`.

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
    met_regressors_ : MetRegressors or None
        The fitted regressors. `fit_recordings` fits them when the recordings have measured MET, and ones
        fitted on other data may be set here. An activity without one gets actiweek's own MET.

    References
    ----------
    Werkhoven, Akbaş, Safari, Turkenburg and Boon (2020). Unpublished draft, The Hague University of Applied
    Sciences.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]

    >>> from actiweek.methods import thuas
    >>> model = thuas.classifier().fit_recordings(people)
    >>> model.labels, model.met_regressors_
    (('sitting', 'walking'), None)
    """

    _KIND: ClassVar[str] = "thuas"
    met_regressors_: MetRegressors | None = None

    def fit_recordings(self, labelled: Sequence[Labelled]) -> Self:
        """Learn the activities, and their MET from those recordings that have it.

        Learning MET needs the extra `boost`.

        Parameters
        ----------
        labelled : list of actiweek.lab.Labelled
            Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.

        Returns
        -------
        object
            The classifier itself, trained.
        """
        measured = [self._measured_minutes(one) for one in labelled if one.met is not None]
        self.met_regressors_ = MetRegressors().fit(pl.concat(measured)) if measured else None
        return super().fit_recordings(labelled)

    def _classify(
        self, signal: ResampledSignal, *, worn: NDArray[np.bool_], hints: Hints | None = None, **options: Any
    ) -> Classification:
        """Label the seconds that are recorded and `worn`, and offer their MET if there are regressors."""
        answer = super()._classify(signal, worn=worn, **options)
        if self.met_regressors_ is None:
            return replace(
                answer, notes=("this thuas model has no MET regressors, so MET is actiweek's own",)
            )
        return replace(answer, own_met=partial(_met, self.met_regressors_, signal, answer))

    def _measured_minutes(self, one: Labelled) -> pl.DataFrame:
        assert one.met is not None
        signal = resample_recording(one.recording, rate_hz=_RATE_HZ)
        met = shifted(one.met, one.start_s - signal.start_s, signal.seconds, np.nan)
        activities = np.where(np.isfinite(met), self._classes_of(one._labels_on(signal)), "")
        minutes = _minutes(signal, activities, one.participant or Participant(one.person))
        minutes = minutes.filter(pl.col("seconds").list.len() >= _LEAST_TRAINING_S)
        means = [met[seconds].mean() for seconds in minutes["seconds"].to_list()]
        return minutes.drop("seconds").with_columns(
            id=pl.lit(one.person), met=pl.Series(means, dtype=pl.Float64)
        )

    def _to_file(self) -> ModelFile:
        file = super()._to_file()
        if self.met_regressors_ is None:
            return file
        description, arrays = self.met_regressors_._stored()
        return ModelFile(
            file.kind, {**file.description, "met": description}, {**file.arrays, **prefixed("met", arrays)}
        )

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        model = super()._from_file(file)
        if "met" in file.description:
            model.met_regressors_ = MetRegressors._restored(file.description["met"], part("met", file.arrays))
        return model


def classifier(*, own_labels: bool = False, max_windows: int | None = 50_000) -> Thuas:
    """Make the draft's activity classifier, for a thigh sensor.

    It is a forest of 100 trees on windows of 6 s. Light and heavy cycling stay apart, as in the draft.

    Parameters
    ----------
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=50_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    Thuas
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    Werkhoven, Akbaş, Safari, Turkenburg and Boon (2020). Unpublished draft, The Hague University of Applied
    Sciences.

    Examples
    --------
    >>> from actiweek.methods import thuas
    >>> model = thuas.classifier()
    >>> model.location, model.class_of("stairs_up"), model.class_of("cycling_heavy")
    ('thigh', 'stairs', 'cycling_heavy')
    """
    return Thuas(
        make_pipeline(AddMagnitude(), WindowStatistics(), RandomForestClassifier(100, random_state=0)),
        rate_hz=_RATE_HZ,
        window_s=6,
        step_s=2,
        name="thuas",
        location="thigh",
        label_map=label_map(own_labels, standing=STANDING_LABELS, stairs=STAIRS),
        max_windows=max_windows,
    )


def adversarial_auc(
    features: ArrayLike, people: ArrayLike, *, test: Sequence[str], trees: int = 500
) -> float:
    """Check whether the test people are like the others, by how well a forest tells their rows apart.

    Parameters
    ----------
    features : array-like of shape (rows, features)
        The rows of all people.
    people : array-like of shape (rows,)
        Whose each row is.
    test : list of str
        The test people. There must be at least two, and two others.
    trees : int, default=500
        The size of the forest.

    Returns
    -------
    float
        The area under the ROC curve, on people that the forest has not seen. Near 0.5 the test people are
        representative, and near 1 they differ.

    References
    ----------
    Werkhoven, Akbaş, Safari, Turkenburg and Boon (2020). Unpublished draft, The Hague University of Applied
    Sciences.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek.methods import thuas
    >>> people = np.repeat(["A", "B", "C", "D"], 10)
    >>> features = np.repeat([[1.0], [1.1], [2.0], [2.1]], 10, axis=0)  # C and D move twice as much
    >>> thuas.adversarial_auc(features, people, test=["C", "D"], trees=10)
    1.0
    """
    names, whose = np.unique(np.asarray(people), return_inverse=True)
    is_test = np.isin(names, test)
    if unknown := sorted(set(test) - set(names.tolist())):
        raise ArgumentError(f"test person {unknown[0]!r} has no rows")
    if (count := min(is_test.sum(), (~is_test).sum(), 5)) < 2:
        raise ArgumentError("the check needs at least two test people and two others")
    fold = (np.where(is_test, np.cumsum(is_test), np.cumsum(~is_test)) % count)[whose]
    folds = [(np.flatnonzero(fold != one), np.flatnonzero(fold == one)) for one in range(count)]
    forest = RandomForestClassifier(trees, random_state=0)
    chances = cross_val_predict(
        forest, np.asarray(features), is_test[whose], cv=folds, method="predict_proba"
    )
    return float(np.mean([roc_auc_score(is_test[whose][rows], chances[rows, 1]) for _, rows in folds]))


def guideline(seconds: pl.DataFrame) -> tuple[int, bool | None]:
    """Count a week's minutes of 3 MET or more, and say whether they reach 150.

    Nothing is scaled for time without wear, as in the draft.

    Parameters
    ----------
    seconds : polars.DataFrame
        The `time` and `met` of one person's week, such as `Week.seconds`.

    Returns
    -------
    minutes : int
        The clock minutes whose mean MET is 3 or more.
    meets : bool or None
        Whether they reach 150. It is None if they fall short and under 70 hours have a MET.

    References
    ----------
    Werkhoven, Akbaş, Safari, Turkenburg and Boon (2020). Unpublished draft, The Hague University of Applied
    Sciences.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek.methods import thuas
    >>> time = pl.datetime_range(datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 11, 59, 59), "1s", eager=True)
    >>> thuas.guideline(pl.DataFrame({"time": time, "met": 3.5}))
    (180, True)
    """
    minutes = seconds.group_by(pl.col("time").dt.truncate("1m")).agg(pl.col("met").fill_nan(None).mean())
    if len(minutes) > 8 * 1440:
        raise ArgumentError("the draft's rule counts the minutes of one week; select seven days first")
    active = int((minutes["met"] >= 3).sum())
    is_sure = active >= 150 or minutes["met"].count() >= _LEAST_KNOWN_MIN
    return active, active >= 150 if is_sure else None


def _means(windows: Floats) -> Floats:
    return np.asarray(AddMagnitude().transform(windows).mean(axis=1))


def _from_means(means: pl.DataFrame) -> pl.DataFrame:
    steady_g = pl.sum_horizontal(pl.col("x", "y", "z") ** 2).sqrt()
    return means.with_columns(
        summed_magnitude_g=pl.col("magnitude") * 60 * _RATE_HZ, speed_m_s=steady_g * _GRAVITY_M_S2 * 60
    ).drop(_MEANS)


def _minutes(signal: ResampledSignal, activities: Words, person: Participant) -> pl.DataFrame:
    """A row per clock minute and activity: its features, the person's traits, and which seconds it holds."""
    windows = Windows(signal, activities != "", Framing(_RATE_HZ, 1, 1))
    means = np.concatenate([np.empty((0, 4), np.float32), *map(_means, windows.batches())])
    seconds = pl.DataFrame(means, _MEANS, orient="row").with_columns(
        seconds=windows.first_s, activity=pl.Series(activities[windows.first_s], dtype=pl.String)
    )
    minute = ((pl.col("seconds") + signal.start_s) // 60).alias("minute")
    minutes = seconds.group_by(minute, "activity", maintain_order=True).agg(pl.col(_MEANS).mean(), "seconds")
    traits = {
        name: pl.lit(getattr(person, name), pl.String if name == "sex" else pl.Float64) for name in TRAITS
    }
    return _from_means(minutes).with_columns(**traits)


def _met(
    regressors: MetRegressors, signal: ResampledSignal, answer: Classification, person: Participant
) -> Floats:
    minutes = _minutes(signal, answer.to_labels(), person)
    seconds = minutes.select("seconds", met=regressors.predict(minutes)).explode("seconds").drop_nulls()
    met = np.full(signal.seconds, np.nan, np.float32)
    met[seconds["seconds"].to_numpy()] = seconds["met"].to_numpy()
    return met
