"""Seconds merged into stretches: neighbours in one clock minute that are alike in all but their amounts.

A week has some 20,000 stretches for its 604,800 seconds, and every total and bout follows from them.
"""

from collections.abc import Sequence
from math import exp, gcd

import polars as pl

from actiweek._student import Z_95
from actiweek.week._frames import MILLION, completed, millionths, person_keys, unix_second
from actiweek.week._rules import DayRules, EnergyRules

PROLONGED_SITTING_S = 30 * 60

_AMOUNTS = {"met": "met", "steps": "steps", "enmo": "enmo_mg"}


def to_stretches(
    seconds: pl.LazyFrame,
    schema: pl.Schema,
    days: DayRules,
    energy: EnergyRules,
    split_by: Sequence[str] = (),
) -> pl.LazyFrame:
    """Merge seconds that are in order of person and time; a change in `split_by` ends a stretch too.

    A stretch runs from `first_s` to `end_s`. Its `met`, `steps` and `enmo` are sums in millionths, or null.
    """
    keys = person_keys(schema)
    states = [*keys, *split_by, "recorded", "worn", "in_bed", "activity", "intensity"]
    second = pl.col("second")
    known = [f"has_{name}" for name in _AMOUNTS]
    ends = pl.any_horizontal(
        second.shift(-1).ne_missing(second + 1),
        (second + 1) % gcd(60, energy.epoch_s) == 0,
        *(pl.col(name).ne_missing(pl.col(name).shift(-1)) for name in (*states, *known)),
    )
    merged = (
        completed(seconds, schema)
        .select(
            *states,
            second=unix_second(schema),
            **{name: millionths(pl.col(source)) for name, source in _AMOUNTS.items()},
        )
        .with_columns(
            *(pl.col(name).is_not_null().alias(f"has_{name}") for name in _AMOUNTS),
            pl.col(*_AMOUNTS).fill_null(0).cum_sum(),
        )
        .with_row_index("rows", offset=1)
        .filter(ends)
        .select(
            *states,
            *(pl.when("worn", f"has_{name}").then(_increase(name)).alias(name) for name in _AMOUNTS),
            length_s=_increase("rows").cast(pl.Int64),
            end_s=second + 1,
        )
        .with_columns(
            pl.col("intensity").cast(pl.String),
            first_s=pl.col("end_s") - pl.col("length_s"),
            awake=pl.col("worn") & ~pl.col("in_bed"),
        )
    )
    return _with_met_error(_with_bouts(merged, keys, days, energy), keys, energy)


def _increase(running_total: str) -> pl.Expr:
    return pl.col(running_total) - pl.col(running_total).shift(fill_value=0)


def _with_bouts(
    stretches: pl.LazyFrame, keys: list[str], days: DayRules, energy: EnergyRules
) -> pl.LazyFrame:
    """Give each stretch the length of the whole bout that it is part of, whichever days that spans."""
    awake, seated, mvpa = pl.col("awake"), pl.col("seated"), pl.col("mvpa")

    def follows(state: pl.Expr, pause_s: int = 0) -> pl.Expr:
        def latest(name: str) -> pl.Expr:
            return pl.when(state).then(name).forward_fill().shift()

        same_person = [pl.col(key) == latest(key) for key in keys]
        return pl.all_horizontal(pl.col("first_s") - latest("end_s") <= pause_s, *same_person).fill_null(
            False
        )

    def bout_s(state: pl.Expr, number: str) -> pl.Expr:
        return pl.when(state).then((pl.col("length_s") * state).sum().over(number))

    return (
        stretches.with_columns(
            seated=awake & pl.col("activity").is_in(energy.sedentary_labels).fill_null(False),
            mvpa=awake & pl.col("intensity").is_in(["moderate", "vigorous"]).fill_null(False),
        )
        .with_columns(
            sitting_bout=(seated & ~follows(seated)).cum_sum(),
            mvpa_bout=(mvpa & ~follows(mvpa, days.bout_pause_s)).cum_sum(),
            rises=awake & ~seated & pl.col("activity").is_not_null() & follows(seated),
        )
        .with_columns(sitting_bout_s=bout_s(seated, "sitting_bout"), mvpa_bout_s=bout_s(mvpa, "mvpa_bout"))
    )


def _with_met_error(stretches: pl.LazyFrame, keys: list[str], energy: EnergyRules) -> pl.LazyFrame:
    """Judge each epoch again with METs at either end of their 95 % range."""
    epoch = [*keys, pl.col("first_s") // energy.epoch_s]
    met_s = pl.col("length_s") * pl.col("met").is_not_null()
    factor = exp(Z_95 * energy.met_error)
    rated = pl.col("awake") & pl.col("intensity").is_not_null()

    def bounds(name: str, counted: pl.Expr, threshold: float) -> list[pl.Expr]:
        def reaches(met: float) -> pl.Expr:
            return pl.col("epoch_met") >= pl.col("epoch_s") * round(met * MILLION)

        return [
            (rated & counted & reaches(threshold * factor)).alias(f"{name}_low"),
            (rated & (counted | (pl.col("met").is_not_null() & reaches(threshold / factor)))).alias(
                f"{name}_high"
            ),
        ]

    return stretches.with_columns(
        epoch_met=pl.col("met").sum().over(epoch), epoch_s=met_s.sum().over(epoch)
    ).with_columns(
        *bounds("mvpa", pl.col("mvpa"), energy.moderate_met),
        *bounds("vigorous", pl.col("intensity") == "vigorous", energy.vigorous_met),
    )
