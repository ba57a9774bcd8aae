"""A person's seconds as a Parquet file, made a block at a time so that they are never all in memory."""

import io
from typing import Any

import numpy as np
import polars as pl

from actiweek._allocator import release_free_memory
from actiweek._native.seconds_file import SecondsWriter
from actiweek.week._observation.minute_signal import MinuteSignal
from actiweek.week._results.second_columns import SecondColumns

_ON_THE_PAGE = (
    pl.col("time", "recorded", "in_bed", "met"),
    pl.col("activity", "intensity").cast(pl.Categorical),
)


class SecondsFile:
    def __init__(self, person_id: str) -> None:
        self._id = person_id
        self._writer: SecondsWriter | None = None

    def append(self, seconds: SecondColumns) -> None:
        schema, rows = {"id": pl.String(), **seconds.schema}, seconds.span.length_s
        if self._writer is None:
            template = io.BytesIO()
            pl.DataFrame(schema=schema).write_parquet(template)
            self._writer = SecondsWriter(template.getvalue())
        columns: dict[str, Any] = {
            "id": (np.zeros(1, np.intp), [self._id]),
            "time": (seconds.timeline.start_s + seconds.span.first) * 1_000_000,
            "recorded": (seconds.recorded, np.ones(rows, np.bool_)),
            "in_bed": (seconds.in_bed, seconds.recorded),
            **{name: (column.firsts, column.values.to_list()) for name, column in seconds.labels.items()},
            **seconds.measures,
        }
        self._writer.append([columns[name] for name in schema], rows)

    def finish(self, signal: MinuteSignal | None) -> bytes:
        assert self._writer
        return self._writer.finish(list(signal.to_metadata().items()) if signal else [])


def page_columns(content: bytes) -> pl.DataFrame:
    """What a person's page shows of the file, in a quarter of the memory that all of it takes."""
    release_free_memory()
    return pl.scan_parquet(content, low_memory=True).select(_ON_THE_PAGE).collect(engine="streaming")
