"""Tables with a label on every sample, however they were saved."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from actiweek._errors import ArgumentError, ReadError, reading
from actiweek.io._ids import recording_id
from actiweek.io._timed import TIME_HEADINGS, read_times
from actiweek.io._typed import Columns, read_table
from actiweek.io._typed_cells import read_bytes
from actiweek.io._typed_times import DateOrder
from actiweek.models._labelled import Labelled, labelled_from_frame, read_labelled_table

_COLUMNS: Columns = {
    "t": ("time", *TIME_HEADINGS),
    **dict.fromkeys(("x", "y", "z", "label", "source_label", "condition", "heart_rate_bpm", "met"), ()),
}
_NEEDED = ("t", "x", "y", "z", "label")
_WORDS = ("label", "source_label", "condition")


def is_labelled_table(path: Path) -> bool:
    """Whether the file has a header with x, y, z and label. A broken Parquet file is taken for one."""
    if path.is_dir():
        return False
    with reading(path):
        opening = read_bytes(path, 4096)
        if opening.startswith(b"PAR1"):
            with suppress(pl.exceptions.PolarsError), path.open("rb") as file:
                return "label" in (name.strip().lower() for name in pl.read_parquet_schema(file))
            return True
    lines = opening.replace(b"\0", b"").lower().splitlines()
    return any({b"x", b"y", b"z", b"label"} <= set(re.findall(rb"\w+", line)) for line in lines)


def read_any_labelled_table(path: Path, date_order: DateOrder | None) -> Labelled:
    """The person is the file's name, and the data set its folder's. Labels are put in lower case."""
    try:
        item = read_labelled_table(path)
    except ReadError:
        if path.suffix.lower() == ".parquet":
            raise
        item = _read_untidy(path, date_order)
    return replace(item, labels=np.char.lower(item.labels))


def _read_untidy(path: Path, date_order: DateOrder | None) -> Labelled:
    """Slower than Polars, but it takes any separator, encoding and way of writing times."""
    table = read_table(path, _COLUMNS, required=_NEEDED, kind="labelled table")
    columns = [
        pl.Series(name, table.texts(name), pl.String)
        if name in _WORDS
        else pl.Series(name, table.numbers(name), pl.Float64)
        for name in _COLUMNS
        if name in table and name != "t"
    ]
    if table.rows and ":" in table.cells["t"][0]:
        times_s = read_times(table, "t", date_order).dt.epoch("us") / 1e6
    else:
        times_s = pl.Series("t", table.numbers("t"), pl.Float64)
    try:
        frame = pl.DataFrame([times_s, *columns])
        return labelled_from_frame(frame, person=recording_id(path), dataset=path.resolve().parent.name)
    except ArgumentError as error:
        raise ReadError(f"{path}: is no labelled table: {error}") from None
