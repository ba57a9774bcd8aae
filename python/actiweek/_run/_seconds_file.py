"""A person's seconds as a Parquet file, made a block at a time so that they are never all in memory."""

import io

import polars as pl

from actiweek._allocator import release_free_memory
from actiweek._native.seconds_file import SecondsWriter
from actiweek.week._observation.minute_signal import MinuteSignal

_ON_THE_PAGE = (
    pl.col("time", "recorded", "in_bed", "met"),
    pl.col("activity", "intensity").cast(pl.Categorical),
)


class SecondsFile:
    def __init__(self, person_id: str) -> None:
        self._id = person_id
        self._writer: SecondsWriter | None = None

    def append(self, seconds: pl.DataFrame) -> None:
        """Add consecutive seconds."""
        if self._writer is None:
            template = io.BytesIO()
            pl.DataFrame(schema={"id": pl.String, **seconds.schema}).write_parquet(template)
            self._writer = SecondsWriter(template.getvalue(), self._id)
        self._writer.append(seconds.rechunk())

    def finish(self, signal: MinuteSignal | None) -> bytes:
        assert self._writer
        return self._writer.finish(list(signal.to_metadata().items()) if signal else [])


def page_columns(content: bytes) -> pl.DataFrame:
    """What a person's page shows of the file, in a quarter of the memory that all of it takes."""
    release_free_memory()
    return pl.scan_parquet(content, low_memory=True).select(_ON_THE_PAGE).collect(engine="streaming")
