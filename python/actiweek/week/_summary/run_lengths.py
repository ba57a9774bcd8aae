"""Seconds merged into runs: consecutive seconds of one clock minute with the same state.

A week has some 20,000 runs for its 604,800 seconds, and every total and bout follows from them.
"""

from math import exp, gcd

import numpy as np
import polars as pl

from actiweek._student import Z_95
from actiweek.week._rules import DayRules, EnergyRules
from actiweek.week._summary.frames import collect
from actiweek.week._summary.local_days import QUARTER_S
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._summary.stretches import changes, least_millionths, row_counts

PROLONGED_SITTING_S = 30 * 60

_AMOUNTS = {"met": "met", "steps": "steps", "enmo": "enmo_mg", "vendor_steps": "vendor_steps"}


def to_runs(rows: SecondRows, days: DayRules, energy: EnergyRules) -> pl.DataFrame:
    """Return a row per run, with its state, the length of its bout and its intensity under the MET error.

    A run lasts from `first_s` to `end_s`. Its amounts, such as `met`, are sums in millionths, or null.
    """
    merged = _merged(rows, gcd(60, energy.epoch_s)).lazy()
    return collect(_with_met_error(_with_bouts(merged, rows.keys, days, energy), rows.keys, energy))


def _merged(rows: SecondRows, grain_s: int) -> pl.DataFrame:
    labels = [rows.label(name) for name in dict.fromkeys([*rows.labels, "activity", "intensity"])]
    flags = {"recorded": rows.recorded, "worn": rows.worn, "in_bed": rows.in_bed}
    starts = np.zeros(rows.height, np.bool_)
    for firsts in (rows.breaks, rows.epoch_firsts(grain_s), *(column.firsts for column in labels)):
        starts[firsts] = True
    for state in (*flags.values(), *map(rows.known, _AMOUNTS.values())):
        starts |= changes(state)
    firsts = np.flatnonzero(starts)
    first_s, length_s = rows.unix_s(firsts), row_counts(firsts, len(starts))
    sums = {name: rows.sums(source, firsts) for name, source in _AMOUNTS.items()}
    return pl.DataFrame(
        {
            **{column.values.name: column.at(firsts) for column in labels},
            **{name: flag[firsts] for name, flag in flags.items()},
            **{
                name: pl.Series(millionths).set(pl.Series(counts == 0), None)
                for name, (millionths, counts) in sums.items()
            },
            "awake": flags["worn"][firsts] & ~flags["in_bed"][firsts],
            "first_s": first_s,
            "length_s": length_s,
            "end_s": first_s + length_s,
            "quarter": first_s // QUARTER_S,
        }
    )


def _with_bouts(runs: pl.LazyFrame, keys: list[str], days: DayRules, energy: EnergyRules) -> pl.LazyFrame:
    """Give each run the length of the whole bout that it is part of, whichever days that spans."""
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
        runs.with_columns(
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


def _with_met_error(runs: pl.LazyFrame, keys: list[str], energy: EnergyRules) -> pl.LazyFrame:
    """Judge each epoch again with METs at either end of their 95 % range."""
    epoch = [*keys, pl.col("first_s") // energy.epoch_s]
    met_s = pl.col("length_s") * pl.col("met").is_not_null()
    factor = exp(Z_95 * energy.met_error)
    rated = pl.col("awake") & pl.col("intensity").is_not_null()

    def bounds(name: str, counted: pl.Expr, threshold: float) -> list[pl.Expr]:
        def reaches(met: float) -> pl.Expr:
            return pl.col("epoch_met") >= pl.col("epoch_s") * least_millionths(met)

        return [
            (rated & counted & reaches(threshold * factor)).alias(f"{name}_low"),
            (rated & (counted | (pl.col("met").is_not_null() & reaches(threshold / factor)))).alias(
                f"{name}_high"
            ),
        ]

    return runs.with_columns(
        epoch_met=pl.col("met").sum().over(epoch), epoch_s=met_s.sum().over(epoch)
    ).with_columns(
        *bounds("mvpa", pl.col("mvpa"), energy.moderate_met),
        *bounds("vigorous", pl.col("intensity") == "vigorous", energy.vigorous_met),
    )
