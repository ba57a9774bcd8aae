"""What the Polars stages share: the shape of a frame of seconds, and sums that never depend on threads."""

from typing import TypeVar

import polars as pl

from actiweek._errors import ArgumentError
from actiweek._vocabulary import NON_WEAR

Frame = TypeVar("Frame", pl.DataFrame, pl.LazyFrame)

MILLION = 1_000_000
_TICKS_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}
_MEASURES = ("met", "steps", "enmo_mg")


def like(given: Frame, result: pl.LazyFrame) -> Frame:
    """A stage answers a lazy frame with a lazy one, and an eager frame with an eager one."""
    return result if isinstance(given, pl.LazyFrame) else result.collect()


def schema_with(frame: pl.DataFrame | pl.LazyFrame, *needed: str) -> pl.Schema:
    """The frame's schema, once it is clear that it has the needed columns."""
    if not isinstance(frame, pl.DataFrame | pl.LazyFrame):
        raise ArgumentError(f"this stage takes a Polars frame, not {type(frame).__name__}")
    schema = frame.collect_schema()
    if absent := [name for name in needed if name not in schema]:
        remedy = "; `with_intensity` adds it" if absent == ["intensity"] else ""
        raise ArgumentError(f"the frame has no column {', '.join(absent)}{remedy}")
    return schema


def person_keys(schema: pl.Schema) -> list[str]:
    return ["id"] if "id" in schema else []


def per_person(expression: pl.Expr, keys: list[str]) -> pl.Expr:
    return expression.over(keys) if keys else expression


def time_type(schema: pl.Schema) -> pl.Datetime:
    dtype = schema["time"]
    if not isinstance(dtype, pl.Datetime):
        raise ArgumentError(f"the column time is {dtype}; it must be a Datetime, with a row per second")
    return dtype


def unix_second(schema: pl.Schema) -> pl.Expr:
    """Whole seconds since 1970: elapsed time, which clock changes leave alone."""
    return pl.col("time").to_physical() // _TICKS_PER_SECOND[time_type(schema).time_unit]


def completed(seconds: pl.LazyFrame, schema: pl.Schema) -> pl.LazyFrame:
    """Give a frame of seconds the optional columns that it lacks, and `worn`."""

    def column(name: str, dtype: type[pl.DataType]) -> pl.Expr:
        return (pl.col(name) if name in schema else pl.lit(None)).cast(dtype).alias(name)

    activity = column("activity", pl.String)
    has_data = activity.is_not_null() | column("met", pl.Float64).is_not_null()
    recorded = pl.col("recorded").fill_null(False) if "recorded" in schema else has_data
    return seconds.with_columns(
        activity,
        *(column(name, pl.Float64) for name in _MEASURES if name not in schema),
        in_bed=column("in_bed", pl.Boolean).fill_null(False),
        recorded=recorded,
        worn=recorded & activity.ne_missing(NON_WEAR),
    )


def millionths(value: pl.Expr) -> pl.Expr:
    """Whole millionths, NaN becoming null. Unlike floats, they add up alike in any order."""
    return (value.cast(pl.Float64) * MILLION).round().cast(pl.Int64, strict=False)


def exact_sum(value: pl.Expr) -> pl.Expr:
    return millionths(value).sum() / MILLION


def exact_mean(value: pl.Expr) -> pl.Expr:
    return pl.when(value.count() > 0).then(exact_sum(value) / value.count())


def tidy(value: pl.Expr) -> pl.Expr:
    """Drop the last bits of a quotient, so that 86,400 s are exactly 1440 min."""
    return value.round(9)
