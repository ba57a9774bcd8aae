"""activPAL's Events and EventsEx exports: a row per posture or stride, as the vendor classified them."""

import re
from contextlib import suppress
from os import PathLike
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._errors import ReadError
from actiweek._log import log
from actiweek.io._spreadsheet.cells import read_bytes
from actiweek.io._spreadsheet.dates import DateOrder
from actiweek.io._spreadsheet.table import Columns, Table, read_table
from actiweek.io._spreadsheet.time_column import read_times

EVENT_ACTIVITIES = {
    0.0: "sitting",
    1.0: "standing",
    2.0: "walking",
    2.1: "cycling",
    3.0: "lying",
    3.1: "lying",
    3.2: "lying",
    4.0: "non_wear",
    5.0: "sitting",
}
"""Our word for each of activPAL's codes. Its 0 is sitting or lying, 2 any stepping, 5 seated transport."""

_COLUMNS: Columns = {
    "time": (),
    "data_count": (),
    "duration_s": ("interval", "duration"),
    "code": ("activity code", "event type"),
    "strides": ("cumulative step count",),
    "met_h": ("activity score",),
    **{f"change_{axis}": (f"sum abs diff {axis}", f"abs sum diff {axis}") for axis in "xyz"},
    "change": ("abs sum diff", "sum abs diff"),
}
_CHANGES = tuple(name for name in _COLUMNS if name.startswith("change"))
_CODE_HEADING = re.compile(rb"activity[ _]?code|event[ _]?type", re.I)
_COUNTER_HEADING = re.compile(rb"cumulative[ _]?step[ _]?count", re.I)
_MOST_STRIDES_PER_S = 5


def is_events(path: str | PathLike[str]) -> bool:
    """Whether the file starts like an Events export. One that cannot be opened is none."""
    try:
        lines = read_bytes(Path(path), 16_384).replace(b"\0", b"").splitlines()
    except (OSError, ReadError):
        return False
    return any(_CODE_HEADING.search(line) and _COUNTER_HEADING.search(line) for line in lines)


def read_events(path: str | PathLike[str], *, date_order: DateOrder | None = None) -> pl.DataFrame:
    r"""Read an activPAL Events or EventsEx export: the vendor's own postures and strides.

    Whatever had to be mended, such as a last row that is cut short, is logged.

    Parameters
    ----------
    path : str or path
        The exported file.
    date_order : {"dmy", "mdy"}, default=None
        Whether a date such as 03/04/2024 has the day or the month first. None works it out from the table,
        and refuses where that cannot be done for sure.

    Returns
    -------
    polars.DataFrame
        A row per event: `start` on the device's clock, `duration_s`, `code`, `steps` and `met_h` (MET-hours).
        The codes are 0 for sitting or lying, 1 standing, 2 stepping, 2.1 cycling, 3 to 3.2 lying, 4 non-wear
        and 5 seated transport. `steps` are the export's own, so with the code 2.1 they are pedalling.

    Examples
    --------
    >>> from pathlib import Path
    >>> from actiweek import lab
    >>> rows = [
    ...     "Time,Interval,ActivityCode,CumulativeStepCount,Activity Score",
    ...     "2024-03-04 09:00:00,600,0,0,0.2083",
    ...     "2024-03-04 09:10:00,1.2,2,1,0.0012",
    ... ]
    >>> _ = Path("example.csv").write_text("\n".join(rows))
    >>> lab.read_events("example.csv").select("duration_s", "code", "steps").rows()
    [(600.0, 0.0, 0), (1.2, 2.0, 2)]
    """
    events, damage = events_and_damage(path, date_order)
    for remark in damage:
        log.warning("%s: %s", path, remark)
    return events.drop("signal_change")


