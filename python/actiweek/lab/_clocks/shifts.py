"""Putting one sensor's clock right, by a known shift and drift."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self, overload

import polars as pl

from actiweek._errors import ArgumentError
from actiweek.io import Recording
from actiweek.io._spreadsheet.table import Columns, TableSource, read_table
from actiweek.io._study.ids import ID_HEADINGS, clean_id
from actiweek.lab._frame_checks import zone_of

_COLUMNS: Columns = {
    "id": ID_HEADINGS,
    "sensor": ("device", "activity"),
    "shift_s": ("shift", "start shift s", "start shift", "offset s", "offset"),
    "end_shift_s": ("end shift",),
}
_SECONDS_PER = {"s": 1, "sec": 1, "ms": 0.001, "min": 60, "h": 3600}


@dataclass(frozen=True)
class ClockShift:
    """The seconds to add to a sensor's times to reach the reference clock.

    Parameters
    ----------
    shift_s : float
        The shift in seconds. It is positive when the sensor's clock is behind.
    end_shift_s : float, default=None
        For a clock that drifts: the shift changes evenly from `shift_s` to this.
    span : pair of datetimes, default=None
        When the two shifts hold, on the sensor's clock. None means the first and the last time of whatever
        the shift is applied to.
    in_utc : bool, default=None
        Whether the reference keeps UTC or a bare local clock. None means the same as the sensor.

    Examples
    --------
    A clock that loses 1.8 s in ten hours:

    >>> from datetime import datetime
    >>> from actiweek import lab
    >>> lab.ClockShift(0, 1.8, span=(datetime(2024, 3, 4, 8), datetime(2024, 3, 4, 18))).drift_ppm
    50.0
    """

    shift_s: float
    end_shift_s: float | None = None
    span: tuple[datetime, datetime] | None = None
    in_utc: bool | None = None

    @classmethod
    def from_marks(cls, *marks: tuple[datetime, datetime]) -> Self:
        """Make a shift from one or two events that both sensors saw, such as jumps.

        Parameters
        ----------
        *marks : pair of datetimes
            Each event's time on the sensor and on the reference. Two marks, in order of time, give the drift
            too.

        Returns
        -------
        ClockShift
            The shift that makes the marks coincide.

        Examples
        --------
        >>> from datetime import datetime
        >>> from actiweek import lab
        >>> lab.ClockShift.from_marks((datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 0, 12))).shift_s
        12.0
        """
        if len(marks) not in (1, 2) or (len(marks) == 2 and marks[0][0] >= marks[1][0]):
            raise ArgumentError("a clock shift needs one mark, or two in order of time")
        seen = [_bare(sensor) for sensor, _ in marks]
        shifts_s = [(_bare(true) - _bare(sensor)).total_seconds() for sensor, true in marks]
        in_utc = marks[0][1].tzinfo is not None
        if len(marks) == 1:
            return cls(shifts_s[0], in_utc=in_utc)
        return cls(shifts_s[0], shifts_s[1], (seen[0], seen[1]), in_utc)

    @overload
    def apply(self, data: Recording) -> Recording: ...
    @overload
    def apply(self, data: pl.DataFrame) -> pl.DataFrame: ...
    def apply(self, data: Recording | pl.DataFrame) -> Recording | pl.DataFrame:
        """Put a recording or a frame on the reference clock.

        Parameters
        ----------
        data : actiweek.Recording or polars.DataFrame
            A recording, which is loaded whole for this, or a frame with any of `time`, `start` and `end`.

        Returns
        -------
        actiweek.Recording or polars.DataFrame
            A copy with the times moved.

        Examples
        --------
        >>> from datetime import datetime
        >>> import polars as pl
        >>> from actiweek import lab
        >>> frame = pl.DataFrame({"time": [datetime(2024, 3, 4, 9)]})
        >>> print(lab.ClockShift(12).apply(frame)["time"][0])
        2024-03-04 09:00:12
        """
        if isinstance(data, Recording):
            return Recording.from_polars(self.apply(data.to_polars()), rate_hz=data.rate_hz)
        names = [name for name in ("time", "start", "end") if isinstance(data.schema.get(name), pl.Datetime)]
        if not names:
            raise ArgumentError("a clock shift needs a column time, start or end of dates and times")
        times = [pl.col(name).dt.convert_time_zone("UTC").dt.replace_time_zone(None) for name in names]
        first: pl.Expr = (
            pl.lit(self.span[0]) if self.span else pl.min_horizontal(time.min() for time in times)
        )
        last: pl.Expr = pl.lit(self.span[1]) if self.span else pl.max_horizontal(time.max() for time in times)
        change_s = 0 if self.end_shift_s is None else self.end_shift_s - self.shift_s
        per_us = change_s / (last - first).dt.total_microseconds().clip(1)
        shifts_s = (self.shift_s + per_us * (time - first).dt.total_microseconds() for time in times)
        moved = data.with_columns(
            time + (shift_s * 1e6).round().cast(pl.Duration("us"))
            for time, shift_s in zip(times, shifts_s, strict=True)
        )
        zone = {None: zone_of(data, names[0]), True: "UTC", False: None}[self.in_utc]
        return moved.with_columns(pl.col(names).dt.convert_time_zone(zone)) if zone else moved

    @property
    def drift_ppm(self) -> float | None:
        """The microseconds that the sensor's clock loses per second; None without two shifts and a span."""
        if self.span is None or self.end_shift_s is None:
            return None
        return 1e6 * timedelta(seconds=self.end_shift_s - self.shift_s) / (self.span[1] - self.span[0])


def read_shifts(source: TableSource) -> dict[tuple[str, str], ClockShift]:
    """Read a typed table of clock shifts.

    Parameters
    ----------
    source : str, path or polars.DataFrame
        A table of `id`, a name in a column `sensor` or `activity`, `shift_s` in seconds, and optionally
        `end_shift_s`. An empty `shift_s` is 0, and an empty `end_shift_s` equals `shift_s`.

    Returns
    -------
    dict of (str, str) to ClockShift
        Each shift by its id and its name in lower case.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> shifts = lab.read_shifts(pl.DataFrame({"id": ["P01"], "sensor": ["Hip"], "shift_s": [12]}))
    >>> shifts["P01", "hip"].shift_s
    12.0
    """
    table = read_table(source, _COLUMNS, required=("id", "sensor", "shift_s"), kind="table of shifts")
    starts_s, ends_s = (table.numbers(name, units=_SECONDS_PER) for name in ("shift_s", "end_shift_s"))
    activities = next((cells for name, cells in table.cells.items() if name.lower() == "activity"), None)
    shifts: dict[tuple[str, str], ClockShift] = {}
    for index, (person, name) in enumerate(zip(table.cells["id"], table.cells["sensor"], strict=True)):
        key = clean_id(person), " ".join((name or (activities[index] if activities else "")).lower().split())
        if not all(key):
            table.refuse(
                index, "sensor" if key[0] else "id", "is empty; say whose shift this is, and of what"
            )
        if key in shifts:
            table.refuse(index, "sensor", f"has a second shift for {key[0]}; keep one row")
        shifts[key] = ClockShift(starts_s[index] or 0.0, ends_s[index])
    return shifts


def _bare(time: datetime) -> datetime:
    return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
