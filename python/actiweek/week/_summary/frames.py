"""What the Polars stages share: checks on a frame, and the way to collect one."""

from collections.abc import Callable
from typing import TypeVar

import polars as pl

from actiweek._errors import ArgumentError

Frame = TypeVar("Frame", pl.DataFrame, pl.LazyFrame)

# Sums are taken in whole millionths, so that they never depend on the number of threads.
MILLION = 1_000_000


def collect(frame: pl.LazyFrame) -> pl.DataFrame:
    """Collect in memory: for these small, wide tables the streaming engine is slower."""
    return frame.collect(engine="in-memory")


def through(frame: Frame, step: Callable[[pl.DataFrame], pl.DataFrame]) -> Frame:
    """Apply a step that needs all rows at once: now, or when a lazy frame is collected."""
    if isinstance(frame, pl.DataFrame):
        return step(frame)
    return frame.map_batches(
        step,
        schema=step(pl.DataFrame(schema=frame.collect_schema())).schema,
        predicate_pushdown=False,
        projection_pushdown=False,
        slice_pushdown=False,
    )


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


def time_type(schema: pl.Schema) -> pl.Datetime:
    dtype = schema["time"]
    if not isinstance(dtype, pl.Datetime):
        raise ArgumentError(f"the column time is {dtype}; it must be a Datetime, with a row per second")
    return dtype
