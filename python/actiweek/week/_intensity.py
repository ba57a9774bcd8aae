"""From MET to intensity, judged per clock epoch so that a few steps about the house stay light."""

import polars as pl

from actiweek._vocabulary import INTENSITIES
from actiweek.week._frames import (
    MILLION,
    Frame,
    completed,
    like,
    millionths,
    person_keys,
    schema_with,
    unix_second,
)
from actiweek.week._rules import EnergyRules

LIGHT_MET = 1.5


def with_intensity(seconds: Frame, *, energy: EnergyRules | None = None) -> Frame:
    """Add or replace `intensity` in a frame with a row per second.

    A second is `moderate` or `vigorous` when the mean MET of its clock minute reaches 3 or 6; otherwise
    `sedentary` if sitting or lying, else `light`. Without an activity, as on the wrist, a minute below
    1.5 MET is `sedentary`. It is null in bed, off the body, and where the second has no MET.

    Parameters
    ----------
    seconds
        Needs `time` and `met`; uses `id`, `activity`, `in_bed` and `recorded` if it has them.
    energy
        Another epoch, or other thresholds.
    """
    rules = energy or EnergyRules()
    schema = schema_with(seconds, "time", "met")
    keys = person_keys(schema)
    epoch = [*keys, "epoch"]
    met, activity = pl.col("met"), pl.col("activity")

    def reaches(threshold: float) -> pl.Expr:
        return pl.col("met_sum") >= pl.col("met_count") * round(threshold * MILLION)

    seated = activity.is_in(rules.sedentary_labels).fill_null(~reaches(LIGHT_MET))
    level = (
        pl.when(met.is_null() | pl.col("in_bed"))
        .then(None)
        .when(reaches(rules.vigorous_met))
        .then(3)
        .when(reaches(rules.moderate_met))
        .then(2)
        .otherwise((~seated).cast(pl.Int32))
    )
    intensity = (
        completed(seconds.lazy(), schema)
        .select(
            *keys,
            "activity",
            "in_bed",
            epoch=unix_second(schema) // rules.epoch_s,
            met=pl.when("worn").then(millionths(met)),
        )
        .with_columns(met_sum=met.sum().over(epoch), met_count=met.count().cast(pl.Int64).over(epoch))
        .select(intensity=pl.lit(pl.Series(INTENSITIES)).gather(level))
    )
    names = [*schema.names(), *([] if "intensity" in schema else ["intensity"])]
    others = seconds.lazy().drop("intensity", strict=False)
    return like(seconds, pl.concat([others, intensity], how="horizontal").select(names))
