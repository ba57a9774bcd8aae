"""Tables with a row per epoch: UKK's MAD, ActiLife's counts, or any other measure with times."""

import re
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from itertools import islice
from os import PathLike
from pathlib import Path

import polars as pl

from actiweek._checks import check_number
from actiweek._errors import ArgumentError, ReadError, reading
from actiweek.io._timed import TIME_HEADINGS, as_start, on_local_clock, read_times
from actiweek.io._typed import Columns, Table, TableSource, read_table
from actiweek.io._typed_cells import read_bytes, read_sheets
from actiweek.io._typed_times import DateOrder, parse_moments

_COLUMNS: Columns = {"time": TIME_HEADINGS, "date": ("datum",)}
_COUNT_COLUMNS = ("axis1", "axis2", "axis3", "steps")
_ACTILIFE_HEADER_ROWS = 10
_NUMBER = re.compile(r"[-+]?[\d., ]+(e[-+]?\d+)?( ?[a-z%]{1,4})?", re.I)
_TICKS_AT_1970 = 621_355_968_000_000_000


def read_epochs(
    source: TableSource,
    *,
    start: datetime | str | None = None,
    epoch_s: float | None = None,
    timezone: str | None = None,
    date_order: DateOrder | None = None,
) -> pl.DataFrame:
    """Read `time`, and each other column under its name in lower case: numbers as they stand, or text.

    Parameters
    ----------
    source : path or DataFrame
        A table with a header, such as UKK's MAD per epoch; or ActiLife's counts, as CSV or `.agd`, which
        give `axis1`, `axis2`, `axis3` and `steps`.
    start, epoch_s : optional
        The first row's time and the seconds between rows, for a table without dates. With `start`
        alone, the time column counts seconds.
    timezone : str, optional
        Gives Unix and UTC times as the clock of this zone. Without it they stay in UTC.
    """
    if isinstance(source, str | PathLike):
        with reading(source):
            opening = read_bytes(Path(source), 200)
            if opening.startswith(b"SQLite format 3"):
                return _agd(Path(source))
            if b"created by actigraph" in opening.lower():
                return _actilife_counts(Path(source))
    if epoch_s is not None and start is None:
        raise ArgumentError("epoch_s needs start, the time of the first row")
    table = read_table(source, _COLUMNS, required=() if epoch_s else ("time",), kind="epoch table")
    if "time" in table:
        table = table.take([index for index, cell in enumerate(table.cells["time"]) if cell])
    if start is None:
        time = read_times(table, "time", date_order)
    else:
        time = _counted_times(as_start(start), _elapsed_s(table, epoch_s))
    measures = {_snake_case(name): _measure(table, name) for name in table.cells if name not in _COLUMNS}
    return pl.DataFrame({"time": on_local_clock(time, timezone), **measures}).sort(
        "time", maintain_order=True
    )


def _elapsed_s(table: Table, epoch_s: float | None) -> pl.Series:
    if epoch_s is not None:
        check_number("epoch_s", epoch_s, low=0.001, high=86_400)
        return pl.int_range(len(table.rows), eager=True) * epoch_s
    return pl.Series(table.numbers("time"), dtype=pl.Float64)


def _counted_times(start: datetime, elapsed_s: pl.Series) -> pl.Series:
    return pl.select(pl.lit(start) + (elapsed_s * 1e6).round().cast(pl.Duration("us"))).to_series()


def _snake_case(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", heading.lower())) or heading


def _measure(table: Table, name: str) -> pl.Series:
    texts = table.texts(name)
    first = list(islice(filter(None, texts), 100))
    if name.lower() == "id" or 2 * sum(bool(_NUMBER.fullmatch(text)) for text in first) < len(first):
        return pl.Series(texts, dtype=pl.String)
    return pl.Series(table.numbers(name), dtype=pl.Float64)


def _agd(path: Path) -> pl.DataFrame:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            content = path.read_bytes()
            database.deserialize(
                content[:18] + b"\1\1" + content[20:]
            )  # In memory there is no write-ahead log.
            cursor = database.execute("SELECT * FROM data ORDER BY dataTimestamp")
            names = [column[0] for column in cursor.description]
            frame = pl.DataFrame(cursor.fetchall(), schema=names, orient="row")
        time = ((pl.col("dataTimestamp").cast(pl.Int64) - _TICKS_AT_1970) // 10).cast(pl.Datetime("us"))
        return frame.select(
            time.alias("time"), pl.col(n for n in _COUNT_COLUMNS if n in names).cast(pl.Float64)
        )
    except (sqlite3.Error, pl.exceptions.PolarsError):
        raise ReadError("is no whole ActiLife .agd file; export it again") from None


def _actilife_counts(path: Path) -> pl.DataFrame:
    sheet = max(read_sheets(path), key=lambda sheet: len(sheet.top()[-1][1]))
    rows = [cells for _, cells in sheet.rows()]
    header = "\n".join(" ".join(cells) for cells in rows[:_ACTILIFE_HEADER_ROWS])
    found = re.search(
        r"(?s)date format (\w).*Start Time (\S+).*?Start Date (\S+)"
        r".*\(hh:mm:ss\) (\d+):(\d+):(\d+).*Mode = (\d+)",
        header,
    )
    moment = parse_moments([f"{found[3]} {found[2]}"])[0] if found else None
    start = moment.read("mdy" if found[1] == "M" else "dmy") if found and moment else None
    if found is None or start is None:
        raise ReadError("has an ActiLife header without a readable start, epoch or mode; export it again")
    epoch = timedelta(hours=int(found[4]), minutes=int(found[5]), seconds=int(found[6]))
    if not epoch:
        raise ReadError("holds raw acceleration, not counts; open it with actiweek.read")
    body = [cells for cells in rows[_ACTILIFE_HEADER_ROWS:] if any(cell.strip().isdigit() for cell in cells)]
    mode = int(found[7])  # Its bits: 1 steps, 2 heart rate, 4 the second axis, 8 the third.
    names = [name for name, bit in zip(_COUNT_COLUMNS, (None, 4, 8, 1), strict=True) if not bit or mode & bit]
    numbers = [[float(cell) for cell in cells if cell.strip().isdigit()][: len(names)] for cells in body]
    if any(len(row) < len(names) for row in numbers):
        raise ReadError(f"has a row without all of {', '.join(names)}; export it again")
    time = _counted_times(start, pl.int_range(len(body), eager=True) * epoch.total_seconds())
    return pl.DataFrame(numbers, dict.fromkeys(names, float), orient="row").insert_column(
        0, time.alias("time")
    )
