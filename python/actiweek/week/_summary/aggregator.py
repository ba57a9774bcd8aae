"""Adds up seconds to hours, days and diary domains."""

from collections.abc import Sequence
from functools import cached_property

import polars as pl

from actiweek._tables.days import DAYS, DOMAINS, HOURS, with_activities
from actiweek._tables.schema import ResultTable
from actiweek._vocabulary import Location
from actiweek.week._energy.levels import has_nominal_mets
from actiweek.week._rules import WEEKDAYS, DayRules, EnergyRules
from actiweek.week._summary import pattern_columns
from actiweek.week._summary.additive_columns import summed, totals
from actiweek.week._summary.enmo_columns import enmo_columns
from actiweek.week._summary.frames import collect
from actiweek.week._summary.local_days import QUARTER_S, quarters
from actiweek.week._summary.run_lengths import to_runs
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._summary.valid_days import with_validity


class Aggregator:
    """Merges seconds into runs once, and makes the tables of days, hours and domains from them.

    `activities` are the labels that the classifier can give. `domains` needs a column `domain` in `seconds`.
    """

    def __init__(
        self,
        seconds: SecondRows,
        location: Location,
        activities: Sequence[str],
        days: DayRules,
        energy: EnergyRules,
    ) -> None:
        self._location, self._activities, self._rules, self._energy = location, activities, days, energy
        self._seconds, self._keys, self._day = seconds, seconds.keys, [*seconds.keys, "date"]
        runs = to_runs(seconds, days, energy).lazy()
        people = _people(runs, self._keys, can_sit=bool({*activities} & {*energy.sedentary_labels}))
        self._calendar = collect(quarters(people, self._keys, seconds.time)).lazy()
        quarter = [*self._keys, "quarter"]
        self._runs = collect(runs.join(self._calendar.select(*quarter, "date", "start"), on=quarter)).lazy()

    def days(self) -> pl.DataFrame:
        """A row per person and calendar day."""
        table = self._day_totals
        for pattern in (
            pattern_columns.peak_cadence(self._runs, self._day),
            pattern_columns.usual_sitting_bout(self._runs, self._day),
            enmo_columns(self._seconds, collect(self._calendar)).lazy(),
        ):
            table = table.join(pattern, on=self._day, how="left")
        peaks = pl.col("peak_1min_cadence_spm", "peak_30min_cadence_spm")
        table = table.with_columns(pl.when(pl.col("steps").is_not_null()).then(peaks))
        return self._finished(DAYS, table, self._day)

    def hours(self) -> pl.DataFrame:
        """A row per person and clock hour."""
        hour = [*self._keys, "start", "date"]
        table = totals(self._hour_sums, self._rows(hour), hour, self._activities)
        return self._finished(HOURS, self._with_day_flags(table), hour)

    def domains(self) -> pl.DataFrame:
        """A row per person, day and `domain`. Nulls, and time outside the recording, are `other`."""
        day, by, rest = self._day, "domain", "other"
        runs = self._runs.with_columns(pl.col(by).fill_null(rest))
        named = runs.filter(pl.col(by) != rest).group_by(*day, by).agg(span_s=pl.col("length_s").sum())
        whole_days = self._rows(day)
        remainder = (
            whole_days.join(named.group_by(day).agg(named_s=pl.col("span_s").sum()), on=day, how="left")
            .select(*day, pl.lit(rest).alias(by), pl.col("span_s") - pl.col("named_s").fill_null(0))
            .filter(pl.col("span_s") > 0)
        )
        rows = pl.concat([named, remainder]).join(whole_days.drop("span_s"), on=day)
        sums = summed(runs, [*day, by], self._activities)
        table = totals(sums, rows, [*day, by], self._activities).with_columns(duration_min="day_min")
        return self._finished(DOMAINS, self._with_day_flags(table), [*day, by])

    def _rows(self, by: list[str]) -> pl.LazyFrame:
        return self._calendar.group_by(by).agg(
            pl.col("has_activities", "has_sitting").first(), span_s=pl.len().cast(pl.Int64) * QUARTER_S
        )

    @cached_property
    def _hour_sums(self) -> pl.LazyFrame:
        return collect(summed(self._runs, [*self._day, "start"], self._activities)).lazy()

    @cached_property
    def _day_totals(self) -> pl.LazyFrame:
        table = totals(self._hour_sums, self._rows(self._day), self._day, self._activities).with_columns(
            weekend=pl.col("date").dt.weekday().is_in([WEEKDAYS.index(d) + 1 for d in self._rules.weekend]),
        )
        judged = with_validity(table, self._keys, self._location, self._activities, self._rules, self._energy)
        return collect(judged).lazy()

    def _with_day_flags(self, table: pl.LazyFrame) -> pl.LazyFrame:
        flags = self._day_totals.select(*self._day, "weekend", "valid")
        return table.drop("vendor_steps").join(flags, on=self._day)

    def _finished(self, declared: ResultTable, table: pl.LazyFrame, order: list[str]) -> pl.DataFrame:
        if has_nominal_mets(self._energy, self._activities):
            table = table.with_columns(met_h=pl.lit(None, pl.Float64))
        rows = collect(table.drop("usable_s", "usable_awake_s").sort(order))
        return with_activities(declared, self._activities).conform(rows)


def _people(runs: pl.LazyFrame, keys: list[str], *, can_sit: bool) -> pl.LazyFrame:
    """Per person: the `first` and `last` quarter hour with data, `has_activities` and `has_sitting`.

    A sensor that is worn but never classified is on the wrist, so its postures are unknown, not 0.
    """
    classified = (pl.col("worn") & pl.col("activity").is_not_null()).any() | ~pl.col("worn").any()
    facts = {"first": pl.col("quarter").min(), "last": pl.col("quarter").max(), "has_activities": classified}
    people = runs.group_by(keys).agg(**facts) if keys else runs.select(**facts).drop_nulls()
    return people.with_columns(has_sitting=pl.col("has_activities") & can_sit)
