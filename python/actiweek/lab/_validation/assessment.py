"""All that `actiweek evaluate` reports, as plain values."""

from typing import Any

import polars as pl

from actiweek.lab._labelling.second_labels import FROM_EVENTS
from actiweek.lab._validation.scores import FIGURES, Classes, score, scored_truth

FORMAT_VERSION = 1


def assess(predictions: pl.DataFrame, classes: Classes | None) -> dict[str, Any]:
    """Scores overall, per class, per person and per data set, and the labels that were not scored."""
    notes = []
    if (predictions["condition"] == FROM_EVENTS).any():
        notes.append("activPAL's labels are another classifier's: this is agreement with it, not accuracy")
        classes = classes or "three"
    scores = score(predictions, classes=classes)
    if unsaid := scores.per_class.filter(pl.col("precision").is_null())["class"].to_list():
        notes.append(
            f"no answer was {' or '.join(unsaid)}, so all those seconds count as wrong; if the model has "
            "other words for them, see --label and --classes"
        )
    is_scored = scored_truth(predictions, classes).is_not_null()
    sets = (
        predictions.filter(is_scored)
        .sort("dataset", "condition")
        .group_by("dataset", "condition", maintain_order=True)
    )
    per_set = []
    for (dataset, condition), rows in sets:
        own = score(rows, classes=classes)
        figures = {name: getattr(own, name) for name in ("n", *FIGURES)}
        per_set.append(
            {"dataset": dataset, "condition": condition, "people": own.per_person.height, **figures}
        )
    return {
        "format_version": FORMAT_VERSION,
        **{name: getattr(scores, name) for name in (*FIGURES, "n")},
        "people": scores.per_person.height,
        "classes": classes,
        "per_class": scores.per_class.to_dicts(),
        "confusion": {row.pop("truth"): row for row in scores.confusion.to_dicts()},
        "spread_over_people": {name: _spread(scores.per_person[name]) for name in FIGURES},
        "per_person": scores.per_person.to_dicts(),
        "per_set": per_set,
        "not_scored": dict(predictions.filter(~is_scored).group_by("label").len().sort("label").iter_rows()),
        "warnings": notes,
    }


def _spread(values: pl.Series) -> dict[str, Any]:
    return {
        "mean": values.mean(),
        "sd": values.std(),
        "min": values.min(),
        "median": values.median(),
        "max": values.max(),
    }
