"""The public stages from seconds to clock hours and calendar days."""

from collections.abc import Callable, Sequence

import polars as pl

from actiweek._vocabulary import ACTIVITIES, NON_WEAR, Location
from actiweek.week._rules import DayRules, EnergyRules
from actiweek.week._summary.aggregator import Aggregator
from actiweek.week._summary.frames import Frame, schema_with, through
from actiweek.week._summary.second_rows import SecondRows

_USED = ("id", "time", "recorded", "activity", "in_bed", "met", "intensity", "steps", "enmo_mg")


def to_days(
    seconds: Frame,
    *,
    location: Location = "thigh",
    activities: Sequence[str] | None = None,
    days: DayRules | None = None,
    energy: EnergyRules | None = None,
) -> Frame:
    """Sum seconds to calendar days, and judge which days are valid.

    Parameters
    ----------
    seconds : polars.DataFrame or polars.LazyFrame
        A row per second; a second without a row counts as missing. It needs `time` and `intensity`, which
        `with_intensity` adds. It uses `id`, `recorded`, `activity`, `in_bed`, `met`, `steps` and `enmo_mg` if
        it has them.
    location : {"thigh", "hip", "wrist"}, default="thigh"
        Where the sensor was worn, which sets the hours of wear that make a day valid.
    activities : list of str, default=None
        The labels that the classifier can give. With None, the frame is read once to find them.
    days : DayRules, default=None
        The rules for valid days and for bouts. None takes the defaults of `DayRules`.
    energy : EnergyRules, default=None
        The rules that `with_intensity` was given. None takes the defaults of `EnergyRules`.

    Returns
    -------
    polars.DataFrame or polars.LazyFrame
        The table `days.csv`: a row per person and day, from the first day to the last. It is lazy if
        `seconds` is.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import week
    >>> time = pl.datetime_range(datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 29, 59), "1s", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "activity": "walking", "met": 3.5})  # half an hour's walk
    >>> days = week.to_days(week.with_intensity(seconds))
    >>> days.select("date", "walking_min", "mvpa_min", "valid")
    shape: (1, 4)
    ┌────────────┬─────────────┬──────────┬───────┐
    │ date       ┆ walking_min ┆ mvpa_min ┆ valid │
    │ ---        ┆ ---         ┆ ---      ┆ ---   │
    │ date       ┆ f64         ┆ f64      ┆ bool  │
    ╞════════════╪═════════════╪══════════╪═══════╡
    │ 2024-03-04 ┆ 30.0        ┆ 30.0     ┆ false │
    └────────────┴─────────────┴──────────┴───────┘
    """
    return _stage(seconds, Aggregator.days, location, activities, days, energy)


def to_hours(
    seconds: Frame,
    *,
    location: Location = "thigh",
    activities: Sequence[str] | None = None,
    days: DayRules | None = None,
    energy: EnergyRules | None = None,
) -> Frame:
    """Sum seconds to clock hours.

    Parameters
    ----------
    seconds : polars.DataFrame or polars.LazyFrame
        A row per second; a second without a row counts as missing. It needs `time` and `intensity`, which
        `with_intensity` adds. It uses `id`, `recorded`, `activity`, `in_bed`, `met`, `steps` and `enmo_mg` if
        it has them.
    location : {"thigh", "hip", "wrist"}, default="thigh"
        Where the sensor was worn, which sets the hours of wear that make a day valid.
    activities : list of str, default=None
        The labels that the classifier can give. With None, the frame is read once to find them.
    days : DayRules, default=None
        The rules for valid days and for bouts. None takes the defaults of `DayRules`.
    energy : EnergyRules, default=None
        The rules that `with_intensity` was given. None takes the defaults of `EnergyRules`.

    Returns
    -------
    polars.DataFrame or polars.LazyFrame
        The table `hours.csv`: a row per person for every clock hour of the days that `to_days` gives. It is
        lazy if `seconds` is.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import week
    >>> time = pl.datetime_range(datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 29, 59), "1s", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "activity": "walking", "met": 3.5})  # half an hour's walk
    >>> hours = week.to_hours(week.with_intensity(seconds))
    >>> hours.height, hours["mvpa_min"][9]
    (24, 30.0)
    """
    return _stage(seconds, Aggregator.hours, location, activities, days, energy)


def _stage(
    seconds: Frame,
    table: Callable[[Aggregator], pl.DataFrame],
    location: Location,
    activities: Sequence[str] | None,
    days: DayRules | None,
    energy: EnergyRules | None,
) -> Frame:
    schema = schema_with(seconds, "time", "intensity")
    labels = _labels_in(seconds.lazy(), schema) if activities is None else activities
    rules = days or DayRules(), energy or EnergyRules()
    return through(
        seconds.select(name for name in _USED if name in schema),
        lambda frame: table(Aggregator(SecondRows.of(frame), location, labels, *rules)),
    )


def _labels_in(seconds: pl.LazyFrame, schema: pl.Schema) -> list[str]:
    if "activity" not in schema:
        return []
    found = seconds.select(pl.col("activity").unique().cast(pl.String).drop_nulls()).collect().to_series()
    labels = set(found) - {NON_WEAR}
    return list(ACTIVITIES) if labels <= set(ACTIVITIES) else sorted(labels)
