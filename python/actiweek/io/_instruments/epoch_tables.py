"""Tables with a row per epoch: UKK's MAD, ActiLife's counts, or any other measure with times."""

import re
from datetime import datetime
from itertools import islice
from os import PathLike
from pathlib import Path

import polars as pl

from actiweek._checks import check_number
from actiweek._errors import ArgumentError, reading
from actiweek.io._instruments.actilife_counts import read_agd, read_counts_csv
from actiweek.io._spreadsheet.cells import read_bytes
from actiweek.io._spreadsheet.dates import DateOrder
from actiweek.io._spreadsheet.table import Columns, Table, TableSource, read_table
from actiweek.io._spreadsheet.time_column import (
    TIME_HEADINGS,
    as_start,
    counted_times,
    on_local_clock,
    read_times,
)

_COLUMNS: Columns = {"time": TIME_HEADINGS, "date": ("datum",)}
_NUMBER = re.compile(r"[-+]?[\d., ]+(e[-+]?\d+)?( ?[a-z%]{1,4})?", re.I)


def read_epochs(
    source: TableSource,
    *,
    start: datetime | str | None = None,
    epoch_s: float | None = None,
    timezone: str | None = None,
    date_order: DateOrder | None = None,
) -> pl.DataFrame:
    """Read another program's table with a row per epoch.

    Parameters
    ----------
    source : str, path or polars.DataFrame
        A table with a header, such as UKK's MAD per epoch; or ActiLife's counts, as CSV or ``.agd``.
    start : datetime or str, default=None
        The time of the first row, for a table without dates. Without `epoch_s`, the time column then counts
        seconds from it.
    epoch_s : float, default=None
        The seconds between rows, for a table without times. It needs `start`.
    timezone : str, default=None
        A zone such as ``"Europe/London"``, on whose clock Unix and UTC times are given. Without one they stay
        in UTC.
    date_order : {"dmy", "mdy"}, default=None
        Whether a date such as 03/04/2024 has the day or the month first. None works it out from the table,
        and refuses where that cannot be done for sure.

    Returns
    -------
    polars.DataFrame
        The column `time`, and each other column under its name in lower case, as numbers or text. ActiLife's
        counts give `axis1`, `axis2`, `axis3` and `steps`.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> lab.read_epochs(pl.DataFrame({"MAD": [0.01, 0.25]}), start="2024-03-04 09:00", epoch_s=6)
    shape: (2, 2)
    ┌─────────────────────┬──────┐
    │ time                ┆ mad  │
    │ ---                 ┆ ---  │
    │ datetime[μs]        ┆ f64  │
    ╞═════════════════════╪══════╡
    │ 2024-03-04 09:00:00 ┆ 0.01 │
    │ 2024-03-04 09:00:06 ┆ 0.25 │
    └─────────────────────┴──────┘
    """
    if isinstance(source, str | PathLike):
        with reading(source):
            opening = read_bytes(Path(source), 200)
            if opening.startswith(b"SQLite format 3"):
                return read_agd(Path(source))
            if b"created by actigraph" in opening.replace(b"\0", b"").lower():
                return read_counts_csv(Path(source))
    if epoch_s is not None and start is None:
        raise ArgumentError("epoch_s needs start, the time of the first row")
    table = read_table(source, _COLUMNS, required=() if epoch_s else ("time",), kind="epoch table")
    if "time" in table:
        table = table.take([index for index, cell in enumerate(table.cells["time"]) if cell])
    if start is None:
        time = read_times(table, "time", date_order)
    else:
        time = counted_times(as_start(start), _elapsed_s(table, epoch_s))
    measures = {_snake_case(name): _measure(table, name) for name in table.cells if name not in _COLUMNS}
    return pl.DataFrame({"time": on_local_clock(time, timezone), **measures}).sort(
        "time", maintain_order=True
    )


def _elapsed_s(table: Table, epoch_s: float | None) -> pl.Series:
    if epoch_s is not None:
        check_number("epoch_s", epoch_s, low=0.001, high=86_400)
        return pl.int_range(len(table.rows), eager=True) * epoch_s
    return pl.Series(table.numbers("time"), dtype=pl.Float64)


def _snake_case(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", heading.lower())) or heading


def _measure(table: Table, name: str) -> pl.Series:
    texts = table.texts(name)
    first = list(islice(filter(None, texts), 100))
    if name.lower() == "id" or 2 * sum(bool(_NUMBER.fullmatch(text)) for text in first) < len(first):
        return pl.Series(texts, dtype=pl.String)
    return pl.Series(table.numbers(name), dtype=pl.Float64)
