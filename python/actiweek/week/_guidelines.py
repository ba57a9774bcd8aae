"""The aerobic part of the WHO (2020) and Dutch (Gezondheidsraad 2017) guidelines, by age group."""

import polars as pl

ADULT_MIN_PER_WEEK = 150
CHILD_MIN_PER_DAY = 60
ADULT_FROM_AGE = 18
WHO_FROM_AGE, DUTCH_FROM_AGE = 5, 4
OLDER_FROM_AGE = 65

# The Dutch minutes must be "spread over several days"; the text sets no figure for either word.
SEVERAL_DAYS = 2
ACTIVE_DAY_MIN = 10


def is_child(age: pl.Expr) -> pl.Expr:
    """A person of unknown age is taken for an adult."""
    return (age < ADULT_FROM_AGE).fill_null(False)


def age_group(age: pl.Expr) -> pl.Expr:
    return (
        pl.when(age < WHO_FROM_AGE)
        .then(pl.lit("preschool"))
        .when(is_child(age))
        .then(pl.lit("child"))
        .when(age >= OLDER_FROM_AGE)
        .then(pl.lit("older adult"))
        .otherwise(pl.lit("adult"))
    )


def who_minutes(mvpa_min: pl.Expr, vigorous_min: pl.Expr, age: pl.Expr) -> pl.Expr:
    """The minutes that the WHO guideline counts: for adults, vigorous ones twice."""
    return pl.when(is_child(age)).then(mvpa_min).otherwise(mvpa_min + vigorous_min)


def weekly_target_min(age: pl.Expr) -> pl.Expr:
    return pl.when(is_child(age)).then(7 * CHILD_MIN_PER_DAY).otherwise(ADULT_MIN_PER_WEEK)


def meets_who(who_min_per_week: pl.Expr, age: pl.Expr) -> pl.Expr:
    return _from_age(WHO_FROM_AGE, age, who_min_per_week >= weekly_target_min(age))


def meets_dutch(
    mvpa_min_per_week: pl.Expr, active_days_per_week: pl.Expr, least_day_min: pl.Expr, age: pl.Expr
) -> pl.Expr:
    """Vigorous minutes count once, and children need their hour on every day."""
    adult = (mvpa_min_per_week >= ADULT_MIN_PER_WEEK) & (active_days_per_week >= SEVERAL_DAYS)
    verdict = pl.when(is_child(age)).then(least_day_min >= CHILD_MIN_PER_DAY).otherwise(adult)
    return pl.when(mvpa_min_per_week.is_not_null()).then(_from_age(DUTCH_FROM_AGE, age, verdict))


def _from_age(youngest: int, age: pl.Expr, verdict: pl.Expr) -> pl.Expr:
    return pl.when(age.is_null() | (age >= youngest)).then(verdict)
