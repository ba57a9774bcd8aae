"""The day columns that do not add up: peak cadence and the usual sitting bout."""

import polars as pl

from actiweek.week._summary.frames import MILLION


def peak_cadence(runs: pl.LazyFrame, day: list[str]) -> pl.LazyFrame:
    """Steps in the day's best clock minute, and the mean of its best 30 (Tudor-Locke 2011)."""
    steps = pl.col("steps")
    return (
        runs.filter(steps.is_not_null())
        .group_by(*day, minute=pl.col("first_s") // 60)
        .agg(steps.sum())
        .group_by(day)
        .agg(
            peak_1min_cadence_spm=steps.max() / MILLION,
            peak_30min_cadence_spm=pl.when(pl.len() >= 30).then(steps.top_k(30).sum() / (30 * MILLION)),
        )
    )


def usual_sitting_bout(runs: pl.LazyFrame, day: list[str]) -> pl.LazyFrame:
    """The duration-weighted median bout: half of the day's sitting is in bouts up to this length."""
    bout_s, length_s = pl.col("sitting_bout_s"), pl.col("length_s")
    half_reached = 2 * length_s.sort_by(bout_s).cum_sum() >= length_s.sum()
    return (
        runs.filter("seated")
        .group_by(*day, bout_s)
        .agg(length_s.sum())
        .group_by(day)
        .agg(usual_sitting_bout_min=bout_s.sort().filter(half_reached).first() / 60)
    )