def events_and_damage(
    path: str | PathLike[str], date_order: DateOrder | None
) -> tuple[pl.DataFrame, list[str]]:
    """The events, and a sentence on each thing that had to be mended.

    `signal_change` is the sum of the signal's absolute differences, averaged over the axes, or null.
    """
    required = ("time", "duration_s", "code", "strides", "met_h")
    table = read_table(path, _COLUMNS, required=required, kind="activPAL Events export")
    table = _without_rows_of_zeros(table, required[1:])
    damage = []
    if len(table.rows) > 1 and any(cells[-2] and not cells[-1] for cells in table.cells.values()):
        damage.append(f"the file is cut short, and its last row ({table.rows[-1]}) is left out")
        table = table.take(range(len(table.rows) - 1))
    if not table.rows:
        raise ReadError(f"{path}: holds no events; export it again")
    duration_s, code, counter, met_h = (_column(table, name) for name in required[1:])
    start = _starts(table, date_order)
    if len(back := np.flatnonzero(np.diff(start) < np.timedelta64(0))):
        table.refuse(back[0] + 1, "time", "is before the row above; export the file again, unsorted")
    strides = _strides_per_event(counter, code, duration_s)
    if len(jumps := np.flatnonzero(strides[1:] != np.diff(counter))):
        damage.append(
            f"the step counter jumps in {len(jumps)} row(s), first in row {table.rows[jumps[0] + 1]}; "
            "there a stepping row counts as one stride"
        )
    columns = {"start": start, "duration_s": duration_s, "code": code, "steps": 2 * strides, "met_h": met_h}
    return pl.DataFrame(columns).with_columns(signal_change=_signal_change(table)), damage


def _without_rows_of_zeros(table: Table, numbers: tuple[str, ...]) -> Table:
    """Some versions close an export with such a row. It lasts no time, so nothing is lost."""
    empty = {
        row
        for row, duration in enumerate(table.cells["duration_s"])
        if duration
        and not duration.strip("0.,")
        and not any(table.cells[n][row].strip("0.,") for n in numbers)
    }
    return table.take([row for row in range(len(table.rows)) if row not in empty]) if empty else table


def _signal_change(table: Table) -> pl.Expr:
    """These columns only help to judge the export, so one that cannot be read is no reason to refuse it."""
    sums = [pl.lit(None, pl.Float64)]
    for name in _CHANGES:
        if name in table:
            with suppress(ReadError):
                sums.append(pl.lit(pl.Series(name, table.numbers(name), pl.Float64)).abs())
    return pl.mean_horizontal(sums)


def _column(table: Table, name: str) -> NDArray[np.float64]:
    values = np.array(table.numbers(name), dtype=np.float64)
    if len(bad := np.flatnonzero(~((values >= 0) & (values < 1e10)))):
        table.refuse(bad[0], name, "is not what activPAL writes there; export the file again")
    return values


def _starts(table: Table, date_order: DateOrder | None) -> NDArray[np.datetime64]:
    """Each event's start, from the sample counter where that agrees with the time column.

    The counter is in tenths of a second. Neither a spreadsheet's rounding nor daylight saving moves it.
    """
    times = read_times(table, "time", date_order).dt.replace_time_zone(None).to_numpy()
    if "data_count" not in table:
        return times
    tenths = _column(table, "data_count")
    counted: NDArray[np.datetime64] = times[0] + (100 * (tenths - tenths[0])).astype("timedelta64[ms]")
    apart_s = np.abs((times - counted) / np.timedelta64(1, "s"))
    return counted if np.all((apart_s < 61) | (np.abs(apart_s - 3600) < 61)) else times


def _strides_per_event(
    cumulative: NDArray[np.float64], code: NDArray[np.float64], duration_s: NDArray[np.float64]
) -> NDArray[np.int64]:
    """Each event's strides, from the running count. Where that jumps, a stepping event counts as one."""
    rises = np.diff(cumulative, prepend=0)
    possible = (rises >= 0) & (rises <= 1 + _MOST_STRIDES_PER_S * duration_s)
    possible[0] = rises[0] <= 1 or (possible[0] and code[0] == 2)
    return np.where(possible, rises, np.floor(code) == 2).astype(np.int64)
