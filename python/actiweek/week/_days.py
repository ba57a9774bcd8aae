"""From seconds to clock hours, calendar days and the parts of a day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import polars as pl

from actiweek._vocabulary import ACTIVITIES, NON_WEAR, Location
from actiweek.week import _patterns
from actiweek.week._calendar import QUARTER_S, quarters
from actiweek.week._frames import Frame, collect, like, person_keys, schema_with, through, time_type
from actiweek.week._rules import WEEKDAYS, DayRules, EnergyRules
from actiweek.week._second_rows import SecondRows
from actiweek.week._stretches import to_stretches
from actiweek.week._totals import totals


def to_days(
    seconds: Frame,
    *,
    location: Location = "thigh",
    activities: Sequence[str] | None = None,
    days: DayRules | None = None,
    energy: EnergyRules | None = None,
) -> Frame:
    """Make the table `days.csv`: a row per person and calendar day, from the first day to the last.

    Parameters
    ----------
    seconds
        A row per second; a second without a row is missing. Needs `time` and `intensity`; uses
        `id`, `recorded`, `activity`, `in_bed`, `met`, `steps` and `enmo_mg` if it has them.
    location
        Where the sensor was worn, which sets the hours that make a day valid.
    activities
        The labels that the classifier can give. By default the frame is read once to find them.
    days
        Other rules for valid days.
    energy
        The rules that `with_intensity` was given.
    """
    return like(seconds, Ledger.of(seconds, location, activities, days, energy).days())


def to_hours(
    seconds: Frame,
    *,
    location: Location = "thigh",
    activities: Sequence[str] | None = None,
    days: DayRules | None = None,
    energy: EnergyRules | None = None,
) -> Frame:
    """Make the table `hours.csv`: every clock hour of the days of `to_days`, whose arguments it takes."""
    return like(seconds, Ledger.of(seconds, location, activities, days, energy).hours())


@dataclass(frozen=True)
class Ledger:
    """People's time in stretches, beside their calendar: what hours, days and domains are added up from."""

    stretches: pl.LazyFrame
    enmo_epochs: pl.LazyFrame
    calendar: pl.LazyFrame
    keys: list[str]
    activities: Sequence[str]
    hours_needed: tuple[float, float]
    rules: DayRules

    @classmethod
    def of(
        cls,
        seconds: Frame,
        location: Location,
        activities: Sequence[str] | None,
        days: DayRules | None,
        energy: EnergyRules | None,
        split_by: Sequence[str] = (),
    ) -> "Ledger":
        """From an eager frame, the shared work is done at once. `split_by` names columns for `split_days`."""
        days, energy = days or DayRules(), energy or EnergyRules()
        schema = schema_with(seconds, "time", "intensity")
        keys = person_keys(schema)
        labels = _labels_in(seconds.lazy(), schema) if activities is None else list(activities)

        def shared(frame: pl.LazyFrame) -> pl.LazyFrame:
            return frame.cache() if isinstance(seconds, pl.LazyFrame) else collect(frame).lazy()

        rows = SecondRows.of(seconds) if isinstance(seconds, pl.DataFrame) else None

        def reduced(step: Callable[[SecondRows], pl.DataFrame]) -> pl.LazyFrame:
            return through(seconds, lambda frame: step(rows or SecondRows.of(frame))).lazy()

        merge = partial(to_stretches, days=days, energy=energy, split_by=split_by)
        stretches = shared(reduced(merge))
        people = _people(stretches, keys, can_sit=bool({*labels} & {*energy.sedentary_labels}))
        calendar = shared(quarters(people, keys, time_type(schema)))
        dated = stretches.join(calendar.select(*keys, "quarter", "date", "start"), on=[*keys, "quarter"])
        epochs = reduced(_patterns.enmo_epochs)
        return cls(shared(dated), epochs, calendar, keys, labels, days.hours_needed(location), days)

    def days(self) -> pl.LazyFrame:
        day = [*self.keys, "date"]
        epochs = self.enmo_epochs.join(
            self.calendar.select(*day, "quarter"), on=[*self.keys, "quarter"]
        ).cache()
        table = self._day_totals()
        for pattern in (
            _patterns.peak_cadence(self.stretches, day),
            _patterns.usual_sitting_bout(self.stretches, day),
            _patterns.intensity_gradient(epochs, day),
            _patterns.most_active_minutes(epochs, day),
        ):
            table = table.join(pattern, on=day, how="left")
        return _arranged(table, day)

    def hours(self, days: pl.LazyFrame | None = None) -> pl.LazyFrame:
        """A row per clock hour. Pass the `days` if they are at hand, to save adding them up again."""
        hour = [*self.keys, "start", "date"]
        return self._within_days(totals(self.stretches, self._rows(hour), hour, self.activities), hour, days)

    def split_days(self, by: str, *, rest: str, days: pl.LazyFrame | None = None) -> pl.LazyFrame:
        """A row per day and value of the column `by`. Nulls, and time outside the recording, are `rest`."""
        day = [*self.keys, "date"]
        stretches = self.stretches.with_columns(pl.col(by).cast(pl.String).fill_null(rest))
        named = stretches.filter(pl.col(by) != rest).group_by(*day, by).agg(span_s=pl.col("length_s").sum())
        whole_days = self._rows(day)
        remainder = (
            whole_days.join(named.group_by(day).agg(named_s=pl.col("span_s").sum()), on=day, how="left")
            .select(*day, pl.lit(rest).alias(by), pl.col("span_s") - pl.col("named_s").fill_null(0))
            .filter(pl.col("span_s") > 0)
        )
        rows = pl.concat([named, remainder]).join(whole_days.drop("span_s"), on=day)
        table = totals(stretches, rows, [*day, by], self.activities).with_columns(duration_min="day_min")
        return self._within_days(table, [*day, by, "duration_min"], days)

    def _rows(self, by: list[str]) -> pl.LazyFrame:
        return self.calendar.group_by(by).agg(
            pl.col("has_activities", "has_sitting").first(), span_s=pl.len().cast(pl.Int64) * QUARTER_S
        )

    def _day_totals(self) -> pl.LazyFrame:
        day = [*self.keys, "date"]
        wear_s, waking_s = (round(hours * 3600) for hours in self.hours_needed)
        return totals(self.stretches, self._rows(day), day, self.activities).with_columns(
            weekend=pl.col("date").dt.weekday().is_in([WEEKDAYS.index(d) + 1 for d in self.rules.weekend]),
            valid=(pl.col("usable_s") >= wear_s) & (pl.col("usable_awake_s") >= max(waking_s, 1)),
        )

    def _within_days(self, table: pl.LazyFrame, row: list[str], days: pl.LazyFrame | None) -> pl.LazyFrame:
        day = [*self.keys, "date"]
        judged = (self._day_totals() if days is None else days).select(*day, "weekend", "valid")
        return _arranged(table.join(judged, on=day), row)


def _people(stretches: pl.LazyFrame, keys: list[str], *, can_sit: bool) -> pl.LazyFrame:
    """A person who is worn but never classified has a wrist sensor: their postures are unknown, not 0."""
    classified = (pl.col("worn") & pl.col("activity").is_not_null()).any() | ~pl.col("worn").any()
    facts = {"first": pl.col("quarter").min(), "last": pl.col("quarter").max(), "has_activities": classified}
    people = stretches.group_by(keys).agg(**facts) if keys else stretches.select(**facts).drop_nulls()
    return people.with_columns(has_sitting=pl.col("has_activities") & can_sit)


def _arranged(table: pl.LazyFrame, row: list[str]) -> pl.LazyFrame:
    first = [*row, "weekend", "day_min", "valid"]
    return table.select(*first, pl.exclude(*first, "usable_s", "usable_awake_s")).sort(row)


def _labels_in(seconds: pl.LazyFrame, schema: pl.Schema) -> list[str]:
    if "activity" not in schema:
        return []
    found = seconds.select(pl.col("activity").unique().cast(pl.String).drop_nulls()).collect().to_series()
    labels = set(found) - {NON_WEAR}
    return list(ACTIVITIES) if labels <= set(ACTIVITIES) else sorted(labels)
