"""Fits the calibration of `confidence` to answers in left-out studies, and measures how well it holds."""

import numpy as np
import polars as pl
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from tools.training.datasets import FOR_SCORING_ONLY
from tools.validation.new_studies.answers import CUES, ODD

_IS_RIGHT = pl.col("truth") == pl.col("predicted")
_OWN_SCALE = 0.1
"""A label's own terms are scaled down so, which pulls a rare label's towards those of all."""


def fit_calibration(found: pl.DataFrame) -> dict[str, tuple[float, ...]]:
    """For `Recipe.calibration`. Each part counts the same, and odd movement that is found so is wrong."""
    counts = (pl.col("truth") != ODD) | (pl.col("oddness") > 0)
    found = (
        found.drop_nulls("predicted").filter(counts, ~pl.col("part").is_in(FOR_SCORING_ONLY)).gather_every(2)
    )
    labels = sorted(set(found["predicted"]))
    cues = np.column_stack([np.ones(len(found)), found.select(CUES).to_numpy()])
    own = [cues * (found["predicted"] == label).to_numpy()[:, None] * _OWN_SCALE for label in labels]
    weights = found.select(pl.len() / pl.col("part").n_unique() / pl.len().over("part")).to_series()
    regression = LogisticRegression(fit_intercept=False, solver="newton-cholesky")
    regression.fit(np.hstack([cues, *own]), found.select(_IS_RIGHT).to_series(), weights.clip(0, 3))
    shared, *extras = regression.coef_.reshape(-1, cues.shape[1])
    rows = {"": shared} | {
        label: shared + _OWN_SCALE * row for label, row in zip(labels, extras, strict=True)
    }
    return {label: tuple(row.round(2).tolist()) for label, row in rows.items()}


def calibrated_elsewhere(found: pl.DataFrame) -> pl.DataFrame:
    """With each study's confidence by a calibration that was fitted to the other studies alone."""
    study, frames = pl.col("part").str.split("-").list.first(), []
    for (name,), own in found.group_by(study, maintain_order=True):
        rows = fit_calibration(found.filter(study != name))
        weights = np.array([rows.get(label, rows[""]) for label in own["predicted"]])
        log_odds = weights[:, 0] + (weights[:, 1:] * own.select(CUES).to_numpy()).sum(axis=1)
        chance = pl.Series(expit(log_odds))
        frames.append(own.with_columns(confidence=pl.when(pl.col("predicted").is_not_null()).then(chance)))
    return pl.concat(frames)


def confidence_line(found: pl.DataFrame) -> str:
    """By tenths of confidence that hold at least 1 % of the seconds."""
    answered = found.drop_nulls("confidence")
    scored, odd = answered.filter(pl.col("truth") != ODD), answered.filter(truth=ODD)["confidence"]
    bins = scored.group_by(tenth=(pl.col("confidence") * 10).floor()).agg(
        gap=pl.col("confidence").mean() - _IS_RIGHT.mean(), share=pl.len() / len(scored)
    )
    gaps = bins.filter(pl.col("share") >= 0.01)["gap"]
    mean_gap = bins["gap"].abs().dot(bins["share"])
    line = f"mean gap {mean_gap:.3f}; too sure by {gaps.min():+.2f} to {gaps.max():+.2f}"
    return line + (f"; median in odd movement {odd.median():.2f}" if len(odd) else "")
