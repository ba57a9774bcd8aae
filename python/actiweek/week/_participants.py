"""From days to people: means over valid days, weekly minutes with their interval, and the verdicts."""

import polars as pl

from actiweek._student import t_95
from actiweek.week import _guidelines
from actiweek.week._frames import (
    Frame,
    exact_mean,
    exact_sum,
    like,
    per_person,
    person_keys,
    schema_with,
)
from actiweek.week._patterns import PATTERN_COLUMNS
from actiweek.week._rules import DayRules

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
_BOUNDS = ("", "_low", "_high")
_NEEDED = (
    "valid",
    "weekend",
    "moderate_min",
    *(f"{name}{bound}_min" for name in ("mvpa", "vigorous") for bound in _BOUNDS),
)
_MOST_DAYS = 366
_DECIMALS = 4

_valid, _age = pl.col("valid"), pl.col("age")


def to_participants(table: Frame, *, age: float | None = None, days: DayRules | None = None) -> Frame:
    """Make the table `participants.csv`: a row per person.

    Parameters
    ----------
    table
        What `to_days` gave. Join an `age` column to it to judge each person by their own age.
    age
        The age in years of everybody without one in `table`. Unknown age counts as adult.
    days
        Other rules for the number of valid days that make a week.
    """
    rules = days or DayRules()
    schema = schema_with(table, *_NEEDED)
    keys = person_keys(schema)
    measures = [name for name, dtype in schema.items() if dtype.is_numeric() and name not in ("id", "age")]
    stated_age = pl.lit(age, pl.Float64)
    daily = (
        table.lazy()
        .with_columns(age=_age.cast(pl.Float64).fill_null(stated_age) if "age" in schema else stated_age)
        .with_columns(
            _guidelines.who_minutes(pl.col(f"mvpa{b}_min"), pl.col(f"vigorous{b}_min"), _age).alias(
                f"who{b}_min"
            )
            for b in _BOUNDS
        )
        .with_columns(active_days=(pl.col("mvpa_min") >= _guidelines.ACTIVE_DAY_MIN).cast(pl.Float64))
    )
    weekend = pl.col("weekend")
    means = {
        **{name: _mean(name, _valid) for name in measures},
        **{f"weekday_{name}": _mean(name, _valid & ~weekend) for name in BY_KIND_OF_DAY if name in schema},
        **{f"weekend_{name}": _mean(name, _valid & weekend) for name in BY_KIND_OF_DAY if name in schema},
    }
    summaries = {
        "valid_days": _valid.sum().cast(pl.Int64),
        "valid_weekend_days": (_valid & weekend).sum().cast(pl.Int64),
        "age": _age.first(),
        **{f"least{b}_min": pl.col(f"mvpa{b}_min").filter(_valid).min() for b in _BOUNDS},
        **_weekly_sums(),
        **means,
    }
    weighted = daily.with_columns(weight=_days_stood_for(keys, rules))
    people = weighted.group_by(keys).agg(**summaries).sort(keys) if keys else weighted.select(**summaries)
    return like(table, _judged(people, rules).select(*keys, *_LEADING, *means))


def _mean(name: str, counted: pl.Expr) -> pl.Expr:
    """A total that is unknown on one day has an unknown mean; a pattern is averaged where it exists."""
    values = pl.col(name).filter(counted)
    mean = exact_mean(values).round(6)
    return mean if name in PATTERN_COLUMNS else pl.when(values.null_count() == 0).then(mean)


def _days_stood_for(keys: list[str], rules: DayRules) -> pl.Expr:
    """Valid weekdays share five days of the week and valid weekend days two, or one kind shares all seven."""
    weekend = pl.col("weekend")
    weekend_days = per_person((_valid & weekend).sum(), keys)
    weekdays = per_person((_valid & ~weekend).sum(), keys)
    return (
        pl.when(~_valid)
        .then(None)
        .when((weekend_days == 0) | (weekdays == 0))
        .then(7 / (weekend_days + weekdays))
        .when(weekend)
        .then(len(rules.weekend) / weekend_days)
        .otherwise((7 - len(rules.weekend)) / weekdays)
    )


