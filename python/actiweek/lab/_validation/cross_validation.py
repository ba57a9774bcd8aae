"""Predictions on people that a model has not seen."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import polars as pl

from actiweek._errors import ArgumentError
from actiweek._log import log
from actiweek._messages import some
from actiweek.io._study.ids import id_key
from actiweek.lab._labelling.repeats import person_in, warn_of_repeats
from actiweek.lab._validation.scores import FIGURES, Classes, score
from actiweek.methods._registry import load_model, new_method, not_a_classifier
from actiweek.models._classifier import Classifier
from actiweek.models._labelled import Labelled, shifted
from actiweek.signal._grid import resample_recording

Method = str | Classifier | Callable[[], Classifier]
Doubts = dict[str, str]
"""A classifier's warnings, by recording."""


def predict(model: Classifier | str | PathLike[str], labelled: Sequence[Labelled]) -> pl.DataFrame:
    """Give a trained model's answer for each labelled second.

    A warning is logged if the model has learnt from these people, or doubts how a sensor was worn.

    Parameters
    ----------
    model : classifier, str or path
        A trained classifier, or a name or file that `actiweek.methods.load_model` takes.
    labelled : list of actiweek.lab.Labelled
        Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.

    Returns
    -------
    polars.DataFrame
        A row per labelled second, for `score`. `dataset`, `person`, `condition` and `second` (counted from
        the first label) say which. `label` is the study's word, and `truth` the model's word for it, or null
        if it has none. `predicted` is null where there is no answer, and `confidence` runs from 0 to 1.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]
    >>> lab.predict("bijnens", people).select("person", "second", "label", "truth", "predicted").row(0)
    ('A', 0, 'sitting', 'sedentary', 'sedentary')
    """
    classifier = model if isinstance(model, Classifier) else load_model(model)
    if remark := _training_overlap(classifier, labelled):
        log.warning(remark)
    doubts: Doubts = {}
    predictions = _predict_all(classifier, labelled, doubts)
    _log(doubts)
    return predictions


def cross_validate(
    method: Method,
    labelled: Sequence[Labelled],
    *,
    folds: int | None = 5,
    test_share: float | None = None,
    repeats: int = 1,
    seed: int = 0,
    on_split: Callable[[int, int], None] | None = None,
) -> pl.DataFrame:
    """Train a method without some people and predict theirs, split after split.

    Parameters
    ----------
    method : str, classifier or callable
        One of `actiweek.methods.METHOD_NAMES`, an untrained classifier (which is copied for each split), or a
        function that makes one.
    labelled : list of actiweek.lab.Labelled
        Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.
    folds : int or None, default=5
        The number of groups that the people are dealt into. Each person is tested once per repeat, and each
        data set is spread evenly over the groups. None, or more folds than people, leaves out one person at a
        time.
    test_share : float, default=None
        In place of folds: the share of the people, between 0 and 1, that each repeat draws at random to test.
    repeats : int, default=1
        How many times the people are dealt or drawn anew.
    seed : int, default=0
        The same people and seed give the same splits.
    on_split : callable, default=None
        Called before each split with its number, from 1, and the number of splits.

    Returns
    -------
    polars.DataFrame
        The columns of `predict`, and the number of the `split`. Give it to `score`.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]
    >>> predictions = lab.cross_validate("bijnens", people, folds=3)
    >>> predictions["split"].n_unique(), lab.score(predictions).accuracy > 0.9
    (3, True)
    """
    splits = split_people(labelled, folds=folds, test_share=test_share, repeats=repeats, seed=seed)
    frames = []
    doubts: Doubts = {}
    for number, (training, testing) in enumerate(splits, start=1):
        if on_split:
            on_split(number, len(splits))
        model = _untrained(method).fit_recordings(training)
        frames.append(_predict_all(model, testing, doubts).with_columns(split=number))
    _log(doubts)
    return pl.concat(frames)


