"""What a user can state about a raw table that the table itself does not say."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, partial
from typing import Literal

from actiweek._checks import check_choice, check_number, check_timezone
from actiweek._errors import ArgumentError
from actiweek._native import text
from actiweek._zones import offset_at_instant_s

_UNITS = ("g", "mg", "m/s2")
_DATE_ORDERS = ("dmy", "mdy", "ymd")
_CLOCK_CHANGE_YEARS = (2000, 2060)
# No zone has changed its clocks twice within this time.
_CLOCK_CHANGE_SEARCH_S = 21 * 86_400


@dataclass(frozen=True, kw_only=True)
class TableLayout:
    """How to read a table of raw acceleration.

    Whatever is left at None is worked out from the table. The same names serve under ``[table]`` in a
    settings file.

    Parameters
    ----------
    x, y, z : str or int, default=None
        The acceleration columns, by name or by position from 1. Give all three or none.
    time, date : str or int, default=None
        The time column, and the date column if the date stands apart.
    unit : {"g", "mg", "m/s2"} or float, default=None
        The unit of acceleration, or the stored value that equals 1 g (256 for counts of 1/256 g).
    rate_hz : float, default=None
        Rows per second, from 10 to 5000, for a table without times.
    start : datetime or str, default=None
        When the first row was measured, for a table whose times have no date, or that has no times.
    date_order : {"dmy", "mdy", "ymd"}, default=None
        How to read a date such as 03/04/2024.
    timezone : str, default=None
        The zone of the table's local times, such as ``"Europe/London"``. It tells a clock change from a gap.
    unix_times : {"utc", "local"}, default=None
        Whether Unix times are true UTC, or a local clock written as if it were, as by OmGui.

    Examples
    --------
    A table without headings or times, in mg:

    >>> import numpy as np
    >>> from actiweek.io import TableLayout, read
    >>> np.savetxt("example.csv", [[0, 0, 1000]] * 100, fmt="%d", delimiter=",")
    >>> layout = TableLayout(x=1, y=2, z=3, unit="mg", rate_hz=100, start="2024-03-04 09:00")
    >>> read("example.csv", layout=layout).to_polars().row(1)
    (datetime.datetime(2024, 3, 4, 9, 0, 0, 10000), 0.0, 0.0, 1.0)
    """

    x: str | int | None = None
    y: str | int | None = None
    z: str | int | None = None
    time: str | int | None = None
    date: str | int | None = None
    unit: Literal["g", "mg", "m/s2"] | float | None = None
    rate_hz: float | None = None
    start: datetime | str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    timezone: str | None = None
    unix_times: Literal["utc", "local"] | None = None

    def __post_init__(self) -> None:
        for name in ("x", "y", "z", "time", "date"):
            column = getattr(self, name)
            if not (
                column is None or isinstance(column, str) or (type(column) is int and 0 < column < 2**16)
            ):
                raise _wrong(name, "a column's name, or its position from 1", column)
        axes = (self.x, self.y, self.z)
        if axes != (None, None, None) and (None in axes or len(set(axes)) < 3):
            raise _wrong("choice of x, y and z", "three different columns", axes)
        if isinstance(self.unit, str):
            check_choice("the table layout's unit", self.unit, _UNITS)
        elif self.unit is not None:
            check_number("the table layout's unit", self.unit, 1e-6, 1e9)
        if self.rate_hz is not None:
            check_number("the table layout's rate_hz", self.rate_hz, 10, 5000)
        if self.date_order is not None:
            check_choice("the table layout's date_order", self.date_order, _DATE_ORDERS)
        if self.start is not None:
            _start_on_clock(self.start)
        if self.timezone is not None:
            check_timezone(self.timezone)
        if self.unix_times is not None:
            check_choice("the table layout's unix_times", self.unix_times, ("utc", "local"))


def native_layout(layout: TableLayout | None) -> text.Layout:
    """The layout as the compiled readers take it."""
    layout = layout or TableLayout()
    start_s, start_offset_s = (None, None) if layout.start is None else _start_on_clock(layout.start)
    return text.Layout(
        columns=(layout.x, layout.y, layout.z, layout.time, layout.date),
        unit=layout.unit,
        rate_hz=layout.rate_hz,
        start_s=start_s,
        start_offset_s=start_offset_s,
        date_order=layout.date_order,
        unix_times_are_utc=None if layout.unix_times is None else layout.unix_times == "utc",
        clock_changes=None if layout.timezone is None else _clock_changes(layout.timezone),
    )


def _wrong(name: str, needed: str, value: object) -> ArgumentError:
    return ArgumentError(f"the table layout's {name} is {value!r}; give {needed}")


def _start_on_clock(start: datetime | str) -> tuple[float, int | None]:
    """Seconds since 1970 (in UTC if `start` has an offset), and that offset."""
    try:
        moment = start if isinstance(start, datetime) else datetime.fromisoformat(start)
    except (TypeError, ValueError):
        raise _wrong("start", 'a date and time such as "2024-03-04 09:00:00"', start) from None
    offset = moment.utcoffset()
    if offset is None:
        return moment.replace(tzinfo=UTC).timestamp(), None
    return moment.timestamp(), int(offset.total_seconds())


@cache
def _clock_changes(timezone: str) -> list[tuple[float, float]]:
    """Each change of the zone's clocks: its local time, and the seconds it moves them forward."""
    zone = check_timezone(timezone)
    offset_s = partial(offset_at_instant_s, zone)
    first_s, last_s = (int(datetime(year, 1, 1, tzinfo=UTC).timestamp()) for year in _CLOCK_CHANGE_YEARS)
    changes: list[tuple[float, float]] = []
    for before_s in range(first_s, last_s, _CLOCK_CHANGE_SEARCH_S):
        after_s = before_s + _CLOCK_CHANGE_SEARCH_S
        old_s, new_s = offset_s(before_s), offset_s(after_s)
        if old_s == new_s:
            continue
        while after_s - before_s > 1:
            middle_s = (before_s + after_s) // 2
            before_s, after_s = (middle_s, after_s) if offset_s(middle_s) == old_s else (before_s, middle_s)
        changes.append((after_s + old_s, new_s - old_s))
    return changes
