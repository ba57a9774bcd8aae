"""One person's seconds as unbroken bouts."""

import numpy as np
import polars as pl

from actiweek._tables.intervals.bouts import BOUTS, IN_BED, UNCLASSIFIED
from actiweek.week._summary.frames import MILLION
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._summary.stretches import changes, row_counts

SECONDS_NEEDED = ("time", "recorded", "activity", "in_bed", "met", "steps")


def bouts_of(seconds: pl.DataFrame, person_id: str) -> pl.DataFrame:
    """A bout ends where its part of the day changes, or at a second without data, which is in no bout."""
    seconds = seconds.select(SECONDS_NEEDED)
    rows = SecondRows.of(seconds)
    seconds = seconds if rows.order is None else seconds[rows.order]
    part = seconds.select(
        pl.when(pl.Series(rows.worn & rows.in_bed))
        .then(pl.lit(IN_BED))
        .when(pl.Series(rows.recorded))
        .then(pl.col("activity").cast(pl.String).fill_null(UNCLASSIFIED))
    ).to_series()
    starts = changes(part)
    starts[rows.breaks] = True
    firsts = np.flatnonzero(starts)
    duration_s = row_counts(firsts, len(starts))
    steps, met = rows.sums("steps", firsts), rows.sums("met", firsts)
    bouts = pl.DataFrame(
        {
            "start": seconds["time"].gather(firsts),
            "activity": part.gather(firsts),
            "duration_s": duration_s,
            "steps": np.where(steps.counts, steps.millionths / MILLION, np.nan),
            "met": np.where(met.counts, met.millionths / (met.counts.clip(1) * MILLION), np.nan),
        },
        nan_to_null=True,
    )
    ended = bouts.with_columns(end=pl.col("start") + pl.duration(seconds="duration_s"))
    return BOUTS.conform(ended.drop_nulls("activity"), person_id=person_id)
