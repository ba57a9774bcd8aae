"""Gas exchange from Vyntus CPX and COSMED exports."""

import re
from datetime import datetime, timedelta
from statistics import median

import polars as pl

from actiweek._errors import ReadError
from actiweek._intervals import DAY_S
from actiweek.io._instruments.heart_rate import HEART_RATE_HEADINGS
from actiweek.io._spreadsheet.dates import DateOrder, parse_moments
from actiweek.io._spreadsheet.table import Columns, Table, TableSource, read_table
from actiweek.io._spreadsheet.time_column import TIME_HEADINGS, as_start, on_local_clock, read_times

_COLUMNS: Columns = {
    "time": ("vyn_time", "t", *TIME_HEADINGS, "t-ph"),
    "date": ("datum",),
    "vo2_ml_min": ("VO2", "vyn_VO2"),
    "vco2_ml_min": ("VCO2", "vyn_VCO2"),
    "vo2_ml_kg_min": ("VO2/kg", "vyn_VO2_kg"),
    "ventilation_l_min": ("VE", "vyn_VE"),
    "breaths_per_min": ("BF", "Rf", "Af", "FR", "vyn_BF"),
    "heart_rate_bpm": (*HEART_RATE_HEADINGS, "vyn_HR"),
}
_MEASURES = tuple(_COLUMNS)[2:]
_LONGEST_TEST_S = 6 * 3600


def read_calorimetry(
    source: TableSource,
    *,
    start: datetime | str | None = None,
    timezone: str | None = None,
    date_order: DateOrder | None = None,
) -> pl.DataFrame:
    """Read gas exchange from a Vyntus CPX or COSMED export.

    Repeated rows are dropped.

    Parameters
    ----------
    source : str, path or polars.DataFrame
        The export, or any table with a time and `VO2`, or with `vyn_time` and `vyn_VO2`.
    start : datetime or str, default=None
        When the test began, for an export that counts elapsed time. Without it, such an export's `time` is
        null.
    timezone : str, default=None
        A zone such as ``"Europe/London"``, on whose clock Unix and UTC times are given. Without one they stay
        in UTC.
    date_order : {"dmy", "mdy"}, default=None
        Whether a date such as 03/04/2024 has the day or the month first. None works it out from the table,
        and refuses where that cannot be done for sure.

    Returns
    -------
    polars.DataFrame
        A row per breath or average: `time` and `elapsed_s` (both of its end), `vo2_ml_min`, `vco2_ml_min`,
        `vo2_ml_kg_min`, `ventilation_l_min`, `breaths_per_min` and `heart_rate_bpm`. What was not measured is
        null.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> export = pl.DataFrame({"t": ["00:03", "00:07"], "VO2": [310, 325]})
    >>> lab.read_calorimetry(export, start="2024-03-04 09:00").select("time", "vo2_ml_min")
    shape: (2, 2)
    ┌─────────────────────┬────────────┐
    │ time                ┆ vo2_ml_min │
    │ ---                 ┆ ---        │
    │ datetime[μs]        ┆ f64        │
    ╞═════════════════════╪════════════╡
    │ 2024-03-04 09:00:03 ┆ 310.0      │
    │ 2024-03-04 09:00:07 ┆ 325.0      │
    └─────────────────────┴────────────┘
    """
    table = read_table(source, _COLUMNS, required=("time", "vo2_ml_min"), kind="calorimetry export")
    contents = list(zip(*(table.cells[name] for name in _COLUMNS if name in table), strict=True))
    first_seen = {cells: index for index, cells in reversed(list(enumerate(contents)))}
    times = table.texts("time")
    table = table.take(sorted(index for index in first_seen.values() if times[index]))
    if not table.rows:
        raise ReadError(f"{table.source}: holds no measurements; export it again")
    frame = pl.DataFrame([_measure(table, name) for name in _MEASURES])
    if (elapsed_s := _elapsed_s(table)) is None:
        day = parse_moments([str(as_start(start).date())])[0] if start else None
        time = on_local_clock(read_times(table, "time", date_order, day=day), timezone)
        elapsed = (pl.col("time") - pl.col("time").min()).dt.total_milliseconds() / 1000
        frame = (
            frame.with_columns(time=time).with_columns(elapsed_s=elapsed).sort("time", maintain_order=True)
        )
    else:
        times_then = [
            as_start(start) + timedelta(seconds=seconds) if start else None for seconds in elapsed_s
        ]
        time = pl.Series(times_then) if start else pl.Series(times_then, dtype=pl.Datetime("us"))
        frame = frame.with_columns(time=on_local_clock(time, timezone), elapsed_s=pl.Series(elapsed_s))
    return frame.select("time", "elapsed_s", *_MEASURES)


def _measure(table: Table, name: str) -> pl.Series:
    values = [value if value and value > 0 else None for value in table.numbers(name)]  # 0 is "no sensor".
    known = [value for value in values if value]
    in_litres = name.endswith("ml_min") and known and median(known) < 10
    return pl.Series(name, values, pl.Float64) * (1000 if in_litres else 1)


def _elapsed_s(table: Table) -> list[float] | None:
    """Seconds since the test began; None if the column holds dates or times of day instead."""
    if (
        "date" in table
        or (first := _duration_s(table, table.cells["time"][0])) is None
        or first > _LONGEST_TEST_S
    ):
        return None
    elapsed_s: list[float] = []
    for index, cell in enumerate(table.cells["time"]):
        seconds = _duration_s(table, cell)
        if seconds is None:
            table.refuse(index, "time", "is no elapsed time such as 12:30; correct or remove the row")
        if elapsed_s and seconds < elapsed_s[-1]:
            table.refuse(index, "time", "is before the row above; put each test in a file of its own")
        if seconds > _LONGEST_TEST_S and all(earlier % 60 == 0 for earlier in elapsed_s):
            table.refuse(
                index, "time", "looks like minutes that a spreadsheet made hours; use the original export"
            )
        elapsed_s.append(seconds)
    return elapsed_s


def _duration_s(table: Table, cell: str) -> float | None:
    text = re.sub(r"^1899-12-3[01] ", "", cell).replace(",", ".")  # How a workbook stores a duration.
    if found := re.fullmatch(r"(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)", text):
        return 3600 * int(found[1] or 0) + 60 * int(found[2]) + float(found[3])
    if not re.fullmatch(r"\d*\.?\d+(e-\d+)?", text, re.I):
        return None
    per_unit = {"min": 60, "hh:mm:ss": DAY_S, "mm:ss": DAY_S}
    return round(float(text) * per_unit.get(table.unit("time", per_unit), 1), 3)
