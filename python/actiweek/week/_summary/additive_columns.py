"""The day columns that add up, over any grouping of runs: hours, days or diary domains."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from actiweek._tables.days import activity_column
from actiweek._vocabulary import ACTIVITIES, INTENSITIES, NON_WEAR, UNRATED_MOVEMENT
from actiweek.week._summary.frames import MILLION
from actiweek.week._summary.run_lengths import PROLONGED_SITTING_S

_activity, _intensity, _awake = pl.col("activity"), pl.col("intensity"), pl.col("awake")

_AMOUNTS = ("met", "steps", "vendor_steps", "enmo")
_PARTS = {
    "non_wear_min": pl.col("recorded") & ~pl.col("worn"),
    "in_bed_min": pl.col("worn") & pl.col("in_bed"),
}
_BY_INTENSITY = {
    **{f"{level}_min": _awake & (_intensity == level) for level in INTENSITIES},
    "mvpa_min": pl.col("mvpa"),
    "mvpa_in_1min_bouts_min": pl.col("mvpa_bout_s") >= 60,
    "mvpa_in_10min_bouts_min": pl.col("mvpa_bout_s") >= 600,
    **{f"{name}_min": pl.col(name) for name in ("mvpa_low", "mvpa_high", "vigorous_low", "vigorous_high")},
}


def summed(runs: pl.LazyFrame, by: Sequence[str], activities: Sequence[str]) -> pl.LazyFrame:
    """The runs' seconds in each state and their amounts, for `totals` over the same or a coarser grouping."""
    terms = _terms(tuple(activities))
    return runs.with_columns(terms.durations).group_by(by).agg(pl.col(terms.summed).sum())


def totals(
    sums: pl.LazyFrame, rows: pl.LazyFrame, by: Sequence[str], activities: Sequence[str]
) -> pl.LazyFrame:
    """Add up the sums for each of `rows`, which has the `by` columns and the row's length, `span_s`.

    Time that no run covers is missing. The rows say whether their person `has_activities` and
    `has_sitting`; where not, those minutes are unknown rather than 0. Returns `by`, the additive day
    columns, unrounded, and the seconds that count towards a valid day: `usable_s` and `usable_awake_s`.
    """
    terms = _terms(tuple(activities))
    return (
        rows.join(sums.group_by(by).agg(pl.col(terms.summed).sum()), on=by, how="left")
        .with_columns(pl.col(terms.summed).fill_null(0))
        .with_columns(
            day_min="span_s", missing_min=pl.col("span_s") - pl.col("wear_min") - pl.col("non_wear_min")
        )
        .select(*by, *terms.columns)
    )


class _Terms(NamedTuple):
    durations: list[pl.Expr]
    """Of a run, in seconds."""
    summed: list[str]
    columns: list[pl.Expr]
    """From the sums."""


@lru_cache(maxsize=8)
def _terms(activities: tuple[str, ...]) -> _Terms:
    """Building these takes as long as computing them, and they are the same for a whole cohort."""
    labels = [label for label in dict.fromkeys([*ACTIVITIES, *activities]) if label != NON_WEAR]
    detectable = {
        activity_column(label): _awake & (_activity == label) for label in labels if label in activities
    }
    unrated = _awake & _intensity.is_null()
    durations = {
        "wear_min": pl.col("worn"),
        **_PARTS,
        "unclassified_min": _awake & ~_activity.is_in(list(activities)).fill_null(False),
        **detectable,
        **_BY_INTENSITY,
        "unknown_intensity_min": unrated,
        "prolonged_sitting_min": pl.col("sitting_bout_s") >= PROLONGED_SITTING_S,
        "no_met_s": unrated & _activity.is_not_null(),
        "maybe_sedentary_s": unrated & ~_activity.is_in(UNRATED_MOVEMENT).fill_null(True),
        "no_steps_s": _awake & _activity.is_not_null() & pl.col("steps").is_null(),
        "blank_s": unrated & _activity.is_null(),
        **{f"{name}_s": pl.col(name).is_not_null() for name in _AMOUNTS},
    }

    def minutes(name: str, known: pl.Expr | bool = True) -> pl.Expr:
        return pl.when(known).then(pl.col(name) / 60).alias(name)

    # Minutes that leave out an activity without a MET would pass for the whole, so they are null too.
    rated = (pl.col("met_s") > 0) & (pl.col("no_met_s") == 0)
    posture = pl.col("has_sitting") & (pl.col("wear_min") > 0)
    known = dict.fromkeys(_BY_INTENSITY, rated)
    known["sedentary_min"] = rated | (posture & (pl.col("met_s") > 0) & (pl.col("maybe_sedentary_s") == 0))
    columns = [
        *map(minutes, ("day_min", "wear_min", "missing_min", *_PARTS, "unclassified_min")),
        *(
            minutes(name, pl.col("has_activities"))
            if name in detectable
            else pl.lit(None, pl.Float64).alias(name)
            for name in map(activity_column, labels)
        ),
        *(minutes(name, known[name]) for name in _BY_INTENSITY),
        minutes("unknown_intensity_min"),
        pl.when(rated).then(pl.col("met") / (MILLION * 3600)).alias("met_h"),
        pl.when(pl.col("steps_s") > 0, pl.col("no_steps_s") == 0)
        .then(pl.col("steps") / MILLION)
        .alias("steps"),
        pl.when(pl.col("vendor_steps_s") > 0).then(pl.col("vendor_steps") / MILLION).alias("vendor_steps"),
        minutes("prolonged_sitting_min", posture),
        pl.when(posture).then(pl.col("rises")).alias("sitting_breaks"),
        pl.when(pl.col("enmo_s") > 0)
        .then(pl.col("enmo") / (pl.col("enmo_s") * MILLION))
        .alias("mean_enmo_mg"),
        (pl.col("wear_min") - pl.col("blank_s")).alias("usable_s"),
        (pl.col("wear_min") - pl.col("blank_s") - pl.col("in_bed_min")).alias("usable_awake_s"),
    ]
    lasting = [(pl.col("length_s") * state).alias(name) for name, state in durations.items()]
    return _Terms(lasting, [*durations, *_AMOUNTS, "rises"], columns)
