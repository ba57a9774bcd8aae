"""The laboratory's logbook: which activity each person did, from when to when."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

import polars as pl

from actiweek._errors import ReadError
from actiweek._log import log
from actiweek.io._spreadsheet.dates import DateOrder, as_zone
from actiweek.io._spreadsheet.table import TableSource, read_table
from actiweek.io._spreadsheet.time_column import as_start
from actiweek.io._study.diaries.rows import (
    ENTRY_COLUMNS,
    LONGEST_ENTRY,
    AmbiguousDateError,
    DiaryRow,
    UnusableRowError,
    group_by_id,
    read_entries,
)
from actiweek.io._study.ids import match_ids
from actiweek.io._study.start_end import OrderEvidence, Period
from actiweek.lab._clocks.shifts import ClockShift

_SCHEMA = {"id": str, "row": int, "activity": str, "start": datetime, "end": datetime}


def read_logbook(
    source: TableSource,
    *,
    day: date | str | None = None,
    shifts: Mapping[tuple[str, str], ClockShift] | None = None,
    timezone: str | None = None,
    date_order: DateOrder | None = None,
) -> pl.DataFrame:
    """Read a laboratory's logbook: which activity each person did, from when to when.

    Each row that cannot be used is logged and left out.

    Parameters
    ----------
    source : str, path or polars.DataFrame
        A table like a diary, of `id`, `activity`, `start` and `end`. For one person it needs no `id`.
    day : date or str, default=None
        The date of times that are typed without one, such as ``"2024-03-04"``.
    shifts : dict, default=None
        The result of `read_shifts`. A shift named after an activity moves that activity's start and end.
    timezone : str, default=None
        A zone on whose clock times are given that are typed with a UTC offset.
    date_order : {"dmy", "mdy"}, default=None
        Whether a date such as 03/04/2024 has the day or the month first. None works it out from the table,
        and refuses where that cannot be done for sure.

    Returns
    -------
    polars.DataFrame
        A row per activity: `id` if the table has it, its `row` in the table, `activity` in lower case,
        `start` and `end`.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> typed = pl.DataFrame({"id": ["P01"], "activity": ["Walking"], "start": ["9:00"], "end": ["9:05"]})
    >>> lab.read_logbook(typed, day="2024-03-04").drop("row")
    shape: (1, 4)
    ┌─────┬──────────┬─────────────────────┬─────────────────────┐
    │ id  ┆ activity ┆ start               ┆ end                 │
    │ --- ┆ ---      ┆ ---                 ┆ ---                 │
    │ str ┆ str      ┆ datetime[μs]        ┆ datetime[μs]        │
    ╞═════╪══════════╪═════════════════════╪═════════════════════╡
    │ P01 ┆ walking  ┆ 2024-03-04 09:00:00 ┆ 2024-03-04 09:05:00 │
    └─────┴──────────┴─────────────────────┴─────────────────────┘
    """
    logbook = Logbook.read(source, date_order)
    midnight = None if day is None else as_start(str(day))
    session = (midnight, midnight) if midnight else None
    shifted_ids = match_ids(logbook.entries, (person for person, _ in shifts or {}))
    frames = [
        logbook.resolve(person, session, timezone, shifts_of(shifted_ids.get(person), shifts or {}))
        for person in logbook.entries
    ]
    if not any(frame.height for frame in frames):
        raise ReadError(f"{logbook.source}: has no usable row; each needs an activity, a start and an end")
    frame = pl.concat(frames)
    return frame.drop("id") if list(logbook.entries) == [""] else frame


def shifts_of(person: str | None, shifts: Mapping[tuple[str, str], ClockShift]) -> dict[str, ClockShift]:
    return {name: shift for (whose, name), shift in shifts.items() if whose == person}


@dataclass(frozen=True)
class Logbook:
    """The typed rows by id, which is "" if the table has none."""

    source: str
    entries: Mapping[str, Sequence[DiaryRow]]
    evidence: OrderEvidence

    @classmethod
    def read(cls, source: TableSource, date_order: DateOrder | None) -> "Logbook":
        table = read_table(source, ENTRY_COLUMNS, required=("activity", "start"), kind="logbook", ragged=True)
        entries, evidence = read_entries(table, date_order)
        return cls(table.source, group_by_id(table, entries) if "id" in table else {"": entries}, evidence)

    def resolve(
        self, person: str, recorded: Period | None, timezone: str | None, shifts: Mapping[str, ClockShift]
    ) -> pl.DataFrame:
        """One person's usable rows. `recorded` settles the date order and, if one day, dates bare times."""
        entries = self.entries[person]
        if recorded and recorded[0].date() == recorded[1].date():
            entries = [entry.on(recorded[0].date()) for entry in entries]
        orders = self.evidence.orders([moment for entry in entries for moment in entry.moments], recorded)
        rows = []
        for entry in entries:
            try:
                start, end = entry.span(orders, recorded and recorded[0], as_zone(timezone))
                if end - start > LONGEST_ENTRY:
                    raise UnusableRowError("lasts more than a day; check its dates")
            except AmbiguousDateError as cause:
                raise ReadError(f"{self.source}: row {entry.row} {cause}") from None
            except UnusableRowError as cause:
                log.warning("%s: row %d is left out: it %s", self.source, entry.row, cause)
            else:
                row = pl.DataFrame([(person, entry.row, entry.activity, start, end)], _SCHEMA, orient="row")
                shift = shifts.get(entry.activity or "")
                rows.append(shift.apply(row) if shift else row)
        return pl.concat([pl.DataFrame(schema=_SCHEMA), *rows]).sort("start", "row")
