"""The day columns that do not add up: peak cadence, the usual sitting bout, intensity gradient and MX."""

import polars as pl

from actiweek._tables.days import MX_MINUTES
from actiweek.week._summary.frames import MILLION, exact_sum
from actiweek.week._summary.local_days import QUARTER_S
from actiweek.week._summary.second_rows import SecondRows

_ENMO_EPOCH_S = 5
_BIN_MG = 25
_TOP_BIN_FROM_MG, _TOP_BIN_MIDDLE_MG = 4000, 6000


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


def enmo_epochs(rows: SecondRows) -> pl.DataFrame:
    """Mean ENMO, `mg`, of each whole 5 s epoch on the body, with its quarter hour."""
    firsts = rows.epoch_firsts(_ENMO_EPOCH_S)
    millionths, counts = rows.sums("enmo_mg", firsts)
    whole = counts == _ENMO_EPOCH_S
    firsts = firsts[whole]
    return pl.DataFrame(
        {
            **{key: rows.labels[key].at(firsts) for key in rows.keys},
            "quarter": rows.unix_s(firsts) // QUARTER_S,
            "mg": millionths[whole] / (_ENMO_EPOCH_S * MILLION),
        }
    )


def most_active_minutes(epochs: pl.LazyFrame, day: list[str]) -> pl.LazyFrame:
    """MX (Rowlands 2019): the ENMO that the day's most active X minutes reach, consecutive or not."""
    per_minute = 60 // _ENMO_EPOCH_S
    highest = pl.col("mg").sort(descending=True).head(max(MX_MINUTES) * per_minute)
    return (
        epochs.group_by(day)
        .agg(highest)
        .select(
            *day,
            *(
                pl.col("mg").list.get(x * per_minute - 1, null_on_oob=True).alias(f"m{x}_mg")
                for x in MX_MINUTES
            ),
        )
    )


def intensity_gradient(epochs: pl.LazyFrame, day: list[str]) -> pl.LazyFrame:
    """Rowlands 2018: the line of ln(minutes) on ln(mg) over the 25 mg bins that hold any time."""
    mg, x, y, bins = pl.col("mg"), pl.col("x"), pl.col("y"), pl.col("bins")
    middle = (
        pl.when(mg < _TOP_BIN_FROM_MG).then((mg // _BIN_MG + 0.5) * _BIN_MG).otherwise(_TOP_BIN_MIDDLE_MG)
    )
    slope = (bins * pl.col("xy") - x * y) / (bins * pl.col("xx") - x * x)
    return (
        epochs.group_by(*day, middle=middle)
        .agg(epochs=pl.len())
        .select(*day, x=pl.col("middle").log(), y=(pl.col("epochs") * (_ENMO_EPOCH_S / 60)).log())
        .group_by(day)
        .agg(bins=pl.len(), x=exact_sum(x), y=exact_sum(y), xx=exact_sum(x * x), xy=exact_sum(x * y))
        .filter(bins >= 3)
        .select(*day, intensity_gradient=slope, intensity_intercept=(y - slope * x) / bins)
    )