def _weekly_sums() -> dict[str, pl.Expr]:
    weight = pl.col("weight")
    scaled = ["moderate_min", "vigorous_min", "active_days"]
    sums = {"weight_squares": exact_sum(weight**2)}
    for name in ("mvpa", "who"):
        minutes = pl.col(f"{name}_min").filter(_valid)
        sums[f"{name}_squares"] = exact_sum((minutes - exact_mean(minutes)) ** 2)
        scaled += [f"{name}{bound}_min" for bound in _BOUNDS]
    return sums | {f"{name}_per_week": exact_sum(pl.col(name) * weight).round(_DECIMALS) for name in scaled}


def _interval(name: str) -> list[pl.Expr]:
    """Student's interval over the days and the reach of the MET error, added in quadrature on each side."""
    freedom = pl.when(pl.col("valid_days") > 1).then(pl.col("valid_days") - 1)
    quantiles = pl.lit(pl.Series([t_95(count) for count in range(1, _MOST_DAYS + 1)]))
    variance = pl.col(f"{name}_squares") / freedom * pl.col("weight_squares")
    days_squared = quantiles.gather(freedom.clip(upper_bound=_MOST_DAYS) - 1) ** 2 * variance
    estimate = pl.col(f"{name}_min_per_week")

    def reach(bound: str) -> pl.Expr:
        return (days_squared + (pl.col(f"{name}_{bound}_min_per_week") - estimate) ** 2).sqrt()

    return [
        (estimate - reach("low")).clip(lower_bound=0).round(_DECIMALS).alias(f"{name}_min_per_week_low"),
        (estimate + reach("high")).round(_DECIMALS).alias(f"{name}_min_per_week_high"),
    ]


_LEADING = (
    "valid_days",
    "valid_weekend_days",
    "enough_days",
    "age_group",
    "meets_who",
    "who_borderline",
    "meets_dutch",
    "dutch_borderline",
    "muscle_strengthening",
    "no_verdict_reason",
    *(f"{name}_min_per_week{bound}" for name in ("mvpa", "who") for bound in _BOUNDS),
    "moderate_min_per_week",
    "vigorous_min_per_week",
    "active_days_per_week",
)


def _judged(people: pl.LazyFrame, rules: DayRules) -> pl.LazyFrame:
    too_few = _shortage(rules)
    known = too_few.is_null() & pl.col("mvpa_min").is_not_null()

    def who(bound: str) -> pl.Expr:
        return _guidelines.meets_who(pl.col(f"who_min_per_week{bound}"), _age)

    def dutch(bound: str) -> pl.Expr:
        minutes, least = pl.col(f"mvpa_min_per_week{bound}"), pl.col(f"least{bound}_min")
        return _guidelines.meets_dutch(minutes, pl.col("active_days_per_week"), least, _age)

    no_met = pl.lit("an activity has no MET; name it in energy.mets or energy.treat_as in the settings")
    too_young = pl.lit(f"the WHO guideline used here starts at age {_guidelines.WHO_FROM_AGE}")
    return (
        people.with_columns(pl.when(known).then(pl.col(name)).alias(name) for name in _weekly_sums())
        .with_columns(*_interval("mvpa"), *_interval("who"))
        .with_columns(
            enough_days=too_few.is_null(),
            age_group=_guidelines.age_group(_age),
            meets_who=who(""),
            who_borderline=who("_low") != who("_high"),
            meets_dutch=dutch(""),
            dutch_borderline=dutch("_low") != dutch("_high"),
            muscle_strengthening=pl.lit("not measured"),
            no_verdict_reason=pl.coalesce(
                too_few, pl.when(~known).then(no_met), pl.when(who("").is_null()).then(too_young)
            ),
        )
    )


def _shortage(rules: DayRules) -> pl.Expr:
    """A sentence if there are too few valid days, else null."""
    all_days, weekend_days = pl.col("valid_days"), pl.col("valid_weekend_days")
    needs = [
        ("days", all_days, rules.min_days),
        ("weekdays", all_days - weekend_days, rules.min_weekdays),
        ("weekend days", weekend_days, rules.min_weekend_days),
    ]
    return pl.coalesce(
        pl.when(count < needed).then(pl.format(f"too few valid {kind}: {{}} of the {needed} needed", count))
        for kind, count, needed in needs
    )
