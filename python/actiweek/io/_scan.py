"""A recording as a Polars LazyFrame, decoded a batch at a time."""

from collections.abc import Iterator
from functools import partial
from os import PathLike

import polars as pl
from polars.io.plugins import register_io_source

from actiweek._errors import ArgumentError
from actiweek._log import log
from actiweek.io._layout import TableLayout
from actiweek.io._read import read
from actiweek.io._recording import Recording


def scan(path: str | PathLike[str] | Recording, *, layout: TableLayout | None = None) -> pl.LazyFrame:
    """Query the samples of a recording without loading them all.

    Columns and filters are applied to each batch as it is decoded, and a row limit ends the reading. Each
    query reads the file anew. Damaged parts are left out, and logged by a query that reaches the end.

    Parameters
    ----------
    path : str, path or Recording
        Whatever `read` takes, or its result.
    layout : actiweek.io.TableLayout, default=None
        What a table of samples does not say itself: its columns, unit, rate or start. None works all of it
        out from the table.

    Returns
    -------
    polars.LazyFrame
        The rows of `Recording.to_polars`: `time`, and `x`, `y` and `z` in g. They are as stored:
        uncalibrated, and in the device's own axes.

    Examples
    --------
    >>> import polars as pl
    >>> import actiweek
    >>> recording = actiweek.Recording.from_arrays([[0, 0, 1], [0, 0, 2], [0, 0, 3]], rate_hz=25)
    >>> actiweek.scan(recording).filter(pl.col("z") > 1.5).select(pl.len()).collect().item()
    2
    """
    if isinstance(path, Recording) and layout is not None:
        raise ArgumentError("this recording is open already; give the layout to read, or scan its path")
    recording = path if isinstance(path, Recording) else read(path, layout=layout)
    return register_io_source(partial(_batches, recording), schema=recording._schema(), is_pure=True)


def _batches(
    recording: Recording,
    columns: list[str] | None,
    predicate: pl.Expr | None,
    rows_left: int | None,
    _batch_size: int | None,
) -> Iterator[pl.DataFrame]:
    batches = recording._source.batches()
    for frame in recording._frames(batches):
        if rows_left is not None:  # Polars counts the limit before the filter
            frame = frame.head(rows_left)
            rows_left -= frame.height
        if predicate is not None:
            frame = frame.filter(predicate)
        yield frame if columns is None else frame.select(columns)
        if rows_left == 0:
            return
    for warning in batches.warnings:
        log.warning("%s: %s", recording.path or "the recording", warning)