def split_people(
    labelled: Sequence[Labelled],
    *,
    folds: int | None = 5,
    test_share: float | None = None,
    repeats: int = 1,
    seed: int = 0,
) -> list[tuple[list[Labelled], list[Labelled]]]:
    """Split recordings into training and test sets, so that no person is in both.

    Parameters
    ----------
    labelled : list of actiweek.lab.Labelled
        Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`. They
        must be of two or more people.
    folds : int or None, default=5
        The number of groups that the people are dealt into. Each person is tested once per repeat, and each
        data set is spread evenly over the groups. None, or more folds than people, leaves out one person at a
        time.
    test_share : float, default=None
        In place of folds: the share of the people, between 0 and 1, that each repeat draws at random to test.
    repeats : int, default=1
        How many times the people are dealt or drawn anew.
    seed : int, default=0
        The same people and seed give the same splits.

    Returns
    -------
    list of pairs of lists of Labelled
        For each split, the recordings to train on and those to test on.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]
    >>> [(len(training), len(test)) for training, test in lab.split_people(people, folds=3)]
    [(2, 1), (2, 1), (2, 1)]
    """
    homes = {id_key(item.person): item.dataset for item in sorted(labelled, key=lambda item: item.key)}
    if len(homes) < 2:
        raise ArgumentError(f"a split by person needs at least two people, and there are {len(homes)}")
    if (folds is not None and folds < 2) or repeats < 1 or seed < 0:
        raise ArgumentError("folds must be at least 2, repeats at least 1, and the seed at least 0")
    if test_share is not None and not 0 < test_share < 1:
        raise ArgumentError(f"test_share must lie between 0 and 1, not {test_share}")
    warn_of_repeats(labelled)
    random = np.random.default_rng(seed)
    groups: list[list[str]] = []
    for _ in range(repeats):
        people: list[str] = random.permutation(sorted(homes)).tolist()
        if test_share is not None:
            groups.append(people[: min(max(round(test_share * len(people)), 1), len(people) - 1)])
        else:
            people.sort(key=homes.__getitem__)
            count = min(folds or len(people), len(people))
            groups += [people[fold::count] for fold in range(count)]
    return [
        (
            [item for item in labelled if id_key(item.person) not in tested],
            [item for item in labelled if id_key(item.person) in tested],
        )
        for tested in groups
    ]


def compare_sensors(
    method: Method | Mapping[str, Method],
    sensors: Mapping[str, Sequence[Labelled]],
    *,
    classes: Classes | None = None,
    folds: int | None = 5,
    test_share: float | None = None,
    repeats: int = 1,
    seed: int = 0,
) -> pl.DataFrame:
    """Cross-validate each sensor or wear site on the people who wore them all, in the same splits.

    Parameters
    ----------
    method : str, classifier or callable, or a dict of them
        What `cross_validate` takes: one for all sensors, or one for each by its name.
    sensors : dict of str to list of Labelled
        Each sensor's name and its labelled recordings.
    classes : {"seven", "five", "three"} or dict, default=None
        How labels are joined before they are scored; see `score`.
    folds : int or None, default=5
        The number of groups that the people are dealt into. Each person is tested once per repeat, and each
        data set is spread evenly over the groups. None, or more folds than people, leaves out one person at a
        time.
    test_share : float, default=None
        In place of folds: the share of the people, between 0 and 1, that each repeat draws at random to test.
    repeats : int, default=1
        How many times the people are dealt or drawn anew.
    seed : int, default=0
        The same people and seed give the same splits.

    Returns
    -------
    polars.DataFrame
        A row per `sensor`, with the number of `people`, and `n`, `accuracy`, `balanced_accuracy` and
        `macro_f1` as in `Scores`. `macro_f1_sd` is the standard deviation over people.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]
    >>> compared = lab.compare_sensors("bijnens", {"left": people, "right": people[:2]})
    >>> compared.select("sensor", "people", "n").rows()
    [('left', 2, 240), ('right', 2, 240)]
    """
    wearers = [{id_key(item.person) for item in recordings} for recordings in sensors.values()]
    everyone = set.intersection(*wearers) if wearers else set()
    rows = []
    for sensor, recordings in sensors.items():
        # Under one data set's name, the splits depend on the people alone.
        shared = [replace(item, dataset=sensor) for item in recordings if id_key(item.person) in everyone]
        own = method[sensor] if isinstance(method, Mapping) else method
        predictions = cross_validate(
            own, shared, folds=folds, test_share=test_share, repeats=repeats, seed=seed
        )
        scores = score(predictions, classes=classes)
        figures = {name: getattr(scores, name) for name in ("n", *FIGURES)}
        spread = scores.per_person["macro_f1"].std()
        rows.append({"sensor": sensor, "people": len(everyone), **figures, "macro_f1_sd": spread})
    return pl.DataFrame(rows)


