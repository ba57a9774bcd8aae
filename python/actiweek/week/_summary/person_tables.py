"""The hours, days and domains of one person, from one pass over their seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from actiweek._tables.days import DOMAINS, with_activities
from actiweek._vocabulary import Location
from actiweek.week._rules import DayRules, EnergyRules
from actiweek.week._summary.aggregator import Aggregator
from actiweek.week._summary.second_rows import SecondRows


@dataclass(frozen=True)
class CalendarTables:
    """One person's rows, without `id`."""

    hours: pl.DataFrame
    days: pl.DataFrame
    domains: pl.DataFrame

    def between(self, first: date, last: date) -> "CalendarTables":
        is_kept = pl.col("date").is_between(first, last)
        return CalendarTables(*(table.filter(is_kept) for table in (self.hours, self.days, self.domains)))

    @classmethod
    def joined(cls, parts: Sequence["CalendarTables"]) -> "CalendarTables":
        """Of parts that share no date."""
        if len(parts) == 1:
            return parts[0]
        tables = zip(*((part.hours, part.days, part.domains) for part in parts), strict=True)
        return cls(
            *(pl.concat(rows, how="diagonal_relaxed").sort("date", maintain_order=True) for rows in tables)
        )


def tabulate(
    seconds: SecondRows,
    *,
    location: Location,
    activities: Sequence[str],
    days: DayRules,
    energy: EnergyRules,
) -> CalendarTables:
    """Add up one person's seconds, which have their `intensity`.

    `activities` are the labels that their source can give; the minutes of any other are null. `domains` has
    rows only if the seconds have a `domain` column, in which null is `other`.
    """
    aggregator = Aggregator(seconds, location, activities, days, energy)
    daily = aggregator.days()
    if "domain" in seconds.labels:
        domains = aggregator.domains()
    else:
        domains = with_activities(DOMAINS, activities).empty().drop("id")
    return CalendarTables(aggregator.hours(), daily, domains)
