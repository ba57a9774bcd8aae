"""From days to people: means over the valid days, weekly minutes and verdicts."""

from collections.abc import Mapping
from functools import partial
from math import isnan
from statistics import fmean

import numpy as np
import polars as pl

from actiweek._checks import check_number
from actiweek._intervals import Flags
from actiweek._tables.days import PATTERN_COLUMNS
from actiweek._tables.participants import BY_KIND_OF_DAY, MEAN_DECIMALS, participants_table
from actiweek._tables.sleep import SLEEP_AND_RHYTHM
from actiweek.week._guidelines import age_group
from actiweek.week._rules import DayRules
from actiweek.week._summary.frames import Frame, person_keys, schema_with, through
from actiweek.week._summary.weekly_minutes import DAY_COLUMNS_NEEDED, Daily, judge_week

_PATTERNS = {column.name for column in PATTERN_COLUMNS}


def to_participants(table: Frame, *, age: float | None = None, days: DayRules | None = None) -> Frame:
    """Average each person's valid days, and judge their week against the guidelines.

    Parameters
    ----------
    table : polars.DataFrame or polars.LazyFrame
        The days, as `to_days` gives them. Join a column `age` to it to judge each person by their own age.
    age : float, default=None
        The age in years of everybody who has none in `table`. Someone of unknown age counts as an adult.
    days : DayRules, default=None
        The rules for how many valid days make a week. None takes the defaults of `DayRules`.

    Returns
    -------
    polars.DataFrame or polars.LazyFrame
        The table `participants.csv`, with a row per person, but without the measures of sleep and rhythm. It
        is lazy if `table` is.

    References
    ----------
    Bull et al. (2020). World Health Organization 2020 guidelines on physical activity and sedentary
    behaviour. British Journal of Sports Medicine 54, 1451-1462.

    Examples
    --------
    The rules are loosened here, so that half an hour stands for a day, and one day for a week.

    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import week
    >>> time = pl.datetime_range(datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 29, 59), "1s", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "activity": "walking", "met": 3.5})  # half an hour's walk
    >>> rules = week.DayRules(min_wear_h=0.5, min_waking_wear_h=0.5, min_days=1)
    >>> days = week.to_days(week.with_intensity(seconds), days=rules)
    >>> week.to_participants(days, age=40, days=rules).select("mvpa_min_per_week", "meets_who").row(0)
    (210.0, True)
    """
    schema_with(table, "valid", "weekend", *DAY_COLUMNS_NEEDED)
    if age is not None:
        check_number("age", age, 0, 130)
    return through(table, partial(_participants, age=age, rules=days or DayRules()))


def _participants(table: pl.DataFrame, age: float | None, rules: DayRules) -> pl.DataFrame:
    keys = person_keys(table.schema)
    measures = [n for n, dtype in table.schema.items() if dtype.is_numeric() and n not in ("id", "age")]
    by_kind = [name for name in BY_KIND_OF_DAY if name in measures]
    values = np.column_stack([table[name].to_numpy() for name in measures]).astype(np.float64)
    valid, weekend = (table[name].fill_null(False).to_numpy() for name in ("valid", "weekend"))
    ages = table["age"].cast(pl.Float64).to_list() if "age" in table.columns else [None] * table.height
    people = (
        table.select(keys).with_row_index().group_by(keys).agg("index").sort(keys).rows()
        if keys
        else [(list(range(table.height)),)]
    )

    rows = []
    for *key, all_days in people:
        own_age = next((ages[day] for day in all_days if ages[day] is not None), age)
        counted = np.array(all_days, np.intp)[valid[all_days]]
        daily = dict(zip(measures, values[counted].T, strict=True))
        rows.append(
            dict(zip(keys, key, strict=True))
            | _person(daily, by_kind, weekend[counted], own_age)
            | judge_week(daily, weekend[counted], own_age, rules)
        )
    schema = participants_table(measures).schema()
    # Days cannot tell of sleep or rhythm.
    for name in {"id", *(column.name for column in SLEEP_AND_RHYTHM)} - set(measures):
        del schema[name]
    return pl.from_dicts(rows, {key: table.schema[key] for key in keys} | schema)


def _person(
    daily: Mapping[str, Daily], by_kind: list[str], weekend: Flags, age: float | None
) -> dict[str, object]:
    return {
        "valid_days": len(weekend),
        "valid_weekend_days": int(weekend.sum()),
        "guideline_age_group": age_group(age),
        "muscle_strengthening": "not measured",
        **{name: _mean(name, values) for name, values in daily.items()},
        **{f"weekday_{name}": _mean(name, daily[name][~weekend]) for name in by_kind},
        **{f"weekend_{name}": _mean(name, daily[name][weekend]) for name in by_kind},
    }


def _mean(name: str, daily: Daily) -> float | None:
    """A total that is unknown on one day has an unknown mean; a pattern is averaged where it exists."""
    known = [value for value in daily.tolist() if not isnan(value)]
    if not known or (len(known) < len(daily) and name not in _PATTERNS):
        return None
    return round(fmean(known), MEAN_DECIMALS)