def _training_overlap(model: Classifier, labelled: Sequence[Labelled]) -> str | None:
    """A sentence on the people here that the model has, or may have, learnt from."""
    learnt = [key.rpartition("/")[::2] for key in model.trained_on]
    in_study = {(_study(dataset), _who(person)) for dataset, person in learnt}
    people = {item.person for item in labelled}
    if seen := {item.person for item in labelled if (_study(item.dataset), _who(item.person)) in in_study}:
        return (
            f"{model.name} was trained on {len(seen)} of these {len(people)} people ({some(sorted(seen))}), "
            "so the figures are too high for new people; cross-validate the method instead"
        )
    names = {person for _, person in in_study}
    if alike := {person for person in people if _who(person) in names}:
        return (
            f"{model.name} was trained on people with the same ids ({some(sorted(alike))}) in a folder of "
            "another name; if they are the same people, the figures are too high for new people"
        )
    return None


def _who(name: str) -> str:
    return id_key(person_in(name))


def _study(dataset: str) -> str:
    """The study of a data set: `harth` for `harth-thigh` and `harth-back`, which hold the same people."""
    return dataset.casefold().rsplit("-", 1)[0]


def _untrained(method: Method) -> Classifier:
    if isinstance(method, str):
        return new_method(method)
    made = deepcopy(method) if isinstance(method, Classifier) or not callable(method) else method()
    if not isinstance(made, Classifier):
        raise not_a_classifier(made)
    return made


def _log(doubts: Doubts) -> None:
    if doubts:
        first = min(doubts)
        log.warning("%s%s: %s", first, f" (and {len(doubts) - 1} more)" * (len(doubts) > 1), doubts[first])


def _predict_all(model: Classifier, labelled: Sequence[Labelled], doubts: Doubts) -> pl.DataFrame:
    if not labelled:
        raise ArgumentError("there are no labelled recordings to predict")
    return pl.concat(_predict_one(model, item, doubts) for item in labelled)


def _predict_one(model: Classifier, item: Labelled, doubts: Doubts) -> pl.DataFrame:
    signal = resample_recording(item.recording)
    by, length = signal.start_s - item.start_s, len(item.labels)
    channels: dict[str, Any] = {}
    if getattr(model, "heart_rate", False) and item.heart_rate_bpm is not None:
        channels["heart_rate_bpm"] = shifted(item.heart_rate_bpm, -by, signal.seconds, np.nan)
    answer = model._classify(signal, worn=signal.recorded, **channels)
    if answer.warnings:
        doubts[item.key] = answer.warnings[0]
    seconds = pl.DataFrame(
        {
            "second": np.arange(length),
            "label": item.labels,
            "predicted": shifted(answer.to_labels(), by, length, ""),
            "confidence": shifted(answer.confidence, by, length, np.nan),
        }
    ).with_columns(condition=pl.lit("") if item.conditions is None else pl.Series(item.conditions))
    truths = {label: model.class_of(label) for label in seconds["label"].unique() if label}
    return seconds.filter(pl.col("label") != "").select(
        pl.lit(item.dataset).alias("dataset"),
        pl.lit(item.person).alias("person"),
        pl.col("condition").replace("", None),
        "second",
        "label",
        pl.col("label").replace_strict(truths, default=None, return_dtype=pl.String).alias("truth"),
        pl.col("predicted").replace("", None),
        pl.col("confidence").cast(pl.Float32).fill_nan(None),
    )
