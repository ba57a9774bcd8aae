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
        with reading(path):
            item = _read_untidy(path, date_order)
    return replace(item, labels=np.char.lower(item.labels))


def _read_untidy(path: Path, date_order: DateOrder | None) -> Labelled:
    """Takes dates or Unix times for `t`, and text in any separator and encoding, which is slower."""
    try:
        frame = _parquet_frame(path) if path.suffix.lower() == ".parquet" else _text_frame(path, date_order)
        is_dated = frame["t"].dtype.is_temporal()
        time_s = pl.col("t").dt.epoch("us") / 1e6 if is_dated else pl.col("t").cast(pl.Float64)
        frame = frame.with_columns(time_s - time_s.min().floor())
        return labelled_from_frame(frame, person=recording_id(path), dataset=path.resolve().parent.name)
    except (ArgumentError, pl.exceptions.PolarsError) as error:
        cause = str(error).splitlines()[0]
        raise ReadError(f"is no labelled table of {', '.join(_NEEDED)}: {cause}") from None


def _parquet_frame(path: Path) -> pl.DataFrame:
    with path.open("rb") as file:
        frame = pl.read_parquet(file).rename(str.lower)
    return frame if "t" in frame.columns else frame.rename({"time": "t"}, strict=False)


def _text_frame(path: Path, date_order: DateOrder | None) -> pl.DataFrame:
    table = read_table(path, _COLUMNS, required=_NEEDED, kind="labelled table")

    def column(name: str) -> pl.Series:
        if name in _WORDS:
            return pl.Series(name, table.texts(name), pl.String)
        if name == "t" and table.rows and ":" in table.cells["t"][0]:
            return read_times(table, "t", date_order)
        return pl.Series(name, table.numbers(name), pl.Float64)

    return pl.DataFrame([column(name) for name in _COLUMNS if name in table])
