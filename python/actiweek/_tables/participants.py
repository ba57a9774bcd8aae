"""`participants.csv`: a row per person, with their week and the means of their days."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile

import polars as pl

from actiweek._tables.cohort import figure_name
from actiweek._tables.days import DAYS
from actiweek._tables.schema import FLAG, ID, INTEGER, NUMBER, TEXT, ResultColumn, ResultTable, Summary
from actiweek._tables.sleep import SLEEP_AND_RHYTHM

MEAN_DECIMALS = 6
WEEK_DECIMALS = 4

# The day columns that are also averaged over weekdays and weekend days apart.
BY_KIND_OF_DAY = (
    "in_bed_min",
    "sedentary_min",
    "light_min",
    "moderate_min",
    "vigorous_min",
    "mvpa_min",
    "met_h",
    "steps",
)


def _weekly(name: str, meaning: str, see: str | None = None, over_people: Summary = "mean") -> ResultColumn:
    return ResultColumn(
        name, NUMBER, "min/week", meaning, decimals=WEEK_DECIMALS, see=see, over_people=over_people
    )


def _verdict(name: str, meaning: str) -> ResultColumn:
    return ResultColumn(name, FLAG, "", meaning, over_people="share")


def _interval(name: str) -> list[ResultColumn]:
    return [
        _weekly(
            f"{name}_{end}",
            f"The {end} end of the 95 % interval of `{name}`. Null with one valid day.",
            see="guidelines.md#the-interval",
            over_people="none",
        )
        for end in ("low", "high")
    ]


_PERSON_COLUMNS = (
    ID,
    ResultColumn("valid_days", INTEGER, "days", "The number of valid days.", over_people="none"),
    ResultColumn(
        "valid_weekend_days", INTEGER, "days", "The number of valid days in the weekend.", over_people="none"
    ),
    ResultColumn(
        "enough_days",
        FLAG,
        "",
        "Whether the valid days make a week. If not, verdicts and weekly minutes are null, and "
        "`cohort.csv` leaves the person out.",
        over_people="none",
    ),
    _verdict("meets_who", "Whether `who_min_per_week` reaches 150, or 420 at ages 5 to 17."),
    _verdict(
        "who_borderline", "Whether `meets_who` is uncertain: it would differ at an end of the interval."
    ),
    ResultColumn(
        "who_chance",
        NUMBER,
        "0 to 1",
        "The chance that the person's usual week meets the WHO guideline, given the spread and number of "
        "their valid days and the MET error. Null with one valid day.",
        decimals=WEEK_DECIMALS,
        see="guidelines.md#the-chance",
        over_people="mean",
    ),
    _verdict(
        "meets_dutch",
        "Whether `mvpa_min_per_week` reaches 150 and `active_days_per_week` 2; at ages 4 to 17, "
        "whether every valid day has 60 min.",
    ),
    _verdict(
        "dutch_borderline", "Whether `meets_dutch` is uncertain: it would differ at an end of the interval."
    ),
    ResultColumn("no_verdict_reason", TEXT, "", "Why `meets_who` is null."),
    _weekly(
        "mvpa_min_per_week",
        "Moderate and vigorous minutes in a week, each counted once. Weekdays and weekend are weighted "
        "5 to 2, so it need not be 7 × `mvpa_min`.",
    ),
    *_interval("mvpa_min_per_week"),
    _weekly("who_min_per_week", "`mvpa_min_per_week` with an adult's vigorous minutes counted twice."),
    *_interval("who_min_per_week"),
    _weekly("moderate_min_per_week", "The moderate part of `mvpa_min_per_week`."),
    _weekly("vigorous_min_per_week", "The vigorous part of `mvpa_min_per_week`."),
    ResultColumn(
        "active_days_per_week",
        NUMBER,
        "days/week",
        "Days with at least 10 moderate or vigorous minutes, scaled to a week as `mvpa_min_per_week` is.",
        decimals=WEEK_DECIMALS,
        over_people="mean",
    ),
    ResultColumn(
        "guideline_age_group",
        TEXT,
        "",
        "`preschool` (under 5), `child`, `adult` (from 18, or of unknown age) or `older adult` (from "
        "65). `--by` takes it too.",
    ),
    ResultColumn(
        "muscle_strengthening",
        TEXT,
        "",
        "Always `not measured`: both guidelines ask for it, and the verdicts cover the aerobic part only.",
    ),
)


def participants_table(measures: Sequence[str]) -> ResultTable:
    """The table of people whose days have these numeric columns, each of which gets a mean."""
    # The only day columns that a run adds to `DAYS` are the minutes of a model's own activities.
    units = {name: "min" for name in measures if name.endswith("_min")}
    units |= {column.name: column.unit for column in DAYS.columns}

    def mean(name: str, prefix: str, days: str) -> ResultColumn:
        meaning = f"The mean of `{name}` over valid {days}."
        return ResultColumn(
            prefix + name, NUMBER, units.get(name, ""), meaning, decimals=MEAN_DECIMALS, over_people="mean"
        )

    by_kind = [name for name in BY_KIND_OF_DAY if name in measures]
    columns = (
        *_PERSON_COLUMNS,
        *(mean(name, "", "days") for name in measures),
        *(mean(name, "weekday_", "weekdays") for name in by_kind),
        *(mean(name, "weekend_", "weekend days") for name in by_kind),
        *(column for column in SLEEP_AND_RHYTHM if column.name not in measures),
    )
    return ResultTable("participants", columns, in_week="summary")


PARTICIPANTS = participants_table([column.name for column in DAYS.columns if column.dtype.is_numeric()])

FIRST_RESULT = "valid_days"
"""A study's own columns stand before this one."""
MAKING_WAY = frozenset({"who_chance", "vendor_steps", *(column.name for column in SLEEP_AND_RHYTHM)})
"""The results that came after version 0.1. A study's own column of such a name keeps it, as it did then."""


def result_names(own: Sequence[str]) -> dict[str, str]:
    """What the results that make way for these columns of a study are called."""
    return {name: figure_name(name, own) for name in own if name in MAKING_WAY}


def beside_own_columns(table: ResultTable, columns: Iterable[str]) -> ResultTable:
    """A declaration of `participants.csv` with its `result_names`, for a file with these columns."""
    names = result_names(_own(columns))
    renamed = (replace(one, name=names[one.name]) if one.name in names else one for one in table.columns)
    return replace(table, columns=tuple(renamed))


def declared_names(columns: Sequence[str]) -> dict[str, str]:
    """Each column with the name it is declared under. A study's own that took such a name is left out."""
    moved = {stored: name for name, stored in result_names(_own(columns)).items() if stored in columns}
    return {name: moved.get(name, name) for name in columns if name not in moved.values()}


def as_declared(participants: pl.DataFrame) -> pl.DataFrame:
    """The table with `declared_names`, for code that looks results up by name."""
    names = declared_names(participants.columns)
    if len(names) == participants.width:
        return participants
    return pl.DataFrame([participants[column].alias(name) for column, name in names.items()])


def _own(columns: Iterable[str]) -> list[str]:
    return list(takewhile(lambda name: name != FIRST_RESULT, columns))
