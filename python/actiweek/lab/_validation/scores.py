"""How well predicted labels match the truth: overall, per class and per person."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import polars as pl

from actiweek._errors import ArgumentError
from actiweek._vocabulary import ACTIVITIES, ACTIVITY_OF_LABEL, SEDENTARY, STEPPING
from actiweek.lab._frame_checks import require_columns

Classes = Literal["seven", "five", "three"] | Mapping[str, str]
NO_ANSWER = "(none)"
FIGURES = ("accuracy", "balanced_accuracy", "macro_f1")

_JOINED = {
    "seven": {},
    "five": {"lying": "sitting", "stairs": "walking"},
    "three": dict.fromkeys(SEDENTARY, "sitting") | dict.fromkeys((*STEPPING, "cycling"), "stepping"),
}
_ALSO = {"three": {"sedentary": "sitting", "stepping": "stepping", "dynamic": "stepping"}}
_LEAST_IN_NAMED_CLASSES = 60


@dataclass(frozen=True, eq=False)
class Scores:
    """How well predictions match the truth, as `score` gives it.

    A row without an answer counts as wrong. Shares run from 0 to 1.

    Attributes
    ----------
    n : int
        The number of rows that were scored, which are usually seconds.
    accuracy : float
        The share that is right.
    balanced_accuracy, macro_f1 : float
        The mean recall and the mean F1 over the classes that occur in the truth.
    per_class : polars.DataFrame
        A row per `class`, with `n`, `precision`, `recall` (the sensitivity), `f1`, `specificity`,
        `positive_likelihood_ratio` and `negative_likelihood_ratio`. A figure is null where its divisor is
        zero.
    confusion : polars.DataFrame
        Counts, with a row per `truth` and a column per answer.
    per_person : polars.DataFrame
        A row per `person`, with `n` and the three summary figures. It is empty without a column `person`.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> truth = ["sitting", "sitting", "lying", "walking"]
    >>> predicted = ["sitting", "lying", "lying", "walking"]
    >>> predictions = pl.DataFrame({"truth": truth, "predicted": predicted})
    >>> lab.score(predictions).confusion
    shape: (3, 4)
    ┌─────────┬───────┬─────────┬─────────┐
    │ truth   ┆ lying ┆ sitting ┆ walking │
    │ ---     ┆ ---   ┆ ---     ┆ ---     │
    │ str     ┆ i64   ┆ i64     ┆ i64     │
    ╞═════════╪═══════╪═════════╪═════════╡
    │ lying   ┆ 1     ┆ 0       ┆ 0       │
    │ sitting ┆ 1     ┆ 1       ┆ 0       │
    │ walking ┆ 0     ┆ 0       ┆ 1       │
    └─────────┴───────┴─────────┴─────────┘
    """

    n: int
    accuracy: float
    balanced_accuracy: float
    macro_f1: float
    per_class: pl.DataFrame
    confusion: pl.DataFrame
    per_person: pl.DataFrame


def score(predictions: pl.DataFrame, *, classes: Classes | None = None) -> Scores:
    """Score predicted labels against the truth: overall, per class and per person.

    Parameters
    ----------
    predictions : polars.DataFrame
        The result of `predict`, `cross_validate` or `against_activpal`, or any frame with the columns `truth`
        and `predicted`. Rows whose truth is null are left out.
    classes : {"seven", "five", "three"} or dict, default=None
        How labels are joined first. True labels that it does not name are left out. None scores the labels as
        they are, and a dict gives each label's class.

        "seven" is actiweek's activities, with shuffling as standing and both directions as stairs. "five"
        also joins lying with sitting, and stairs with walking. "three" is activPAL's sitting, standing and
        stepping. Under these, a class needs 60 rows of truth to count in the means, if any class has as many.

    Returns
    -------
    Scores
        The accuracy and other figures, and the confusion matrix.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> truth = ["sitting", "sitting", "lying", "walking"]
    >>> predicted = ["sitting", "lying", "lying", "walking"]
    >>> predictions = pl.DataFrame({"truth": truth, "predicted": predicted})
    >>> lab.score(predictions).accuracy, lab.score(predictions, classes="five").accuracy
    (0.75, 1.0)
    """
    counts = _counts(predictions, classes, ["person"] if "person" in predictions.columns else [])
    least = _LEAST_IN_NAMED_CLASSES if isinstance(classes, str) else 1
    pooled = counts.group_by("truth", "predicted").agg(pl.col("n").sum())
    per_class = _per_class(pooled)
    people = counts.sort("person").partition_by("person", as_dict=True) if "person" in counts.columns else {}
    per_person = pl.DataFrame(
        [(str(person), *_summary(_per_class(own), least)) for (person,), own in people.items()],
        schema={"person": str, "n": int, **dict.fromkeys(FIGURES, float)},
        orient="row",
    )
    return Scores(*_summary(per_class, least), per_class, _confusion(pooled), per_person)


def joined_labels(classes: Classes) -> Mapping[str, str]:
    """The class of each label that `classes` scores."""
    if not isinstance(classes, str):
        return {joined: joined for joined in classes.values()} | dict(classes)
    if classes not in _JOINED:
        raise ArgumentError(f'classes must be "seven", "five", "three" or a mapping, not {classes!r}')
    named = {label: _JOINED[classes].get(activity, activity) for label, activity in ACTIVITY_OF_LABEL.items()}
    return named | _ALSO.get(classes, {})


def scored_truth(predictions: pl.DataFrame, classes: Classes | None) -> pl.Expr:
    """The true class; null for rows that are not scored.

    The study's own label comes first, so that a model is not let off a class by having no word for it.
    """
    if classes is None:
        return _words("truth")
    sources = [_words(name) for name in ("label", "truth") if name in predictions.columns]
    return pl.coalesce(words.replace_strict(joined_labels(classes), default=None) for words in sources).alias(
        "truth"
    )


def _words(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.String).replace("", None)


def _counts(predictions: pl.DataFrame, classes: Classes | None, by: list[str]) -> pl.DataFrame:
    require_columns(predictions, "predictions", "truth", "predicted")
    truth = scored_truth(predictions, classes)
    predicted = (
        _words("predicted") if classes is None else _words("predicted").replace(joined_labels(classes))
    )
    pairs = predictions.select(*by, truth, predicted.fill_null(NO_ANSWER)).drop_nulls("truth")
    if pairs.is_empty():
        found = predictions.select(_words("label" if "label" in predictions.columns else "truth")).to_series()
        labels = ", ".join(found.drop_nulls().unique().sort().head(20)) or "there are none"
        raise ArgumentError(
            f"there is nothing to score: no true label ({labels}) is among the classes; rename the labels"
        )
    return pairs.group_by(pl.all()).agg(n=pl.len().cast(pl.Int64))


def _per_class(counts: pl.DataFrame) -> pl.DataFrame:
    def ratio(above: pl.Expr, below: pl.Expr) -> pl.Expr:
        return pl.when(below > 0).then(above / below)

    n, hits, said = pl.col("n"), pl.col("hits"), pl.col("said").fill_null(0)
    others = n.sum() - n
    recall, specificity = hits / n, ratio(others - (said - hits), others)
    return (
        counts.group_by("truth")
        .agg(n.sum(), hits=n.filter(pl.col("truth") == pl.col("predicted")).sum())
        .join(counts.group_by(truth="predicted").agg(said=n.sum()), on="truth", how="left")
        .sort(_usual_order(pl.col("truth")), "truth")
        .select(
            pl.col("truth").alias("class"),
            n,
            precision=ratio(hits, said),
            recall=recall,
            f1=2 * hits / (n + said),
            specificity=specificity,
            positive_likelihood_ratio=ratio(recall, 1 - specificity),
            negative_likelihood_ratio=ratio(1 - recall, specificity),
        )
    )


def _summary(per_class: pl.DataFrame, least: int) -> tuple[int, float, float, float]:
    n = pl.col("n")
    counted = (n >= least) | (n.max() < least)
    means = pl.col("recall", "f1").filter(counted).mean()
    return per_class.select(n.sum(), ((pl.col("recall") * n).sum() / n.sum()).alias("accuracy"), means).row(0)


def _confusion(counts: pl.DataFrame) -> pl.DataFrame:
    def in_order(labels: pl.Series) -> list[str]:
        return (
            labels.unique().to_frame("label").sort(_usual_order(pl.col("label")), "label")["label"].to_list()
        )

    truths = in_order(counts["truth"])
    answers = truths + [label for label in in_order(counts["predicted"]) if label not in truths]
    cells = {(truth, predicted): n for truth, predicted, n in counts.iter_rows()}
    columns = {answer: [cells.get((truth, answer), 0) for truth in truths] for answer in answers}
    return pl.DataFrame({"truth": truths, **columns})


def _usual_order(label: pl.Expr) -> pl.Expr:
    return label.replace_strict(ACTIVITIES, range(len(ACTIVITIES)), default=len(ACTIVITIES))
